//! Results are right, keep to their set, and claim no false bound.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use fastrand::Rng;
use xag_core::{Function, Signal, TruthTable, Xag};
use xag_gates::{Cell, CellSet, Circuit, Error, Kind, Minimized, Minimizer};

const COMPLETE_SETS: [&str; 13] = [
    "c",
    "avx2",
    "neon",
    "avx512",
    "xaig",
    "nand",
    "nor",
    "and,xor,xnor",
    "sel,not",
    "and=4,xor,not=0",
    "xaig,sel=2",
    "c,lut3=3",
    "and,not=5",
];
const PRESENT: [u64; 16] = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2];

fn within(set: &str, milliseconds: u64) -> Minimizer<'static> {
    Minimizer::new(set.parse().unwrap()).with_time_limit(Some(Duration::from_millis(milliseconds)))
}

/// Shares no table with the product.
fn value(kind: Kind, [a, b, c]: [u64; 3]) -> u64 {
    match kind {
        Kind::And => a & b,
        Kind::Or => a | b,
        Kind::Xor => a ^ b,
        Kind::Not => !a,
        Kind::AndNot => a & !b,
        Kind::OrNot => a | !b,
        Kind::Nand => !(a & b),
        Kind::Nor => !(a | b),
        Kind::Xnor => !(a ^ b),
        Kind::Select => a & b | !a & c,
        Kind::Lut3(number) => {
            let literal = |word: u64, bit: u8| if bit == 0 { !word } else { word };
            let rows = (0..8).filter(|row| number >> row & 1 == 1);
            rows.fold(0, |any, row| {
                any | literal(a, row & 4) & literal(b, row & 2) & literal(c, row & 1)
            })
        }
        _ => unreachable!(),
    }
}

fn simulate(circuit: &Circuit, inputs: &[u64]) -> Vec<u64> {
    let mut words = [&[0], inputs].concat();
    for cell in circuit.cells() {
        words.push(value(
            cell.kind(),
            [0, 1, 2].map(|at| cell.operands().get(at).map_or(0, |&it| words[it])),
        ));
    }
    let output = |it: &Signal| {
        if it.is_inverted() {
            !words[it.node()]
        } else {
            words[it.node()]
        }
    };
    circuit.outputs().iter().map(output).collect()
}

#[track_caller]
fn assert_keeps_to(set: &str, result: &Minimized) {
    let costs: CellSet = set.parse().unwrap();
    let cost = |cell: &Cell| u64::from(costs.cost(cell.kind()).unwrap());
    assert_eq!(
        result.circuit.cells().iter().map(cost).sum::<u64>(),
        result.cost
    );
    assert!(set.contains("xaig") || !result.circuit.outputs().iter().any(|it| it.is_inverted()));
}

#[track_caller]
fn assert_computes(circuit: &Circuit, function: &Function) {
    let variables = Vec::from_iter(
        (0..function.inputs()).map(|it| TruthTable::variable(function.inputs(), it)),
    );
    let care = function
        .care()
        .cloned()
        .unwrap_or(!&TruthTable::zero(function.inputs()));
    for (index, cared) in care.words().iter().enumerate() {
        let found = simulate(
            circuit,
            &Vec::from_iter(variables.iter().map(|it| it.words()[index])),
        );
        let wanted = function
            .outputs()
            .iter()
            .map(|it| it.words()[index] & cared);
        assert_eq!(
            Vec::from_iter(found.iter().map(|it| it & cared)),
            Vec::from_iter(wanted)
        );
    }
}

fn random_circuit(inputs: usize, gates: usize, outputs: usize, rng: &mut Rng) -> Xag {
    let mut xag = Xag::new(inputs);
    let pick = |xag: &Xag, rng: &mut Rng| {
        let reach = [8, 8, usize::MAX][rng.usize(..3)].min(xag.nodes());
        Signal::new(xag.nodes() - 1 - rng.usize(..reach), rng.bool())
    };
    for _ in 0..gates {
        let (a, b) = (pick(&xag, rng), pick(&xag, rng));
        _ = if rng.bool() {
            xag.and(a, b)
        } else {
            xag.xor(a, b)
        };
    }
    for _ in 0..outputs {
        xag.add_output(pick(&xag, rng));
    }
    xag
}

#[test]
fn tables_of_any_shape_are_computed_in_each_set() {
    let mut rng = Rng::with_seed(0);
    for (round, set) in COMPLETE_SETS.iter().cycle().take(130).enumerate() {
        let inputs = [0, 1, 2, 4, 5, 6, 7, 9, 12, 16][round % 10];
        let circuit = random_circuit(inputs, 25, 1 + round % 4, &mut rng);
        let mut function = Function::new(circuit.truth_tables().unwrap()).unwrap();
        if round % 3 == 0 {
            let share = [0.0, 0.02, 0.5][rng.usize(..3)];
            function = function
                .with_care(TruthTable::from_fn(inputs, |_| rng.f32() < share))
                .unwrap();
        }
        let minimizer = within(set, 20)
            .with_seed(round as u64)
            .with_starts(|_| vec![circuit.clone()]);
        let result = minimizer.run(&function).unwrap();
        assert_computes(&result.circuit, &function);
        assert_keeps_to(set, &result);
    }
}

/// The fewest cells of each function of three inputs, as far as at most `most` give it.
fn fewest_by_search(kinds: &[Kind], most: usize) -> BTreeMap<u8, usize> {
    let wires = BTreeSet::from([0, 0xaa, 0xcc, 0xf0]);
    let mut fewest = BTreeMap::from_iter(wires.iter().map(|&it| (it, 0)));
    let mut circuits = BTreeSet::from([wires]);
    for cells in 1..=most {
        let mut longer = BTreeSet::new();
        for nodes in &circuits {
            for table in one_cell_from(kinds, nodes).difference(nodes) {
                fewest.entry(*table).or_insert(cells);
                longer
                    .extend((cells < most).then(|| nodes.iter().chain([table]).copied().collect()));
            }
        }
        circuits = longer;
    }
    fewest
}

fn one_cell_from(kinds: &[Kind], nodes: &BTreeSet<u8>) -> BTreeSet<u8> {
    let mut is_reached = [false; 256];
    for &kind in kinds {
        let thirds = nodes
            .iter()
            .take(if kind.arity() == 3 { nodes.len() } else { 1 });
        for (&a, &b) in nodes.iter().flat_map(|a| nodes.iter().map(move |b| (a, b))) {
            thirds.clone().for_each(|&c| {
                is_reached[usize::from(value(kind, [a, b, c].map(u64::from)) as u8)] = true
            });
        }
    }
    (0..=u8::MAX)
        .filter(|&it| is_reached[usize::from(it)])
        .collect()
}

fn kinds_of(set: &str) -> Vec<Kind> {
    set.split(',')
        .map(|it| Kind::from_name(it).unwrap())
        .collect()
}

fn of_byte(table: u8) -> Function {
    TruthTable::from_words(3, &[table.into()]).unwrap().into()
}

#[test]
fn the_bound_is_the_true_count_for_short_functions_of_three_inputs() {
    for set in ["and,or,xor,not", "nand", "sel,xnor"] {
        let fewest = fewest_by_search(&kinds_of(set), 4);
        assert!(fewest.values().any(|&it| it >= 3));
        for (&table, &cells) in fewest.iter().step_by(3) {
            let minimizer = Minimizer::new(set.parse().unwrap()).with_time_limit(None);
            let result = minimizer.run(&of_byte(table)).unwrap();
            assert_eq!(
                (result.lower_bound, result.cost),
                (cells as u64, cells as u64),
                "{set} {table:#x}"
            );
        }
    }
}

#[test]
fn a_set_refuses_just_the_functions_that_it_cannot_compute() {
    for set in [
        "and", "or", "and,or", "xor", "xnor", "not", "xor,not", "andn", "and,andn", "and,xor",
        "or,andn", "sel", "orn",
    ] {
        let mut reached = BTreeSet::from([0, 0xaa, 0xcc, 0xf0]);
        for _ in 0..6 {
            reached.extend(one_cell_from(&kinds_of(set), &reached));
        }
        for (table, care) in (0..=u8::MAX)
            .flat_map(|table| [(table, 0xff), (table, 0x7e), (table, 0xb5), (table, 0x50)])
        {
            let function = of_byte(table)
                .with_care(of_byte(care).outputs()[0].clone())
                .unwrap();
            let is_reached = reached.iter().any(|it| (it ^ table) & care == 0);
            match within(set, 0).run(&function) {
                Ok(result) => {
                    assert_computes(&result.circuit, &function);
                    assert_keeps_to(set, &result);
                }
                Err(error) => assert!(
                    matches!(error, Error::Unreachable(0, _)) && !is_reached,
                    "{set} {table:#x} {care:#x}: {error}"
                ),
            }
        }
    }
}

#[test]
fn large_circuits_keep_their_function_and_shrink() {
    let (mut rng, mut saved) = (Rng::with_seed(1), 0);
    for (round, set) in COMPLETE_SETS.iter().cycle().take(26).enumerate() {
        let circuit = random_circuit(10 + round, 20 * round, 70, &mut rng);
        let [mapped, searched] = [0, 60].map(|time| {
            within(set, time)
                .with_seed(round as u64)
                .run_on_circuit(&circuit)
                .unwrap()
        });
        for result in [&mapped, &searched] {
            assert_keeps_to(set, result);
            for _ in 0..16 {
                let inputs = Vec::from_iter((0..circuit.inputs()).map(|_| rng.u64(..)));
                assert_eq!(
                    simulate(&result.circuit, &inputs),
                    circuit.simulate(&inputs)
                );
            }
        }
        saved += mapped.cost - searched.cost;
    }
    assert!(saved > 0);
}

#[test]
fn a_large_circuit_that_the_cells_cannot_make_is_refused() {
    let circuit = random_circuit(20, 100, 5, &mut Rng::with_seed(0));
    assert!(matches!(
        within("and,or", 0).run_on_circuit(&circuit),
        Err(Error::Unmappable(_))
    ));
}

#[test]
fn a_wrong_start_is_left_out_and_a_right_one_is_kept() {
    let present = Function::from_sbox(&PRESENT, 4).unwrap();
    let wrong = random_circuit(4, 3, 4, &mut Rng::with_seed(0));
    let first = within("avx512", 50)
        .with_starts(|_| vec![wrong.clone(), Xag::new(9)])
        .run(&present)
        .unwrap();
    assert_computes(&first.circuit, &present);
    let again = within("avx512", 0)
        .with_start(first.circuit.clone())
        .run(&present)
        .unwrap();
    assert!(again.cost <= first.cost);
    assert_keeps_to(
        "c",
        &within("c", 0)
            .with_start(first.circuit)
            .run(&present)
            .unwrap(),
    );
}

#[test]
fn the_search_ends_by_itself_at_the_published_count_of_gift() {
    let gift =
        Function::from_sbox(&[1, 10, 4, 12, 6, 15, 3, 9, 2, 13, 11, 7, 5, 0, 8, 14], 4).unwrap();
    let result = Minimizer::new(CellSet::default())
        .with_time_limit(None)
        .run(&gift)
        .unwrap();
    assert_eq!(
        (result.cost, result.has_converged, result.is_optimal()),
        (11, true, false)
    );
    assert!(result.circuit.live_values() <= 6);
}

#[test]
fn depth_and_live_values_follow_the_order_of_the_cells() {
    let cell = |kind, operands: &[usize]| Cell::new(kind, operands).unwrap();
    let cells = vec![
        cell(Kind::And, &[1, 2]),
        cell(Kind::Xor, &[1, 2]),
        cell(Kind::Select, &[3, 4, 5]),
    ];
    let outputs = vec![Signal::new(6, false), Signal::new(1, false)];
    let circuit = Circuit::new(3, cells.clone(), outputs.clone()).unwrap();
    assert_eq!((circuit.depth(), circuit.live_values()), (2, 4));
    assert_eq!(
        Circuit::new(2, cells, outputs),
        Err(Error::UndefinedNode(5))
    );
}

#[test]
fn sets_parse_with_names_and_costs() {
    let set: CellSet = "AVX2, sel = 3,not=0".parse().unwrap();
    assert_eq!(
        [Kind::AndNot, Kind::Select, Kind::Not, Kind::Nor].map(|it| set.cost(it)),
        [Some(1), Some(3), Some(0), None]
    );
    let error = |text: &str| text.parse::<CellSet>().unwrap_err();
    assert!(
        ["", "and,", "mux"]
            .map(error)
            .iter()
            .all(|it| matches!(it, Error::UnknownCell(_)))
    );
    assert!(
        ["and=", "and=-1", "and=1.5", "and=1001", "c=2"]
            .map(error)
            .iter()
            .all(|it| matches!(it, Error::BadCost(_)))
    );
    assert_eq!(error("and=1,and=2"), Error::TwoCosts("and"));
}
