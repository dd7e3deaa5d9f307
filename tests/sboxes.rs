//! `equivalent`, `classify --sbox`, and the way from an 8-bit table to C.

use std::process::Command;

use serde_json::Value;

use crate::sandbox::Sandbox;

const PRESENT: [u8; 16] = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2];

fn listed(entries: impl Iterator<Item = u8>) -> String {
    let entries: Vec<String> = entries.map(|entry| entry.to_string()).collect();
    entries.join(",")
}

/// The S-box of AES, from its definition.
fn aes(x: u8) -> u8 {
    let product = |a: u8, b: u8| {
        let step = |sum: u8, bit| (sum << 1) ^ (0x1b * (sum >> 7)) ^ (a * (b >> bit & 1));
        (0..8u8).rev().fold(0, step)
    };
    let inverse = (0..254).fold(1, |power, _| product(power, x));
    (0..5).fold(0x63, |sum, shift| sum ^ inverse.rotate_left(shift))
}

fn apply(map: &Value, x: u8) -> u8 {
    let rows = map["rows"].as_array().unwrap().iter().rev();
    let bit = |row: &Value| (row.as_u64().unwrap() as u8 & x).count_ones() as u8 & 1;
    rows.fold(0, |word, row| word << 1 | bit(row)) ^ map["constant"].as_u64().unwrap() as u8
}

#[test]
fn equivalent_gives_the_maps_or_says_why_not() {
    let sandbox = Sandbox::new();
    let other = |x: u8| aes(x.rotate_left(3) ^ x >> 7 ^ 0x5a).reverse_bits();
    sandbox.write("aes.txt", listed((0..=255).map(aes)));
    sandbox.write("other.txt", listed((0..=255).map(other)));
    let run = sandbox.expect(0, "equivalent aes.txt other.txt --format json");
    let line = &run.json()[0];
    for x in 0..=255 {
        let image = apply(&line["output_map"], aes(apply(&line["input_map"], x)));
        assert_eq!(image, other(x));
    }
    let run = sandbox.expect(3, "equivalent aes.txt other.txt --timeout 0");
    assert!(run.out.starts_with("undecided"));
    let present = listed(PRESENT.into_iter());
    sandbox.expect(1, &format!("equivalent {present} 1A4C6F392DB7508E"));
    sandbox.expect(2, &format!("equivalent {present} aes.txt"));
    let run = sandbox.expect(2, "equivalent aes.txt");
    assert!(run.err.contains("two tables"));
}

#[test]
fn classify_and_synth_name_the_structure() {
    let sandbox = Sandbox::new();
    let inversion = "affine equivalent to inversion in GF(2^8)";
    sandbox.write("aes.txt", listed((0..=255).map(aes)));
    let run = sandbox.expect(0, "classify --sbox aes.txt");
    assert!(run.out.contains(&format!("{inversion}; at most 29 ANDs")));
    let run = sandbox.expect(0, "classify --sbox C56B90AD3EF84712 --format json");
    assert_eq!(run.json()[0]["structure"], Value::Null);
    let synth = "synth --sbox aes.txt --ands 29 --xor none --timeout none";
    let run = sandbox.expect(0, synth);
    assert!(run.out.contains(&format!("# Structure: {inversion}.\n")));
    let run = sandbox.expect(0, &format!("{synth} --format json"));
    assert_eq!(run.json()[0]["structure"], inversion);
}

#[test]
#[ignore = "needs a C compiler"]
fn the_c_for_aes_is_small_and_right_on_all_inputs() {
    let sandbox = Sandbox::new();
    sandbox.write("aes.txt", listed((0..=255).map(aes)));
    sandbox.expect(0, "synth --sbox aes.txt --ands 29 --timeout none -o aes.c");
    let code = sandbox.read("aes.c");
    assert!(code.matches(" & ").count() <= 29 && code.matches(" ^ ").count() <= 135);
    let name = code
        .split_once("void ")
        .unwrap()
        .1
        .split_once('(')
        .unwrap()
        .0;
    let main = format!(
        "#include <stdio.h>\n#include \"aes.c\"\nint main(void) {{\n\
         for (int x = 0; x < 256; x++) {{\n\
         uint64_t in[8], out[8]; int y = 0;\n\
         for (int i = 0; i < 8; i++) in[i] = x >> i & 1;\n\
         {name}(in, out);\n\
         for (int i = 0; i < 8; i++) y |= (out[i] & 1) << i;\n\
         printf(\"%s%d\", x ? \",\" : \"\", y);\n}}\n}}\n"
    );
    sandbox.write("main.c", main);
    let mut compiler = Command::new("cc");
    let compiler = compiler.args(["main.c", "-o", "main"]);
    assert!(
        compiler
            .current_dir(sandbox.path(""))
            .status()
            .unwrap()
            .success()
    );
    let output = Command::new(sandbox.path("main")).output().unwrap();
    assert_eq!(output.stdout, sandbox.read("aes.txt").into_bytes());
}
