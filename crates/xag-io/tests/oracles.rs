//! The text of each oracle is run on all inputs, with both outcomes of each measurement.

mod common;
mod simulator;

use common::{awkward_netlists, random_xag, written};
use simulator::Program;
use xag_core::{Signal, Xag};
use xag_io::{Format, Netlist};
use xag_quantum::{Error, Options, Oracle};

fn text(netlist: &Netlist, format: Format) -> String {
    String::from_utf8(written(netlist, format)).unwrap()
}

fn assert_computes(program: &Program, xag: &Xag) {
    let mut rng = fastrand::Rng::with_seed(1);
    for row in 0..1u64 << xag.inputs() {
        let words = Vec::from_iter((0..xag.inputs()).map(|bit| row >> bit));
        let bits = |words: &[u64]| Vec::from_iter(words.iter().map(|word| word & 1 == 1));
        let y = Vec::from_iter(xag.outputs().iter().map(|_| rng.bool()));
        program.assert_maps(&bits(&words), &y, &bits(&xag.simulate(&words)));
    }
}

/// The unitary and the measuring oracle, once they and their headers are found right.
fn checked(netlist: &Netlist) -> [Program; 2] {
    [Format::Qasm, Format::Qasm3].map(|format| {
        let text = text(netlist, format);
        let program = Program::parse(&text);
        assert_computes(&program, netlist.xag());
        let [inputs, outputs, ancillas] = ["inp", "out", "anc"].map(|it| program.size(it));
        let [toffolis, cnots, measured] = ["ccx", "cx", "measure"].map(|it| program.count(it));
        let qubits = program.qubits;
        let first = format!(
            "// Qubits: {qubits} (inputs {inputs}, outputs {outputs}, ancillas {ancillas}). Toffolis: {toffolis}.\n"
        );
        let second = format!(". CNOTs: {cnots}. Measurements: {measured}.\n");
        assert!(text.contains(&first) && text.contains(&second), "{text}");
        program
    })
}

/// A deep circuit, in which each gate reads a recent one.
fn winding(inputs: usize, gates: usize, outputs: usize, seed: u64) -> Xag {
    let (mut xag, mut rng) = (Xag::new(inputs), fastrand::Rng::with_seed(seed));
    for gate in 0..gates {
        let last = Signal::new(xag.nodes() - 1, rng.bool());
        let other = match rng.bool() {
            true => Signal::new(xag.nodes() - rng.usize(2..=4), rng.bool()),
            false => xag.input(rng.usize(..inputs)),
        };
        match gate % 2 {
            0 => xag.and(last, other),
            _ => xag.xor(last, other),
        };
    }
    (1..=outputs).for_each(|back| xag.add_output(Signal::new(xag.nodes() - back, rng.bool())));
    xag
}

#[test]
fn an_oracle_adds_the_function_to_its_outputs_and_restores_the_rest() {
    let random = (0..100).map(|seed| Netlist::new(random_xag(seed % 6, seed % 50, seed as u64)));
    for netlist in awkward_netlists().into_iter().chain(random) {
        let ([unitary, measuring], ands) = (checked(&netlist), netlist.xag().ands());
        assert!(measuring.count("ccx") <= ands && unitary.count("ccx") <= 2 * ands);
        assert_eq!(unitary.count("measure") + unitary.count("h"), 0);
    }
}

#[test]
fn a_phase_oracle_has_the_exact_sign_and_no_output() {
    let constants = [Signal::FALSE, Signal::TRUE].map(|value| {
        let mut xag = Xag::new(0);
        xag.add_output(value);
        xag
    });
    let random = (0..60).map(|seed| winding(4, seed % 30, 1, seed as u64));
    for xag in random.chain(constants) {
        let netlist = Netlist::new(xag).with_oracle_options(Options::new().with_phase(true));
        assert!(checked(&netlist).iter().all(|it| it.size("out") == 0));
    }
}

#[test]
fn an_oracle_is_right_at_every_limit_down_to_the_least() {
    let circuits = (0..100).map(|seed| winding(4, 50, 1 + seed % 2 * 2, seed as u64));
    let is_deep = |xag: &Xag| Oracle::new(xag, Options::new()).unwrap().ancillas() > 12;
    let circuits = Vec::from_iter(circuits.filter(is_deep).take(8));
    assert!(circuits.iter().any(|xag| xag.outputs().len() == 1));
    assert!(circuits.iter().any(|xag| xag.outputs().len() > 1));
    for xag in circuits {
        let is_phase = xag.outputs().len() == 1;
        let options = |limit| Options::new().with_phase(is_phase).with_max_qubits(limit);
        let Err(Error::TooFewQubits { fewest, .. }) = Oracle::new(&xag, options(Some(0))) else {
            panic!("no oracle has no qubits");
        };
        let within =
            |limit| checked(&Netlist::new(xag.clone()).with_oracle_options(options(limit)));
        let most = within(None)[0].qubits;
        assert!(fewest + 3 < most, "{fewest} of {most}");
        for limit in (fewest..most).step_by(2) {
            assert!(within(Some(limit)).iter().all(|it| it.qubits <= limit));
        }
    }
}

#[test]
fn comments_name_the_qubit_of_each_port() {
    let netlist = Netlist::new(winding(3, 4, 1, 0)).with_input_names(["a[0]", "a[1]", "go"]);
    let text = text(&netlist.with_output_names(["hit"]), Format::Qasm3);
    let lines = "// inp[0] is a[0]\n// inp[1] is a[1]\n// inp[2] is go\n// out[0] is hit\n";
    assert!(text.contains(lines), "{text}");
}

#[test]
fn the_simulator_sees_a_wrong_phase() {
    let xag = winding(4, 12, 1, 3);
    let right = text(&Netlist::new(xag.clone()), Format::Qasm3);
    let (start, rest) = right.split_once("{ cz ").unwrap();
    let wrong = Program::parse(&format!("{start}{{{}", rest.split_once(';').unwrap().1));
    assert!(std::panic::catch_unwind(|| assert_computes(&wrong, &xag)).is_err());
}
