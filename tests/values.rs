//! `eval`, and what `verify` says of values, tables and the order of ports.

use crate::sandbox::*;

const PRESENT: &str = "C56B90AD3EF84712";

/// `y = a ^ (b & mask)` on 70 bits, and the lowest bit of `a` beside it.
fn with_wide_circuit() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(
        "wide.v",
        "module m(input [69:0] a, b, input mask, spare, output [69:0] y, output low);
           assign y = a ^ b & {70{mask}}, low = a[0];
         endmodule",
    );
    sandbox
}

#[test]
fn eval_takes_numbers_of_any_width_in_either_bit_order() {
    let sandbox = with_wide_circuit();
    let eval = |values| sandbox.expect(0, &format!("eval wide.v {values}")).out;
    let expected = "0x200000000000000006\n0x1\n";
    assert_eq!(eval("590295810358705651715 0x5 1"), expected);
    assert_eq!(eval("0x20_0000000000000003 0b101 1 0"), expected);
    assert_eq!(eval("mask=1 b=5 spare=0 a=0x200000000000000003"), expected);
    assert_eq!(eval("0x200000000000000003 5 spare=0 mask=1"), expected);
    assert_eq!(eval("-2 0 0"), "0x3ffffffffffffffffe\n0x0\n");
    assert_eq!(eval("1 2 2 --msb-first"), "0x000000000000000003\n0x0\n");
}

#[test]
fn eval_refuses_what_it_would_have_to_guess() {
    let sandbox = with_wide_circuit();
    for (values, cause) in [
        ("1 2", "takes 3 values, not 2: a (70 bits), b (70 bits)"),
        ("1 2 4", "does not fit 2 bits"),
        ("1 2 -3", "does not fit 2 bits"),
        ("ff 2 0", "after 0x"),
        ("0011 2 0", "leading zero"),
        ("a=1 b=2 mask=0", "`spare` is missing"),
        ("1 a=1 b=2 mask=0 spare=0", "`a` is given twice"),
        ("a=1 2 mask=0 spare=0", "`2` has no name"),
        ("1 2 0 0 7 a=1", "`7` has no name"),
        ("a=1 b=2 mask=0 spare=0 c=1", "`c` is no input"),
    ] {
        let run = sandbox.expect(2, &format!("eval wide.v {values}"));
        assert!(run.err.contains(cause) && run.out.is_empty(), "{run:?}");
    }
}

#[test]
fn a_counterexample_is_given_as_values_that_eval_takes() {
    let sandbox = with_wide_circuit();
    let changed = "low = a[0] ^ (a == 70'h123 && b == 70'h45 && mask && !spare)";
    sandbox.write(
        "other.v",
        sandbox.read("wide.v").replace("low = a[0]", changed),
    );
    let run = sandbox.expect(1, "verify wide.v other.v");
    let values = "a=0x000000000000000123 b=0x000000000000000045 mask=1 spare=0";
    assert_eq!(
        run.out,
        format!("different: output low differs on\n{values}\n")
    );
    assert!(
        run.err
            .contains("other.v gives y=0x000000000000000166 low=0")
    );
    assert!(!run.err.contains("reversed"), "{run:?}");
    let run = sandbox.expect(0, &format!("eval other.v {values}"));
    assert_eq!(run.out, "0x000000000000000166\n0x0\n");
}

#[test]
fn verify_takes_a_table_an_expression_or_an_sbox() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, &format!("synth --sbox {PRESENT} --xor none -o box.slp"));
    sandbox.write("box.txt", "12 5 6 11 9 0 10 13 3 14 15 8 4 7 1 2\n");
    sandbox.expect(0, &format!("verify box.slp --sbox {PRESENT}"));
    sandbox.expect(0, "verify --sbox box.txt box.slp");
    let run = sandbox.expect(1, "verify box.slp --sbox C56B90AD3EF84721");
    assert_eq!(run.out, "different: output y1 differs on\nx1:x4=0xe\n");
    sandbox.expect(0, "synth 0xd8 -o mux.eqn");
    sandbox.expect(0, "verify 0xd8 mux.eqn");
    sandbox.expect(0, "verify mux.eqn 'x1 & x2 | ~x1 & x3'");
    sandbox.expect(1, "verify mux.eqn 0xe8");
    sandbox.write("open.pla", ".i 3\n.o 1\n11- 1\n0-- -\n.e\n");
    sandbox.expect(0, "verify mux.eqn open.pla");
    sandbox.expect(1, "verify 0xe8 open.pla");
    sandbox.expect(2, "verify mux.eqn 0x8");
    sandbox.expect(0, "synth a -o wire.v");
    sandbox.expect(2, "verify wire.v missing");
    sandbox.expect(2, "verify 12 12");
}

#[test]
fn verify_says_when_only_the_order_of_bits_differs() {
    let sandbox = Sandbox::new();
    let module = |ports: &str| {
        format!(
            "module m({ports}); assign y[2] = a[2] & b[1], y[1] = a[1] | b[0], y[0] = a[0] ^ b[2]; endmodule"
        )
    };
    let plain = module("input [2:0] a, b, output [2:0] y");
    sandbox.write("plain.v", plain);
    for (ports, bits) in [
        ("input [0:2] a, b, output [0:2] y", "values"),
        ("input [0:2] a, b, output [2:0] y", "inputs"),
        ("input [2:0] a, b, output [0:2] y", "outputs"),
        ("input [0:2] b, a, output [0:2] y", "all"),
    ] {
        sandbox.write("turned.v", module(ports));
        sandbox.expect(0, "convert turned.v -o turned.bristol");
        let run = sandbox.expect(1, "verify plain.v turned.bristol");
        let hint = format!("they are equivalent; --reverse {bits} ");
        assert!(run.err.contains(&hint), "{run:?}");
        sandbox.expect(
            0,
            &format!("verify plain.v turned.bristol --reverse {bits}"),
        );
    }
}

#[test]
fn verify_says_what_its_verdict_rests_on() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.v",
        "module m(input a, b, c, output y); assign y = a & ~b ^ c; endmodule",
    );
    sandbox.write(
        "b.v",
        "module m(input b, a, cin, output y); assign y = b & ~a ^ cin; endmodule",
    );
    let run = sandbox.expect(0, "verify a.v b.v");
    assert!(run.err.contains("by position, against the shared names"));
    sandbox.expect(0, "convert a.v -o a.blif");
    assert_eq!(sandbox.expect(0, "verify a.v a.blif").err, "");
    sandbox.write(
        "two.blif",
        sandbox.read("a.blif") + ".model other\n.outputs y\n.end\n",
    );
    let run = sandbox.expect(0, "verify a.v two.blif");
    assert!(run.err.contains("`other`") && run.err.contains("left unread"));
}
