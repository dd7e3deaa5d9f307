//! Quantum oracles from the command line.

#[path = "../crates/xag-io/tests/simulator/mod.rs"]
mod simulator;

use simulator::Program;

use crate::sandbox::*;

fn bits(value: u64, count: usize) -> Vec<bool> {
    (0..count).map(|bit| value >> bit & 1 == 1).collect()
}

fn assert_entry(program: &Program, x: u64, value: u64) {
    let outputs = program.size("out").max(1);
    let [y, value] = [x.wrapping_mul(0x9e37_79b9) >> 7, value].map(|it| bits(it, outputs));
    program.assert_maps(&bits(x, program.size("inp")), &y, &value);
}

/// Asserts that `text` is an oracle for the lookup table.
pub(crate) fn assert_table(text: &str, table: &[u64]) {
    let program = Program::parse(text);
    (0..)
        .zip(table)
        .for_each(|(x, &value)| assert_entry(&program, x, value));
}

/// The oracle of the circuit that `command` makes, with that circuit's ANDs and XORs.
fn converted(command: &str, options: &str) -> (Program, usize, usize) {
    let sandbox = Sandbox::new();
    sandbox.expect(0, &format!("{command} --timeout 0 -o in.bristol"));
    let stats = &sandbox.expect(0, "stats in.bristol --format json").json()[0];
    let [ands, xors] = ["ands", "xors"].map(|key| stats[key].as_u64().unwrap() as usize);
    let text = sandbox.expect(0, &format!("convert in.bristol {options}"));
    (Program::parse(&text.out), ands, xors)
}

#[test]
fn a_quadratic_function_needs_no_ancilla() {
    let (program, ands, xors) = converted("build gfmul --bits 6", "--format qasm");
    assert_eq!((program.qubits, program.count("ccx")), (18, ands));
    assert!(program.count("cx") <= 5 * xors);
    // In the field of x^6 + x + 1.
    assert_entry(&program, 0b100000 << 6 | 0b110, 0b101);
}

#[test]
fn a_product_takes_one_toffoli_for_each_and() {
    let (program, ands, xors) = converted("build mul --bits 16", "--format qasm3");
    assert!(program.count("ccx") <= ands && program.count("cx") <= 6 * xors);
    assert_entry(&program, 54321 << 16 | 65535, 54321 * 65535);
}

#[test]
fn a_float_sum_takes_few_cnots() {
    let (program, ands, xors) = converted("build fadd --bits 16", "--format qasm");
    assert!(program.count("ccx") <= 2 * ands && program.count("cx") <= 6 * xors);
    // 1.5 + 2.25 = 3.75
    assert_entry(&program, 0x3e00_4080, 0x4380);
}

#[test]
fn a_divider_fits_into_fewer_qubits_than_it_has_ands() {
    let (program, ands, _) = converted("build div --bits 24", "--format qasm3 --max-qubits 300");
    assert!(program.qubits <= 300 && 300 < ands && program.count("ccx") <= 3 * ands);
    for (a, b) in [(16_777_215, 1), (12_345_678, 4321), (5, 9_000_000)] {
        assert_entry(&program, b << 24 | a, ((a % b) << 24) | (a / b));
    }
}

#[test]
fn every_command_that_writes_an_oracle_takes_its_options() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, "synth 0x80 -o all.json");
    let table = [0, 0, 0, 0, 0, 0, 0, 1];
    for command in ["synth 0x80", "convert all.json", "optimize all.json -j1"] {
        sandbox.expect(0, &format!("{command} --phase --max-qubits 4 -o o.qasm3"));
        let text = sandbox.read("o.qasm3");
        assert!(text.starts_with("OPENQASM 3") && !text.contains(" out;"));
        assert_table(&text, &table);
    }
    let run = sandbox.expect(0, "build lt --bits 1 --timeout 0 --phase --format qasm");
    assert_table(&run.out, &[0, 0, 1, 0]);
    assert_eq!(
        sandbox.expect(0, "convert all.json -o o.qasm").err,
        "5 qubits, 3 Toffolis, T count 8, Toffoli depth 3, 0 CNOTs\n"
    );
}

#[test]
fn a_limit_that_is_not_reached_leaves_no_file() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, "synth 0x80 -o all.json");
    sandbox.write("old.qasm", "old");
    for target in ["-o new.qasm", "-o old.qasm", "--format qasm3"] {
        let run = sandbox.expect(3, &format!("convert all.json --max-qubits 4 {target}"));
        assert!(run.err.contains("the fewest found is 5") && run.out.is_empty());
    }
    assert!(!sandbox.path("new.qasm").exists() && sandbox.read("old.qasm") == "old");
}

#[cfg(unix)]
#[test]
fn a_limit_that_is_not_reached_does_not_cost_the_search() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, "build eq --bits 3 --timeout 0 -o eq.json");
    sandbox.write("old.qasm", "old");
    for command in [
        "synth eq.json",
        "optimize eq.json",
        "gates eq.json",
        "build eq --bits 3",
    ] {
        for target in ["-o new.qasm", "-o old.qasm", "--format qasm3"] {
            let options = format!("--timeout 0 --max-qubits 7 {target}");
            let run = sandbox.expect_script(3, &format!("TMPDIR=. xag {command} {options}"));
            assert!(run.err.contains("the fewest found is") && run.out.is_empty());
            let kept = run.err.split_once("is kept in ").unwrap().1;
            let kept = kept.split_once(';').unwrap().0;
            sandbox.expect(0, &format!("verify eq.json {kept}"));
        }
    }
    sandbox.write("matrix.txt", "2 2\n1 1\n0 1\n");
    let script = "TMPDIR=. xag linear matrix.txt --max-qubits 3 -o old.qasm";
    assert!(sandbox.expect_script(3, script).err.contains("is kept in"));
    assert!(!sandbox.path("new.qasm").exists() && sandbox.read("old.qasm") == "old");
}

#[cfg(unix)]
#[test]
fn a_batch_goes_on_after_an_oracle_that_misses_the_limit() {
    let sandbox = Sandbox::new();
    let run = sandbox.expect_script(
        3,
        "TMPDIR=none xag synth 0x80 0xe8 --max-qubits 4 -o o.qasm",
    );
    assert!(run.err.contains("of 0x80 is kept") && !run.err.contains("split"));
    assert_table(sandbox.read("o.qasm").trim(), &[0, 0, 0, 1, 0, 1, 1, 1]);
}

#[test]
fn options_that_do_not_fit_are_refused() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, "build add --bits 2 --timeout 0 -o add.v");
    for (arguments, cause) in [
        ("convert add.v --phase -o o.qasm", "this has 2"),
        ("synth --sbox 0,1,3,2 --phase -o o.qasm", "this has 2"),
        (
            "build add --bits 2 --phase -o o.qasm",
            "add: a phase oracle",
        ),
        ("gates add.v --phase -o o.qasm", "add2: a phase oracle"),
        ("convert add.v --max-qubits 9", "for quantum oracles"),
        ("synth 0xe8 --phase --format c", "for quantum oracles"),
        ("synth 0xe8 0x80 --format qasm3", "holds one circuit"),
        ("convert add.v --format qasm3 -o add.v", "would replace"),
        ("optimize add.v -o o.qasm3 --proof p", "does not read"),
    ] {
        let run = sandbox.expect(2, arguments);
        assert!(run.err.contains(cause), "{run:?}");
    }
}

#[test]
fn a_batch_goes_on_after_a_function_that_has_no_phase_oracle() {
    let sandbox = Sandbox::new();
    sandbox.write("batch", "y = a&b; z = a^b\n0x80\n");
    let run = sandbox.expect(2, "synth --file batch --phase --format qasm3");
    assert!(run.err.contains("this has 2"), "{run:?}");
    assert_table(&run.out, &[0, 0, 0, 0, 0, 0, 0, 1]);
}

#[test]
fn a_file_gets_the_same_oracle_as_standard_output() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, "build div --bits 4 --timeout 0 -o div.v");
    sandbox.expect(0, "convert div.v --layered -o div.qasm");
    let shown = sandbox.expect(0, "convert div.v --layered --format qasm");
    assert_eq!(sandbox.read("div.qasm"), shown.out);
}

#[test]
fn a_trade_off_leaves_out_only_the_oracles_that_miss_the_limit() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, "build lt --bits 4 --timeout 0 -o lt.v");
    let run = sandbox.expect(
        3,
        "optimize lt.v --timeout 0 -o lt.qasm --max-qubits 12 --trade-off depths --report report.json",
    );
    assert!(run.err.contains("depth-3.qasm: no oracle"), "{run:?}");
    let table = sandbox.read("depths/trade-off.tsv");
    assert!(table.contains("\t-\n") && table.contains("\tdepth-4.qasm\n"));
    assert!(!sandbox.path("depths/depth-3.qasm").exists());
    assert_eq!(sandbox.read("depths/depth-4.qasm"), sandbox.read("lt.qasm"));
    assert!(sandbox.read("report.json").contains("\"ands\":4"));
}
