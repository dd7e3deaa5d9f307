//! Circuits of cells are written so that our readers and other programs agree with them.
//!
//! The ignored tests need `cc`, `rustc` and `yosys`.

mod scratch;

use scratch::Scratch;
use xag_core::{Signal, TruthTable};
use xag_gates::{Cell, Circuit, Kind};
use xag_io::{CellNetlist, Format, Intrinsics, Netlist};

const INPUTS: usize = 6;

/// Each kind of cell so many times, on random operands among which are the constant and repeats.
fn every_cell(times: usize) -> Circuit {
    let names = "and or xor not andn orn nand nor xnor sel".split(' ');
    let kinds = Vec::from_iter(
        names
            .filter_map(Kind::from_name)
            .chain((0..=u8::MAX).map(Kind::Lut3)),
    );
    let (mut rng, mut cells) = (fastrand::Rng::with_seed(0), Vec::new());
    for (round, &kind) in (0..times).flat_map(|round| kinds.iter().map(move |kind| (round, kind))) {
        let operand = |at: usize| match round {
            0 => 1 + at,
            1 => rng.usize(..3),
            _ => rng.usize(..=INPUTS + cells.len()),
        };
        cells.push(Cell::new(kind, &Vec::from_iter((0..kind.arity()).map(operand))).unwrap());
    }
    let step = if times > 2 { 3 } else { 1 };
    let outputs = (0..=INPUTS + cells.len())
        .step_by(step)
        .map(|node| Signal::new(node, node % 5 == 0));
    Circuit::new(INPUTS, cells.clone(), outputs.collect()).unwrap()
}

fn written(circuit: &Circuit, format: Format, intrinsics: Option<Intrinsics>) -> Vec<u8> {
    let netlist = CellNetlist::new(Netlist::new(circuit.to_xag()), circuit.clone()).unwrap();
    let mut bytes = Vec::new();
    netlist
        .with_intrinsics(intrinsics)
        .write(format, &mut bytes)
        .unwrap();
    bytes
}

/// One that fits a function, and one that is cut into parts.
fn circuits() -> [Circuit; 3] {
    [1, 2, 8].map(every_cell)
}

fn input_words() -> [u64; INPUTS] {
    std::array::from_fn(|input| TruthTable::variable(INPUTS, input).words()[0])
}

fn expected(circuit: &Circuit) -> String {
    let words = circuit.to_xag().simulate(&input_words());
    words.iter().map(|word| format!("{word:x}\n")).collect()
}

#[test]
fn each_format_reads_back_as_the_same_function() {
    for circuit in circuits() {
        for &format in CellNetlist::FORMATS.iter().chain(&[Format::Bristol]) {
            let read = Netlist::parse(&written(&circuit, format, None));
            let read = read.unwrap_or_else(|error| panic!("{format}: {error}"));
            assert!(
                read.xag().truth_tables() == circuit.to_xag().truth_tables(),
                "{format}"
            );
        }
    }
}

#[test]
fn json_has_the_cells_as_the_manual_defines_them() {
    let json = r#"{"schema":1,"inputs":3,"cost":2,"cells":[["andn",1,2],["lut3",1,3,4,202]],"outputs":[{"node":5,"inverted":false}]}"#;
    let read = Netlist::parse(json.as_bytes()).unwrap();
    let table = TruthTable::from_fn(3, |row| row & 5 == 5);
    assert_eq!(read.xag().truth_tables().unwrap(), [table]);
    for (right, wrong) in [
        ("202", "256"),
        (",202", ""),
        ("andn", "mux"),
        ("1,2]", "1,5]"),
        ("1,2]", "1]"),
        ("1,2]", "1,-2]"),
        (":5", ":6"),
        ("\"cost\":2", "\"gates\":[]"),
    ] {
        assert!(
            Netlist::parse(json.replace(right, wrong).as_bytes()).is_err(),
            "{wrong}"
        );
    }
}

/// The flags for the real header and for a program that runs here, if this processor has the instructions.
fn native_flag(intrinsics: Intrinsics) -> Option<(&'static str, bool)> {
    #[cfg(target_arch = "x86_64")]
    return match intrinsics {
        Intrinsics::Avx2 => Some(("-mavx2", is_x86_feature_detected!("avx2"))),
        Intrinsics::Avx512 => Some(("-mavx512f", is_x86_feature_detected!("avx512f"))),
        _ => None,
    };
    #[cfg(not(target_arch = "x86_64"))]
    return (cfg!(target_arch = "aarch64") && intrinsics == Intrinsics::Neon)
        .then_some(("-O0", true));
}

#[test]
#[ignore = "needs a C compiler"]
fn c_compiles_without_warnings_and_agrees_in_every_lane() {
    let scratch = Scratch::new();
    let portable = concat!("-I", env!("CARGO_MANIFEST_DIR"), "/tests/portable");
    let targets = [
        (None, "uint64_t"),
        (Some(Intrinsics::Avx2), "__m256i"),
        (Some(Intrinsics::Avx512), "__m512i"),
        (Some(Intrinsics::Neon), "uint32x4_t"),
    ];
    for (circuit, (intrinsics, word)) in circuits()
        .iter()
        .flat_map(|it| targets.map(|target| (it, target)))
    {
        let (words, outputs) = (
            input_words().map(|it| format!("{it}u")).join(", "),
            circuit.outputs().len(),
        );
        scratch.put("cells.h", written(circuit, Format::CHeader, intrinsics));
        scratch.put("main.c", format!(r#"#include <inttypes.h>
            #include <stdio.h>
            #include "cells.h"
            enum {{ LANES = sizeof({word}) / 8 }};
            static union {{ {word} words[{INPUTS}]; uint64_t lanes[{INPUTS}][LANES]; }} in;
            static union {{ {word} words[{outputs}]; uint64_t lanes[{outputs}][LANES]; }} out;
            int main(void) {{
                const uint64_t rows[] = {{{words}}};
                for (int i = 0; i < {INPUTS} * LANES; i++) in.lanes[i / LANES][i % LANES] = rows[i / LANES];
                xag_circuit(in.words, out.words);
                for (int i = 0; i < {outputs} * LANES; i++) if (out.lanes[i / LANES][i % LANES] != out.lanes[i / LANES][0]) return 1;
                for (int i = 0; i < {outputs}; i++) printf("%" PRIx64 "\n", out.lanes[i][0]);
            }}"#));
        let compile = |flags: &[&str]| {
            scratch.run(
                "cc",
                &[
                    &[
                        "-Wall",
                        "-Wextra",
                        "-Wpedantic",
                        "-Werror",
                        "main.c",
                        "-o",
                        "main",
                    ],
                    flags,
                ]
                .concat(),
            )
        };
        let native = intrinsics.and_then(native_flag);
        native.inspect(|(flag, _)| _ = compile(&[flag]));
        if !native.is_some_and(|(_, runs)| runs) {
            compile(&[portable, "-Wno-psabi"]);
        }
        assert_eq!(
            scratch.run(scratch.0.path().join("main").to_str().unwrap(), &[]),
            expected(circuit),
            "{word}"
        );
    }
}

#[test]
#[ignore = "needs rustc and Yosys"]
fn rust_verilog_and_blif_agree_with_other_programs() {
    let scratch = Scratch::new();
    for circuit in circuits() {
        let main = format!(
            "fn main() {{ for word in xag_circuit({:?}) {{ println!(\"{{word:x}}\"); }} }}",
            input_words()
        );
        scratch.put(
            "main.rs",
            [written(&circuit, Format::Rust, None), main.into_bytes()].concat(),
        );
        scratch.run("rustc", &["-D", "warnings", "main.rs"]);
        assert_eq!(
            scratch.run(scratch.0.path().join("main").to_str().unwrap(), &[]),
            expected(&circuit)
        );
        for (format, name) in [(Format::Verilog, "cells.v"), (Format::Blif, "cells.blif")] {
            scratch.put(name, written(&circuit, format, None));
            let script = format!(
                "read_{format} {name}; techmap; aigmap; write_aiger -ascii -symbols theirs.aag"
            );
            scratch.run("yosys", &["-q", "-p", &script]);
            // Yosys reorders the ports, whose names are a letter and their place from 1.
            let (theirs, place) = (scratch.take("theirs.aag"), |name: &String| {
                name[1..].parse::<usize>().unwrap() - 1
            });
            let inputs = Vec::from_iter(
                theirs
                    .input_names()
                    .iter()
                    .map(|it| input_words()[place(it)]),
            );
            let mut words = Vec::from_iter(
                theirs
                    .output_names()
                    .iter()
                    .map(place)
                    .zip(theirs.xag().simulate(&inputs)),
            );
            words.sort_unstable();
            let words = String::from_iter(words.iter().map(|(_, word)| format!("{word:x}\n")));
            assert!(words == expected(&circuit), "{format}");
        }
    }
}
