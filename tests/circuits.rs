//! `optimize`, `convert`, `stats` and `verify`.

use crate::sandbox::*;

const ADDER: &str = "module adder(a, b, c, sum, carry);
  input a, b, c;
  output sum, carry;
  assign carry = a & b | a & c | b & c;
  assign sum = (a | b | c) & ~carry | a & b & c;
endmodule
";

fn with_adder() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("adder.v", ADDER);
    sandbox
}

#[test]
fn optimize_keeps_the_function_in_every_format() {
    let sandbox = with_adder();
    for ending in ["v", "blif", "aig", "aag", "bristol", "json"] {
        sandbox.expect(0, &format!("convert adder.v -o in.{ending}"));
        let run = sandbox.expect(0, &format!("optimize in.{ending} -o out.v"));
        assert!(run.err.contains("after:  1 AND,"), "{run:?}");
        sandbox.expect(0, &format!("verify in.{ending} out.v"));
        assert_eq!(
            sandbox.expect(0, "stats out.v --format json").json()[0]["ands"],
            1
        );
    }
}

#[test]
fn an_unknown_ending_keeps_the_format_even_in_place() {
    let sandbox = with_adder();
    sandbox.expect(0, "convert adder.v -o adder.txt --format bristol");
    sandbox.expect(0, "optimize adder.txt -o adder.txt --keep-and-depth");
    assert_eq!(sandbox.read("adder.txt").matches(" AND").count(), 1);
}

#[test]
fn verify_shows_a_difference_and_matches_ports_by_name() {
    let sandbox = with_adder();
    sandbox.write("broken.v", ADDER.replace("| a & b & c", ""));
    assert_eq!(
        sandbox.expect(1, "verify adder.v broken.v").out,
        "different: output sum differs on\na=1 b=1 c=1\n"
    );
    sandbox.write("swapped.v", ADDER.replace("sum, carry", "carry, sum"));
    sandbox.expect(0, "verify adder.v swapped.v");
    sandbox.expect(1, "verify adder.v swapped.v --by-position");
    sandbox.expect(0, "synth 0x8 -o and.v");
    sandbox.expect(2, "verify adder.v and.v");
}

#[test]
fn a_broken_circuit_leaves_the_output_as_it_was() {
    let sandbox = with_adder();
    sandbox.write("cycle.v", ADDER.replace("= a & b |", "= sum & b |"));
    assert!(
        sandbox
            .expect(2, "optimize cycle.v -o adder.v")
            .err
            .contains("cycle.v: line")
    );
    assert_eq!(sandbox.read("adder.v"), ADDER);
}

#[test]
fn synth_takes_a_circuit_as_its_function() {
    let text = with_adder().expect(0, "synth adder.v").out;
    assert!(
        text.starts_with("# adder: 1 AND,") && text.contains("\ncarry = "),
        "{text}"
    );
}

#[test]
fn names_in_json_let_verify_match_the_inputs() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "mux.v",
        "module m(input s, a, b, output y); assign y = s ? a : b; endmodule",
    );
    sandbox.expect(0, "synth 'mux = s&a | ~s&b' -o mux.json");
    sandbox.expect(0, "verify mux.v mux.json");
}

#[test]
fn an_aiger_file_is_not_replaced_by_a_larger_one() {
    let sandbox = with_adder();
    sandbox.expect(0, "convert adder.v -o adder.aag");
    sandbox.expect(2, "optimize adder.aag -o adder.aag");
    let note = sandbox.expect(0, "optimize adder.aag -o out.aag").err;
    let ands = &sandbox.expect(0, "stats out.aag --format json").json()[0]["ands"];
    assert!(
        note.contains(&format!("the file has {ands} ANDs")),
        "{note}"
    );
}

#[test]
fn the_old_bristol_format_is_not_changed_silently() {
    let (sandbox, old) = (Sandbox::new(), "1 3\n1 1 1\n\n2 1 0 1 2 AND\n");
    sandbox.write("old.bristol", old);
    let run = sandbox.expect(0, "optimize old.bristol -o out.bristol");
    assert!(run.err.contains("--format bristol-old"), "{run:?}");
    assert!(sandbox.read("out.bristol").starts_with("1 3\n2 1 1\n1 1\n"));
    sandbox.expect(0, "optimize old.bristol -o ./old.bristol");
    assert_eq!(sandbox.read("old.bristol"), old);
    sandbox.expect(0, "convert old.bristol -o old.bristol --format bristol");
    assert_eq!(sandbox.read("old.bristol"), sandbox.read("out.bristol"));
}

#[test]
fn values_that_run_together_get_a_note() {
    let sandbox = Sandbox::new();
    sandbox.write("two.bristol", "1 4\n2 2 1\n1 1\n\n2 1 0 2 3 AND\n");
    sandbox.write("one.bristol", "1 4\n1 3\n1 1\n\n2 1 0 2 3 AND\n");
    let run = sandbox.expect(0, "convert two.bristol -o out.v");
    assert!(run.err.contains("where one value ends"), "{run:?}");
    for quiet in ["two.bristol -o out.slp", "one.bristol -o out.v"] {
        assert_eq!(sandbox.expect(0, &format!("convert {quiet}")).err, "");
    }
}

#[test]
fn our_own_code_is_refused_with_the_way_out() {
    let sandbox = Sandbox::new();
    for file in ["out.c", "out.rs"] {
        sandbox.expect(0, &format!("synth 0xe8 -o {file}"));
        for command in [format!("eval {file} 1"), format!("verify {file} 0xe8")] {
            let run = sandbox.expect(2, &command);
            assert!(run.err.contains("written but not read"), "{run:?}");
        }
    }
}

#[test]
fn an_unnamed_table_is_named_after_its_file_and_keeps_the_default_name() {
    let sandbox = Sandbox::new();
    sandbox.write("table.txt", "0 1 1 0 1 0 1 1\n");
    sandbox.expect(0, "synth --sbox table.txt -o left.c");
    let code = sandbox.read("left.c");
    assert!(code.contains("void xag_left(") && code.contains("void xag_sbox("));
    sandbox.expect(0, "synth --sbox table.txt -o sbox.c");
    assert_eq!(sandbox.read("sbox.c").matches("void xag_").count(), 1);
}

#[test]
fn an_ending_that_names_no_format_gets_a_note() {
    let sandbox = Sandbox::new();
    let run = sandbox.expect(0, "synth 0xe8 -o m.vhdl");
    assert!(
        run.err.contains("the ending .vhdl names no format"),
        "{run:?}"
    );
    assert!(sandbox.read("m.vhdl").starts_with("# 0xe8"));
    for known in ["m.qasm", "m.txt", "m", "m.vhdl --format c"] {
        assert_eq!(sandbox.expect(0, &format!("synth 0xe8 -o {known}")).err, "");
    }
}
