//! What a build script needs: `--fix`, `--layered`, `--report`, vectors, parties, names and words.

use serde_json::Value;

use crate::sandbox::*;

const ALU: &str = "module alu(input mode, input [11:0] a, b, output [11:0] y, output less);
    assign y = mode ? a * b : a | ~b, less = a < b;
  endmodule";

fn with_alu() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("alu.v", ALU);
    sandbox
}

#[test]
fn a_fixed_input_is_a_constant_and_no_port() {
    let sandbox = with_alu();
    sandbox.expect(0, "convert alu.v --fix mode=0 --fix b=0xf0f -o or.v");
    assert_eq!(sandbox.expect(0, "eval or.v a=1").out, "0x0f1\n0x1\n");
    for (slice, rest) in [
        ("a[3:0]", "a=0xab"),
        ("a[0+:4]", "a=0xab"),
        ("a[0]:a[3]", "a=0xab"),
    ] {
        sandbox.expect(0, &format!("convert alu.v --fix '{slice}=0xc' -o low.v"));
        assert!(sandbox.read("low.v").contains("input [11:4] a;"));
        let run = sandbox.expect(0, &format!("eval low.v mode=1 {rest} b=1"));
        assert_eq!(run.out, "0xabc\n0x0\n");
    }
    sandbox.expect(0, "convert alu.v --fix 'a[7:4]=0xb' -o gap.v");
    assert_eq!(sandbox.expect(0, "eval gap.v 1 0xac 1").out, "0xabc\n0x0\n");

    sandbox.expect(0, "convert alu.v -o alu.bristol");
    sandbox.expect(0, "convert alu.bristol --fix x2:x13=3 -o thrice.bristol");
    assert_eq!(
        sandbox.read("thrice.bristol").lines().nth(1),
        Some("2 1 12")
    );
    assert_eq!(
        sandbox.expect(0, "eval thrice.bristol 1 5").out,
        "0x00f\n0x1\n"
    );
}

#[test]
fn fix_refuses_what_it_would_have_to_guess() {
    let sandbox = with_alu();
    for (options, cause) in [
        ("--fix mode", "PORT=VALUE"),
        ("--fix c=1", "no input `c`; choose from mode, a, b"),
        ("--fix y=1", "no input `y`"),
        ("--fix 'a[12:0]=1'", "no input"),
        ("--fix mode=2", "does not fit 1 bit"),
        ("--fix a=1 --fix 'a[0]=1'", "fixed twice"),
        ("--fix mode=1 -o alu.v", "lose the inputs that are fixed"),
    ] {
        let run = sandbox.expect(2, &format!("convert alu.v {options}"));
        assert!(run.err.contains(cause), "{run:?}");
    }
    assert_eq!(sandbox.read("alu.v"), ALU);
}

/// The AND depth of each line of a Bristol file that is an AND, and nothing for the other gates.
fn depths_of_ands(bristol: &str) -> Vec<Option<usize>> {
    let mut depths = std::collections::HashMap::new();
    let gate = |line: &str| {
        let words: Vec<&str> = line.split(' ').collect();
        let [_, _, sources @ .., target, kind] = &words[..] else {
            panic!("{line}");
        };
        let deepest = sources.iter().filter_map(|wire| depths.get(*wire)).max();
        let depth = deepest.unwrap_or(&0) + usize::from(*kind == "AND");
        depths.insert(target.to_string(), depth);
        (*kind == "AND").then_some(depth)
    };
    bristol.lines().skip(4).map(gate).collect()
}

/// Whether the depths rise, and nothing stands between two ANDs of one depth.
pub(crate) fn is_layered(bristol: &str) -> bool {
    let mut depths = depths_of_ands(bristol);
    depths.dedup();
    depths.into_iter().flatten().is_sorted_by(|a, b| a < b)
}

#[test]
fn layers_stand_together_in_every_format() {
    let sandbox = with_alu();
    assert!(!is_layered(
        &sandbox.expect(0, "convert alu.v --format bristol").out
    ));
    for format in ["bristol", "json", "aby", "slp", "bench", "verilog", "blif"] {
        sandbox.expect(
            0,
            &format!("convert alu.v --layered --format {format} -o out"),
        );
        sandbox.expect(0, "verify alu.v out --by-position");
        // The readers keep the order of gates, but they drop inverters and the writer adds some.
        let again = sandbox.expect(0, "convert out --format bristol").out;
        let depths = depths_of_ands(&again).into_iter().flatten();
        assert!(depths.is_sorted(), "{format}");
        assert!(format != "bristol" || is_layered(&sandbox.read("out")));
    }
}

#[test]
fn a_proof_goes_from_the_fixed_circuit_to_the_layered_file() {
    let sandbox = with_alu();
    for out in ["out.bristol", "out.json", "out.v"] {
        let options = "--fix mode=1 --layered --proof p --timeout 0.2 --report r";
        sandbox.expect(0, &format!("optimize alu.v -o {out} {options}"));
        sandbox.expect(0, &format!("check alu.v {out} p --fix mode=1"));
        sandbox.expect(1, &format!("check alu.v {out} p --fix mode=0"));
        sandbox.expect(0, &format!("verify alu.v {out} --fix mode=1"));
        sandbox.expect(1, &format!("verify alu.v {out} --fix mode=0"));
        sandbox.expect(2, &format!("check alu.v {out} p"));
    }
    assert!(is_layered(&sandbox.read("out.bristol")));
}

#[test]
fn the_report_has_the_counts_of_the_file_and_forgives_only_the_timeout() {
    let sandbox = with_alu();
    let report = || serde_json::from_str::<Value>(&sandbox.read("report.json")).unwrap();
    sandbox.expect(3, "optimize alu.v -o out.json --timeout 0");
    sandbox.expect(
        0,
        "optimize alu.v -o out.json --timeout 0 --report report.json",
    );
    let stats = &sandbox.expect(0, "stats out.json --format json").json()[0];
    for key in ["ands", "xors", "and_depth"] {
        assert_eq!(report()[key], stats[key].as_u64().unwrap(), "{key}");
    }
    assert_eq!(report()["limit_met"], true);
    let optimize = "optimize alu.v -o out.json --timeout 0 --max-and-depth 1 --report";
    sandbox.expect(3, &format!("{optimize} report.json"));
    assert_eq!(report()["limit_met"], false);
    for taken in ["alu.v", "out.json", "./out.json"] {
        sandbox.expect(2, &format!("{optimize} {taken}"));
    }
    sandbox.expect(1, &format!("{optimize} missing/report.json"));
    assert_eq!(sandbox.read("alu.v"), ALU);
}

#[test]
fn vectors_are_run_and_compared() {
    let sandbox = with_alu();
    let products = (0..100).map(|a| format!("1 {a} 7 -> {} {}\n", a * 7, u8::from(a < 7)));
    let others = "\u{feff}# mode a b\r\n\r\n0, 1, -1\r\nb=2 a=-1 mode=1->less=0 y=-2 # wraps\r\n";
    sandbox.write("good", others.to_owned() + &products.collect::<String>());
    let run = sandbox.expect(0, "eval alu.v --vectors good");
    assert!(run.out.starts_with("0x001 0x1\n0xffe 0x0\n0x000 0x1\n"));
    assert_eq!(run.out.lines().count(), 102);

    sandbox.write("bad", sandbox.read("good").replace("-> 630", "-> 631"));
    let run = sandbox.expect(1, "eval alu.v --vectors bad");
    assert!(
        run.err.contains("line 95: y is 0x276, and not 0x277"),
        "{run:?}"
    );
    for (text, cause) in [
        ("# nothing\n", "no vector"),
        ("1 2 3\n1 2\n", "line 2: it takes 3 values, not 2"),
        ("1 2 3 ->\n", "it gives 2 values, not 0"),
        ("1 2 3 -> 6 1 -> 1\n", "second `->`"),
        ("1 2 3 -> 4096 1\n", "line 1: `4096` for y"),
        ("1 2 \"3\n", "never closed"),
    ] {
        let run = sandbox.run_on(text.as_bytes(), "eval alu.v --vectors -");
        assert!(run.code == Some(2) && run.err.contains(cause), "{run:?}");
        assert_eq!(run.out, "");
    }
}

#[test]
fn strings_of_bytes_go_in_and_out_in_either_order() {
    let sandbox = Sandbox::new();
    let design =
        "module m(input [23:0] a, b, output [23:0] y, output c); assign {c, y} = a + b; endmodule";
    sandbox.write("add.v", design);
    let eval = |values| sandbox.expect(0, &format!("eval add.v {values}")).out;
    assert_eq!(eval("ff:00:0b 1 --bytes little"), "00010b\n0x0\n");
    assert_eq!(eval("'0b 00 ff' 000001 --bytes big"), "0b0100\n0x0\n");
    assert_eq!(eval("b=0x10 a=100000 --bytes little"), "200000\n0x0\n");
    for short in ["10", "00:01", "0:1:2:3:4:5", "00010g"] {
        sandbox.expect(2, &format!("eval add.v {short} 1 --bytes little"));
    }
    sandbox.write("sums", "\"ff ff\n ff\" 2 -> \"01 00 00\" 1\n");
    sandbox.expect(0, "eval add.v --vectors sums --bytes little");
    sandbox.expect(1, "eval add.v --vectors sums --bytes big");
}

#[test]
fn a_packed_port_is_split_among_parties() {
    let sandbox = with_alu();
    let convert = |parties: &str| {
        sandbox.expect(
            0,
            &format!("convert alu.v --fix mode=1 -o out.bristol {parties}"),
        );
        sandbox
            .read("out.bristol")
            .lines()
            .nth(1)
            .unwrap()
            .to_owned()
    };
    assert_eq!(convert("--party a/3,b/3"), "3 8 8 8");
    assert_eq!(
        sandbox.expect(0, "eval out.bristol 0x13 0x02 0x01").out,
        "0x123\n0x0\n"
    );
    assert_eq!(convert("--party 'a[11:8]'"), "2 4 20");
    assert_eq!(
        sandbox.expect(0, "eval out.bristol 1 0x00123").out,
        "0x123\n0x0\n"
    );
    for parties in [
        "a/5",
        "a/0",
        "a/2,b/3",
        "a/2,b",
        "a/2 --party mode,b --format aby",
    ] {
        sandbox.expect(
            2,
            &format!("convert alu.v -o out.bristol --party {parties}"),
        );
    }
}

#[test]
fn code_takes_a_name_and_a_word_type() {
    let sandbox = with_alu();
    sandbox.write("matrix", "1 1\n0 1\n");
    for command in [
        "convert alu.v",
        "synth 0xe8",
        "build add --bits 2",
        "linear matrix",
    ] {
        let code = |format| {
            let options = format!("--name step --word u16 --format {format}");
            sandbox.expect(0, &format!("{command} {options}")).out
        };
        let (c, rust) = (code("c"), code("rust"));
        assert!(c.contains("void xag_step(const uint16_t in[") && !c.contains("uint64"));
        assert!(rust.contains("fn xag_step(inputs: [u16;") && !rust.contains("u64"));
    }
    sandbox.expect(0, "convert alu.v --word uint8_t -o alu.c");
    sandbox.expect(0, "verify alu.v alu.c --by-position");
    assert!(
        sandbox
            .expect(0, "convert alu.c --format rust")
            .out
            .contains("[u8; 25]")
    );
    sandbox.expect(2, "convert alu.v --word u8 -o alu.bristol");
}

#[test]
fn stats_answers_every_file_that_it_can() {
    let sandbox = with_alu();
    sandbox.expect(0, "synth 0xe8 -o majority.blif");
    let run = sandbox.expect(2, "stats alu.v missing.v majority.blif --format json");
    assert_eq!(names(&run.json()), ["alu.v", "majority.blif"]);
    assert!(run.err.contains("missing.v"));
}

#[cfg(unix)]
#[test]
#[ignore = "needs a C compiler"]
fn code_on_bytes_compiles_without_warnings_and_runs() {
    let sandbox = with_alu();
    sandbox.expect(
        0,
        "convert alu.v --fix mode=0 --fix b=0xffe --word u8 -o or.h",
    );
    let main = "#include \"or.h\"
        int main(void) {
            uint8_t in[12] = {0, 0xa5}, out[13];
            xag_alu(in, out);
            return !(out[0] == 0xff && out[1] == 0xa5 && out[2] == 0 && out[12] == 0xff);
        }\n";
    sandbox.write("main.c", main);
    sandbox.expect_script(0, "cc -Wall -Wextra -pedantic -Werror main.c && ./a.out");
    // This one is long enough to come in parts.
    sandbox.expect(0, "build mul --bits 16 --timeout 0 --word u8 -o mul.rs");
    sandbox.expect_script(
        0,
        "rustc -D warnings --crate-type lib --emit metadata mul.rs",
    );
}
