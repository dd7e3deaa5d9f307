//! `xag build`.

use crate::sandbox::{Sandbox, entries};

#[test]
fn a_block_is_whole_and_right_however_short_the_time() {
    let sandbox = Sandbox::new();
    for timeout in ["0", "0.05"] {
        let arguments = format!("build div --bits 4 --signed --format json --timeout {timeout}");
        let found = entries(&sandbox.expect(0, &arguments).json()[0]);
        for (row, found) in (0i32..).zip(found) {
            let (a, b) = (row << 28 >> 28, row << 24 >> 28);
            let (quotient, rest) = if b == 0 { (-1, a) } else { (a / b, a % b) };
            assert_eq!(
                found,
                (quotient & 15 | (rest & 15) << 4) as u64,
                "{a} / {b}"
            );
        }
    }
}

#[test]
fn operands_and_results_are_values_of_their_own() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, "build div --bits 8 --timeout 0 -o div.bristol");
    let file = sandbox.read("div.bristol");
    let header: Vec<&str> = file.lines().skip(1).take(2).map(str::trim).collect();
    assert_eq!(header, ["2 8 8", "2 8 8"]);
    let module = sandbox
        .expect(0, "build select --bits 3 --timeout 0 --format verilog")
        .out;
    for line in [
        "module select3 (a, b, s, y);",
        "input [2:0] b;",
        "output [2:0] y;",
    ] {
        assert!(module.contains(line), "{module}");
    }
}

#[test]
fn a_modulus_is_written_in_hex_or_by_exponents() {
    let sandbox = Sandbox::new();
    let product = |modulus: &str| {
        let arguments = format!("build gfmul --bits 4 --timeout 0 --format json {modulus}");
        entries(&sandbox.expect(0, &arguments).json()[0])[0x82]
    };
    assert_eq!(product(""), 0x3);
    assert_eq!(product("--modulus 0x19"), 0x9);
    assert_eq!(product("--modulus 4,3,0"), 0x9);
}

#[test]
fn an_integer_modulus_is_written_in_decimal_or_in_hex() {
    let sandbox = Sandbox::new();
    for modulus in ["3329", "0xd01"] {
        let built = sandbox.expect(
            0,
            &format!("build mod-mul --bits 12 --modulus {modulus} --timeout 0 -o m.v"),
        );
        assert!(!built.err.contains("field"), "{built:?}");
        assert_eq!(sandbox.expect(0, "eval m.v 3328 2").out, "0xcff\n");
    }
}

#[test]
fn each_sorted_value_is_a_port() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, "build sort --bits 8 --count 3 --timeout 0 -o sort.v");
    assert!(sandbox.read("sort.v").contains("(a0, a1, a2, y0, y1, y2);"));
    let sorted = sandbox.expect(0, "eval sort.v 0x90 0x10 0x50").out;
    assert!(
        sorted.split_whitespace().eq(["0x10", "0x50", "0x90"]),
        "{sorted}"
    );
}

#[test]
fn an_inverse_in_a_field_gets_the_best_small_inverse() {
    let sandbox = Sandbox::new();
    let built = sandbox.expect(
        0,
        "build gfinv --bits 16 --modulus 0x1002d --timeout 0 -o inverse.v",
    );
    assert!(built.err.starts_with("101 ANDs"), "{built:?}");
    assert_eq!(sandbox.expect(0, "eval inverse.v 2").out, "0x8016\n");
}

#[test]
fn what_is_no_block_is_refused_and_nothing_is_written() {
    let sandbox = Sandbox::new();
    for (arguments, cause) in [
        ("mul --bits 4097", "1 to 4096"),
        ("mul --bits 0", "1 to 4096"),
        ("fadd --bits 24", "16, 32 or 64"),
        ("sqrt --bits 8 --signed", "no signed form"),
        ("add --bits 8 --modulus 0x11b", "takes no modulus"),
        ("gfmul --bits 8 --modulus 0x1b", "degree 8"),
        ("gfmul --bits 8 --modulus 8,4,4", "twice"),
        ("gfinv --bits 8 --modulus 0x101", "irreducible"),
        ("mod-add --bits 8", "needs a modulus"),
        ("mod-add --bits 8 --modulus 257", "from 2 to 2^8"),
        ("mod-mul --bits 8 --modulus 8,4,0", "write it as 3329"),
        ("mont-mul --bits 8 --modulus 250", "odd"),
        ("mod-inv --bits 8 --modulus 221", "prime"),
        ("sort --bits 8", "needs a count"),
        ("add --bits 8 --count 2", "takes no count"),
        ("plus --bits 8", "possible values"),
    ] {
        let run = sandbox.expect(2, &format!("build {arguments} -o out.v"));
        assert!(run.err.contains(cause), "{run:?}");
        assert!(!sandbox.path("out.v").exists());
    }
}

#[test]
fn a_modulus_that_gives_no_field_gets_a_note() {
    let sandbox = Sandbox::new();
    // The last is the square of an irreducible polynomial, and so has no root.
    for (modulus, is_field) in [
        ("0x11b", true),
        ("0x11d", true),
        ("0x101", false),
        ("0x105", false),
    ] {
        let run = sandbox.expect(
            0,
            &format!("build gfmul --bits 8 --timeout 0 --modulus {modulus}"),
        );
        assert_eq!(run.err.contains("no field"), !is_field, "{modulus}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_block_that_the_memory_cannot_hold_is_refused_before_it_is_built() {
    let sandbox = Sandbox::new();
    let capped =
        |kilobytes, arguments| format!("ulimit -v {kilobytes}; xag build {arguments} --jobs 1");
    for (kilobytes, arguments) in [
        (3_000_000, "div --bits 4096 -o out.bristol"),
        (3_000_000, "div --bits 4096 -o out.json"),
        (1_000_000, "div --bits 4096"),
        (1_000_000, "sort --bits 256 --count 4096"),
        (500_000, "mul --bits 4096 --max-and-depth 100"),
    ] {
        let run = sandbox.expect_script(2, &capped(kilobytes, arguments));
        assert!(run.err.contains("GB of memory"), "{run:?}");
    }
    assert_eq!(sandbox.path("").read_dir().unwrap().count(), 0);
    sandbox.expect_script(
        0,
        &capped(1_000_000, "add --bits 4096 --timeout 0 -o out.bristol"),
    );
}
