//! Simulation, and the conversions that must keep a circuit's function.

use fastrand::Rng;
use xag_core::{AbstractXag, Error, Function, Gate, Signal, TruthTable, Xag};

fn random_circuit(rng: &mut Rng, inputs: usize) -> Xag {
    let mut xag = Xag::new(inputs);
    for _ in 0..rng.usize(..40) {
        let [a, b] = [(); 2].map(|()| Signal::new(rng.usize(..xag.nodes()), rng.bool()));
        xag.add_gate(if rng.bool() {
            Gate::And(a, b)
        } else {
            Gate::Xor(a, b)
        });
    }
    (0..3).for_each(|_| xag.add_output(Signal::new(rng.usize(..xag.nodes()), rng.bool())));
    xag
}

#[test]
fn conversions_keep_the_function_and_add_no_and() {
    let mut rng = Rng::with_seed(1);
    for round in 0..600 {
        let xag = random_circuit(&mut rng, round % 11);
        let function = Function::new(xag.truth_tables().unwrap()).unwrap();
        let plain = [
            xag.with_inverters_at_outputs(),
            AbstractXag::from(&xag).to_xag(),
        ];
        for copy in plain.iter().chain([&xag.simplified()]) {
            assert!(copy.computes(&function));
            assert!(copy.ands() <= xag.ands() && copy.and_depth() <= xag.and_depth());
        }
        let mut fanins = plain
            .iter()
            .flat_map(Xag::gates)
            .flat_map(|gate| gate.fanins());
        assert!(!fanins.any(Signal::is_inverted));
    }
}

#[test]
fn tables_agree_with_plain_simulation_on_every_row() {
    let mut rng = Rng::with_seed(2);
    for round in 0..340 {
        let inputs = round % 17;
        let xag = random_circuit(&mut rng, inputs);
        let variables: Vec<_> = (0..inputs)
            .map(|index| TruthTable::variable(inputs, index))
            .collect();
        let tables = xag.truth_tables().unwrap();
        for word in 0..tables[0].words().len() {
            let patterns: Vec<u64> = variables.iter().map(|table| table.words()[word]).collect();
            let rows = u64::MAX >> (64 - tables[0].rows().min(64));
            for (found, table) in xag.simulate(&patterns).iter().zip(&tables) {
                assert_eq!(found & rows, table.words()[word]);
            }
        }
    }
}

#[test]
fn only_rows_that_matter_are_compared() {
    let mut xag = Xag::new(2);
    xag.add_output(xag.input(0));
    let and = Function::from(TruthTable::from_hex("8").unwrap());
    assert!(!xag.computes(&and));
    assert!(xag.computes(&and.with_care(TruthTable::from_hex("d").unwrap()).unwrap()));
}

#[test]
fn tables_follow_the_usual_bit_order() {
    let majority = TruthTable::from_hex("0xE8").unwrap();
    assert_eq!(
        majority.anf().ones().collect::<Vec<_>>(),
        [0b011, 0b101, 0b110]
    );
    assert_eq!(
        (majority.degree(), majority.to_string().as_str()),
        (2, "0xe8")
    );
    let sbox = Function::from_sbox(&[0, 1, 2, 3], 2).unwrap();
    assert_eq!(
        sbox.outputs(),
        [TruthTable::variable(2, 0), TruthTable::variable(2, 1)]
    );
    assert_eq!(
        Function::from_sbox(&[0, 4], 2),
        Err(Error::EntryTooWide(4, 2))
    );
    assert_eq!(TruthTable::from_hex("abc"), Err(Error::RowCount(12)));
}
