//! Word-level designs compute what Icarus Verilog simulates, read directly or through Yosys's JSON.
//!
//! These need `iverilog` and `yosys`: `cargo test -p xag-io --test icarus -- --ignored`.

mod scratch;

use fastrand::Rng;
use scratch::Scratch;
use xag_io::Netlist;

/// The line that the manual gives.
const TO_JSON: &str =
    "read_verilog in.v; prep -flatten -auto-top; memory; opt; write_json out.json";
const OPERATORS: &str = "+ - * + - * < <= > >= << >> <<< >>> == != & | ^ ~^ && ||";

/// Random modules in which every operator meets every mix of widths and signs.
struct Generator {
    rng: Rng,
    /// The name and width of each net so far.
    nets: Vec<(String, usize)>,
}

impl Generator {
    fn pick(&mut self, words: &'static str) -> &'static str {
        self.rng
            .choice(words.split(' ').collect::<Vec<_>>())
            .unwrap()
    }

    /// Declares a port, which later expressions read if it `is_operand`.
    fn port(&mut self, direction: &str, name: String, widest: usize, is_operand: bool) -> String {
        let width = self.rng.usize(1..=widest);
        let declaration = format!(
            "{direction} {} [{}:0] {name}",
            self.pick("signed "),
            width - 1
        );
        self.nets.extend(is_operand.then_some((name, width)));
        declaration
    }

    fn operand(&mut self) -> String {
        let (name, width) = self.rng.choice(&self.nets).unwrap().clone();
        let low = self.rng.usize(..width);
        match self.rng.u8(..8) {
            0 => format!("{name}[{}:{low}]", self.rng.usize(low..width)),
            1 => format!("{}'{}{}", width + 4, self.pick("d sd"), self.rng.u8(..32)),
            _ => name,
        }
    }

    /// Braces allow no number without a size.
    fn expression(&mut self, depth: usize, is_sized: bool) -> String {
        if depth == 0 {
            return self.operand();
        }
        let choice = self.rng.u8(..16);
        let [a, b] = [(); 2].map(|()| {
            let depth = self.rng.usize(..depth);
            self.expression(depth, is_sized || choice < 2)
        });
        match choice {
            0 => format!("{{{a}, {b}}}"),
            1 => format!("{{2{{{a}}}}}"),
            2 => format!("{}({a})", self.pick("$signed $unsigned")),
            3 | 4 => format!("({}({a}))", self.pick("- - ~ + ! & ~| ^")),
            5 => format!("({} ? {a} : {b})", self.operand()),
            6 => format!("(({a}) {} (({b}) | 2'sd1))", self.pick("/ %")),
            // Yosys 0.23 takes `a >> -1` for a shift to the left, so no number is negative.
            7 if !is_sized => format!("({a} {} {})", self.pick(OPERATORS), self.rng.u8(..9)),
            8..12 => format!("({a} {} {b})", self.pick(OPERATORS)),
            _ => format!("{a} {} {b}", self.pick(OPERATORS)),
        }
    }

    /// Sums through wires that are read once, which may or may not overflow.
    fn sum(&mut self, depth: usize, body: &mut String) -> String {
        if depth == 0 {
            return self.operand();
        }
        let [a, b] = [(); 2].map(|()| {
            let depth = self.rng.usize(..depth);
            self.sum(depth, body)
        });
        let (name, sign) = (format!("s{}", body.len()), self.pick("signed "));
        let (highest, operator) = (self.rng.usize(3..14), self.pick("+ + + - *"));
        let shift = self.pick("0 0 0 1 3");
        *body += &format!("wire {sign} [{highest}:0] {name} = ({a} << {shift}) {operator} {b};\n");
        name
    }

    fn module(seed: u64) -> String {
        let mut this = Self {
            rng: Rng::with_seed(seed),
            nets: Vec::new(),
        };
        let widest = [4, 7, 20][seed as usize % 3];
        let mut ports: Vec<String> = (0..8)
            .map(|index| this.port("input", format!("x{index}"), widest, true))
            .collect();
        let mut body = String::new();
        for index in 0..60 {
            let value = match index % 2 {
                0 => this.expression(4, false),
                _ => this.sum(4, &mut body),
            };
            body += &format!("assign y{index} = {value};\n");
            // Most outputs feed nothing, so that the values stay varied.
            ports.push(this.port(
                "output",
                format!("y{index}"),
                2 * widest + 6,
                index % 9 == 0,
            ));
        }
        format!("module top({});\n{body}endmodule\n", ports.join(", "))
    }
}

/// Compares 64 rows: all zeros, all ones, and random ones of every density.
fn assert_simulates_alike(scratch: &Scratch, netlist: &Netlist, source: &str) {
    let (mut rng, inputs) = (Rng::with_seed(1), netlist.xag().inputs());
    let mut word = |_| {
        (0..64)
            .map(|row| u64::from(rng.u32(..63) < row) << row)
            .sum()
    };
    let words: Vec<u64> = (0..inputs).map(&mut word).collect();
    let row_of = |words: &[u64], row: usize| -> String {
        let bits = words.iter().rev();
        bits.map(|word| ['0', '1'][(word >> row & 1) as usize])
            .collect()
    };
    let mut connections = Vec::new();
    for (bus, names) in [("i", netlist.input_names()), ("o", netlist.output_names())] {
        let (ports, mut low): (Vec<_>, _) = (
            names
                .iter()
                .map(|name| name.split('[').next().unwrap())
                .collect(),
            0,
        );
        for port in ports.chunk_by(|a, b| a == b) {
            connections.push(format!(
                ".{}({bus}[{}:{low}])",
                port[0],
                low + port.len() - 1
            ));
            low += port.len();
        }
    }
    let step = |row| {
        format!(
            "i = {inputs}'b{}; #1 $display(\"%b\", o);\n",
            row_of(&words, row)
        )
    };
    let (outputs, names) = (netlist.xag().simulate(&words), netlist.output_names());
    let bench = format!(
        "module bench; reg [{}:0] i; wire [{}:0] o; top t({});\ninitial begin #1\n{}end endmodule",
        inputs - 1,
        outputs.len() - 1,
        connections.join(", "),
        (0..64).map(step).collect::<String>()
    );
    scratch.put("bench.v", bench);
    // Without this flag Icarus widens expressions that hold a number without a size.
    scratch.run("iverilog", &["-gstrict-expr-width", "in.v", "bench.v"]);
    let printed = scratch.run("vvp", &["a.out"]);
    assert_eq!(printed.lines().count(), 64, "{printed}");
    for (row, theirs) in printed.lines().enumerate() {
        let ours = row_of(&outputs, row);
        let wrong = (theirs.bytes().rev().zip(ours.bytes().rev())).position(|(a, b)| a != b);
        assert_eq!(wrong.map(|bit| &names[bit]), None, "row {row} of\n{source}");
    }
}

fn through_yosys(scratch: &Scratch, script: &str) -> Netlist {
    scratch.run("yosys", &["-q", "-p", script]);
    scratch.take("out.json")
}

#[test]
#[ignore = "needs iverilog"]
fn random_expressions_have_the_values_that_icarus_gives() {
    let scratch = Scratch::new();
    for source in (0..12).map(Generator::module) {
        scratch.put("in.v", &source);
        let netlist =
            Netlist::parse(source.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{source}"));
        assert_simulates_alike(&scratch, &netlist, &source);
    }
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn so_have_the_cells_that_yosys_makes_of_them() {
    let scratch = Scratch::new();
    for source in (100..106).map(Generator::module) {
        scratch.put("in.v", &source);
        assert_simulates_alike(&scratch, &through_yosys(&scratch, TO_JSON), &source);
    }
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn behavioural_code_is_read_through_yosys_as_words_or_as_gates() {
    let source = "module negate #(parameter N = 2) (input [N-1:0] p, output [N-1:0] q);
          assign q = -p;
        endmodule
        module top(input signed [5:0] a, input [0:2] b, input [5:4] s, output reg [7:0] y,
            output [5:0] z, output [3:0] r, output [1:0] w, output reg [7:0] placed);
          negate #(6) u(a, z);
          reg [3:0] squares [0:7];
          integer i;
          initial for (i = 0; i < 8; i = i + 1) squares[i] = i * i;
          assign r = squares[b], w = a[s +: 2];
          always @* begin
            case (s)
              0: y = a + b + 1;
              1: y = a >>> b;
              2: y = a / 3;
              default: y = a * a;
            endcase
            placed = y;
            placed[b] = a[0];
          end
        endmodule";
    let scratch = Scratch::new();
    scratch.put("in.v", source);
    let gates = "read_verilog in.v; synth -flatten -auto-top; abc -g all; write_json out.json";
    let [words, gates] = [TO_JSON, gates].map(|script| through_yosys(&scratch, script));
    assert_simulates_alike(&scratch, &words, source);
    assert_eq!(words.xag().truth_tables(), gates.xag().truth_tables());
}
