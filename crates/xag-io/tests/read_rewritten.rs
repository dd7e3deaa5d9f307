//! A plain wording costs no more than an expert's, and has its function.

use xag_core::Xag;
use xag_io::Netlist;

fn read(text: &str) -> Netlist {
    Netlist::parse(text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// On words of `bits` bits, which are `signed` or not, and with a result of twice that and one more.
fn circuit(body: &str, bits: usize, signed: &str) -> Xag {
    let (top, wide) = (bits - 1, 2 * bits);
    let body = body.replace("WORD", &format!("wire {signed} [{top}:0]"));
    let body = body.replace("WIDE", &format!("wire {signed} [{wide}:0]"));
    let ports = format!("input {signed} [{top}:0] a, b, c, d, input s, t, output [{wide}:0] y");
    read(&format!("module m({ports}); {body} endmodule"))
        .xag()
        .clone()
}

/// Each pair, on all inputs of three bits, and by its cost on 16.
fn assert_as_cheap(pairs: &[[&str; 2]]) {
    for (pair, signed) in pairs.iter().flat_map(|pair| [(pair, ""), (pair, "signed")]) {
        let [plain, expert] = pair.map(|body| circuit(body, 3, signed).truth_tables().unwrap());
        assert!(plain == expert, "{signed} {pair:?}");
        let [plain, expert] = pair.map(|body| circuit(body, 16, signed));
        let costs = [&plain, &expert].map(|it| (it.ands(), it.and_depth()));
        assert!(costs[0] <= costs[1], "{signed} {pair:?}: {costs:?}");
    }
}

#[test]
fn a_selection_moves_into_a_sum() {
    assert_as_cheap(&[
        [
            "WIDE p = s ? a + b : a, q = t ? p - c : p; assign y = q + d;",
            "WORD p = s ? b : 0, q = t ? c : 0; assign y = a + p - q + d;",
        ],
        [
            "WIDE p = a; assign y = s ? p + 1 : t ? p + 1 : p;",
            "WIDE p = a; assign y = p + {s | t};",
        ],
        [
            "assign y = s ? a + b : a - b;",
            "WIDE p = a, q = s ? b : ~b; assign y = p + q + !s;",
        ],
        [
            "assign y = s ? a + b * c : a;",
            "WORD p = s ? b : 0; assign y = a + p * c;",
        ],
    ]);
}

#[test]
fn the_arms_share_an_operator() {
    assert_as_cheap(&[
        [
            "assign y = s ? a * b : c * d;",
            "WORD p = s ? a : c, q = s ? b : d; assign y = p * q;",
        ],
        [
            "assign y = s ? a * b : t ? d : c * a;",
            "WORD p = s ? b : c; assign y = !s & t ? d : a * p;",
        ],
        [
            "WORD p = s ? a / b : c / d; assign y = p;",
            "WORD p = (s ? a : c) / (s ? b : d); assign y = p;",
        ],
        [
            "WORD p = s ? a >>> b : a >>> c; assign y = p;",
            "WORD p = a >>> (s ? b : c); assign y = p;",
        ],
    ]);
}

#[test]
fn extrema_take_few_comparisons_in_a_tree() {
    assert_as_cheap(&[
        [
            "WORD p = a > b ? a : b, q = c >= p ? c : p; assign y = q < d ? d : q;",
            "WORD p = a > b ? a : b, q = c > d ? c : d; assign y = p > q ? p : q;",
        ],
        [
            "assign y = {a < b ? a : b, a > b ? a : b};",
            "assign y = {a < b ? a : b, a < b ? b : a};",
        ],
        [
            "WORD p = b < a ? b : a, q = c < p ? c : p;
             assign y = d < q ? 3 : c < p ? 2 : b < a;",
            "WORD p = b < a ? b : a, q = d < c ? d : c;
             assign y = q < p ? {1'b1, d < c} : b < a;",
        ],
    ]);
}

#[test]
fn a_rewrite_that_costs_more_is_not_taken() {
    // The comparison is the borrow of the difference, so the selection should stay outside it.
    let step = circuit("WORD p = a >= b ? a - b : a; assign y = p;", 16, "");
    assert_eq!(step.ands(), 2 * 16);
}

#[test]
fn a_selection_may_read_bits_of_its_own_result() {
    let plain = "wire [2:0] p = s ? {p[1:0], t} : a + b; assign y = p;";
    let apart = "assign y = s ? {3{t}} : {a + b};";
    let [plain, apart] = [plain, apart].map(|body| circuit(body, 3, "").truth_tables().unwrap());
    assert!(plain == apart);
}

#[test]
fn a_long_chain_needs_no_stack() {
    let step = |i: usize| {
        format!(
            "wire [1:0] m{} = m{i} < x[{i} +: 2] ? x[{i} +: 2] : m{i};",
            i + 1
        )
    };
    let steps: String = (0..20_000).map(step).collect();
    let text = format!(
        "module m(input [1:0] m0, input [20000:0] x, output [1:0] y); {steps} assign y = m20000; endmodule"
    );
    assert!(read(&text).xag().and_depth() <= 3 * 15);
}

#[test]
fn a_comparison_that_both_sides_rest_on_is_opened_once() {
    let step = |i: usize| {
        let next = i + 1;
        format!(
            "wire c{i} = s{i} < q{i}; wire [4:0] q{next} = !c{i} ? s{i} : q{i};
             wire [3:0] s{next} = c{i} ? q{i} : s{i};"
        )
    };
    let design = |steps: usize| {
        let body: String = (0..steps).map(step).collect();
        let ports = "input [3:0] s0, b, output [3:0] y";
        let text =
            format!("module m({ports}); wire [4:0] q0 = b; {body} assign y = s{steps}; endmodule");
        read(&text).xag().truth_tables().unwrap()
    };
    assert!(design(60) == design(1));
}
