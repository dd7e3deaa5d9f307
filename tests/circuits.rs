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
fn verify_gives_each_verdict_as_json() {
    let sandbox = with_adder();
    let verdict = |code, files: &str| {
        let run = sandbox.expect(code, &format!("verify {files} --format json"));
        run.json().remove(0)
    };
    let same = verdict(0, "adder.v adder.v");
    assert_eq!(same["verdict"], "equivalent");
    assert_eq!(same["proved_outputs"], serde_json::json!([0, 1]));
    sandbox.write("broken.v", ADDER.replace("| a & b & c", ""));
    let different = verdict(1, "adder.v broken.v");
    assert_eq!(different["differing_output"], 0);
    assert!(different["counterexample"].is_array());
    let late = verdict(3, "adder.v broken.v --timeout 0");
    assert_eq!(late["verdict"], "undecided");
    assert_eq!(late["proved_outputs"], serde_json::json!([]));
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
fn our_own_code_reads_back() {
    let sandbox = Sandbox::new();
    for file in ["out.c", "out.h", "out.rs"] {
        sandbox.expect(0, &format!("synth 0xe8 -o {file}"));
        assert_eq!(sandbox.expect(0, &format!("eval {file} 3")).out, "0x1\n");
        sandbox.expect(0, &format!("verify {file} 0xe8"));
        sandbox.expect(0, &format!("optimize {file} -o {file}"));
        sandbox.expect(0, &format!("synth 0xe8 0x80 -o {file}"));
        sandbox.expect(2, &format!("optimize {file} -o {file}"));
    }
    for released in [
        include_str!("released/fa628bd/present-c"),
        include_str!("released/fa628bd/present-rust"),
    ] {
        sandbox.write("present", released);
        sandbox.expect(0, "verify present --sbox C56B90AD3EF84712");
    }
}

#[test]
fn an_unnamed_table_is_named_after_its_file_and_keeps_the_default_name() {
    let sandbox = Sandbox::new();
    sandbox.write("table.txt", "0 1 1 0 1 0 1 1\n");
    sandbox.expect(0, "synth --sbox table.txt -o left.c");
    let code = sandbox.read("left.c");
    assert!(code.contains("void xag_left(") && code.contains("void xag_sbox("));
    sandbox.expect(0, "synth --sbox table.txt -o left.h");
    let code = sandbox.read("left.h");
    assert!(code.contains("inline void xag_left(") && code.contains("inline void xag_sbox("));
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

#[test]
fn no_result_replaces_an_input_that_held_more() {
    let sandbox = with_adder();
    sandbox.expect(0, "synth 0xe8 0x80 -o many.blif");
    sandbox.expect(0, "synth 0xe8 0x80 -o many.slp");
    sandbox.expect(0, "synth 0xe8 -o result.json");
    let top = "module top(input a, b, output s, c); adder add(a, b, 1'b0, s, c); endmodule\n";
    sandbox.write("two.v", format!("{ADDER}{top}"));
    sandbox.write(
        "free.blif",
        ".inputs a\n.outputs a\n.exdc\n.names a\n.end\n",
    );
    sandbox.write("kept.v", ADDER.replace("output", "(* keep *) output"));
    let comment = "wire t /* synthesis syn_keep = 1 */; endmodule";
    sandbox.write("pragma.v", ADDER.replace("endmodule", comment));
    let code = sandbox.expect(0, "synth 0xe8 --format c").out;
    sandbox.write(
        "helper.c",
        format!("int next(int a) {{ return a + 1; }}\n{code}"),
    );
    sandbox.write("global.c", format!("{code}int calls;\n"));
    sandbox.write("prose.txt", "Found by a long search\ny = a & b\n");
    sandbox.write("three.bristol", "1 4\n3 1 1 1\n1 1\n\n2 1 0 2 3 AND\n");
    for (file, format, lost) in [
        ("many.blif", "blif", "its other models"),
        ("many.slp", "slp", "its other circuits"),
        ("two.v", "verilog", "its other modules"),
        ("kept.v", "verilog", "`keep` attributes"),
        ("pragma.v", "verilog", "`keep` attributes"),
        ("helper.c", "c", "its other functions"),
        ("global.c", "c", "its other definitions"),
        ("free.blif", "blif", "its don't-cares"),
        ("result.json", "json", "the bounds"),
        ("prose.txt", "text", "the text around"),
        ("adder.v", "dot", "a circuit that can be read"),
        ("adder.v", "bristol", "the names"),
        ("three.bristol", "bristol-old", "the widths"),
    ] {
        let before = sandbox.read(file);
        for command in ["optimize", "convert"] {
            let run = sandbox.expect(
                2,
                &format!("{command} {file} -o ./{file} --format {format}"),
            );
            assert!(run.err.contains(lost), "{run:?}");
            assert_eq!(sandbox.read(file), before);
        }
    }
    sandbox.write("one.v", format!("/* up to endmodule */\n{ADDER}"));
    sandbox.expect(0, "convert one.v -o one.v");
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_on_standard_input_is_an_input_too() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, "synth 0xe8 0x80 -o many.blif");
    let (path, before) = (sandbox.path("many.blif"), sandbox.read("many.blif"));
    for command in ["optimize", "synth"] {
        let mut xag = std::process::Command::new(XAG);
        xag.args([command, "-", "-o"]).arg(&path);
        let run = xag.stdin(std::fs::File::open(&path).unwrap()).output();
        assert_eq!(run.unwrap().status.code(), Some(2));
        assert_eq!(sandbox.read("many.blif"), before);
    }
}

#[test]
fn the_parties_are_named_and_can_be_chosen() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "larger.v",
        "module m(input clk, rst, input [3:0] alice, bob, output y); assign y = alice > bob; endmodule",
    );
    let convert = |code, parties| {
        let command = format!("convert larger.v --format bristol-old -o out.txt {parties}");
        let notes = sandbox.expect(code, &command).err;
        (
            notes,
            sandbox.read("out.txt").lines().nth(1).unwrap().to_owned(),
        )
    };
    let (notes, header) = convert(0, "");
    assert!(
        notes.contains("party 1 has clk, rst; party 2 has alice, bob"),
        "{notes}"
    );
    assert_eq!(header, "2 8 1");
    let (notes, header) = convert(0, "--party alice");
    assert!(
        notes.contains("party 1 has alice; party 2 has clk, rst, bob"),
        "{notes}"
    );
    assert_eq!(header, "4 6 1");
    let (notes, header) = convert(0, "--party bob --party alice");
    assert!(notes.contains("no party has clk, rst"), "{notes}");
    assert_eq!(header, "4 4 1");
    assert_eq!(sandbox.expect(0, "eval out.txt 3 9").out, "0x1\n");
    assert_eq!(sandbox.expect(0, "eval out.txt 9 3").out, "0x0\n");
    for (parties, cause) in [
        ("--party carol", "choose from clk, rst, alice, bob"),
        ("--party alice --party clk", "reads `bob["),
        ("--party alice --party alice,bob", "listed twice"),
        ("--party alice --party bob --party clk", "two parties"),
    ] {
        assert!(convert(2, parties).0.contains(cause), "{parties}");
    }
    sandbox.expect(2, "convert larger.v --party alice");
}

#[test]
fn the_values_of_bristol_become_vectors_and_survive_json() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, "build add --bits 4 -o add.bristol");
    assert_eq!(sandbox.expect(0, "convert add.bristol -o add.json").err, "");
    let record = &json_lines(&sandbox.read("add.json"))[0];
    assert_eq!(record["input_widths"], serde_json::json!([4, 4]));
    assert_eq!(
        sandbox.expect(0, "convert add.json -o add.v --vectors").err,
        ""
    );
    let ports = "  input [3:0] x1;\n  input [3:0] x2;\n  output [3:0] y;\n";
    assert!(sandbox.read("add.v").contains(ports));
    for file in ["add.json", "add.v"] {
        assert_eq!(sandbox.expect(0, &format!("eval {file} 5 6")).out, "0xb\n");
    }
    sandbox.write(
        "named.txt",
        "INPUTS u1 u0 c d1 d3\ny = u0 & u1 ^ c ^ d1 & d3\n",
    );
    let module = sandbox.expect(0, "convert named.txt --vectors --format verilog");
    assert!(
        module.out.contains("input [0:1] u;\n  input c, d1, d3;"),
        "{module:?}"
    );
}

#[test]
fn bristol_without_inputs_gets_a_note() {
    let run = Sandbox::new().run_on(
        b".outputs y\n.names y\n1\n.end\n",
        "convert - --format bristol",
    );
    assert!(
        run.out.contains(" EQ\n") && run.err.contains("emp-tool"),
        "{run:?}"
    );
}

#[test]
fn a_formula_in_dimacs_is_a_circuit_on_request() {
    let sandbox = Sandbox::new();
    sandbox.write("oracle.cnf", "c an oracle\np cnf 3 2\n1 -2 3 0\n-1\n2 0\n");
    assert!(
        sandbox
            .expect(2, "stats oracle.cnf")
            .err
            .contains("--dimacs")
    );
    let run = sandbox.expect(0, "synth --dimacs oracle.cnf --format json");
    assert_eq!(table(&run.json()[0]), 0xd9);
    sandbox.expect(0, "optimize --dimacs oracle.cnf -o oracle.v");
    sandbox.expect(0, "verify oracle.v 0xd9");
    assert_eq!(sandbox.expect(0, "eval --dimacs oracle.cnf 2").out, "0x0\n");
    sandbox.expect(2, "convert --dimacs oracle.cnf -o oracle.cnf");
}
