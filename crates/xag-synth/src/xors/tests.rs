//! Results are right, and claims of minimality agree with brute force.

use std::collections::BTreeSet;
use std::time::Duration;

use fastrand::Rng;
use xag_core::{AbstractXag, BitVector, Function, Stop, TruthTable, Xag};
use xag_encode::{ClauseSink, Cnf, Lit};
use xag_solvers::{Answer, Batsat, Error, Limits, Solver};

use super::{
    Effort, Minimized, Start, bound, cost, exact, exhaustive, minimize, shortest_linear_parts,
};
use xag_search::Draw;
use xag_search::samples::{from_anf, function_of, has_inner_inverters, random_circuit};

fn start(circuit: &Xag, max_depth: Option<usize>) -> Start<'_> {
    Start {
        circuit,
        max_depth,
        min_ands: 0,
    }
}

fn run(function: &Function, circuit: &Xag, effort: Effort, max_depth: Option<usize>) -> Minimized {
    minimize(
        function,
        start(circuit, max_depth),
        effort,
        0,
        &Batsat::new,
        &Stop::never(),
    )
}

/// Whether `ands` ANDs and `xors` XORs suffice, by trying every set of nodes.
fn suffice(function: &Function, ands: usize, xors: usize, max_depth: usize) -> bool {
    let care = function
        .care()
        .map_or((1 << (1 << function.inputs())) - 1, |care| care.words()[0]);
    let inputs = (0..function.inputs()).map(|input| TruthTable::variable(function.inputs(), input));
    let nodes: BTreeSet<_> = inputs
        .map(|input| (input.words()[0] & care, 0))
        .chain([(0, 0)])
        .collect();
    let mut level = BTreeSet::from([(nodes, ands, xors)]);
    while !level.is_empty() {
        let mut next = BTreeSet::new();
        for (nodes, ands, xors) in level {
            let has = |table: u64| nodes.iter().any(|node| node.0 == table & care);
            let mut outputs = function.outputs().iter().map(|output| output.words()[0]);
            if outputs.all(|output| has(output) || has(!output)) {
                return true;
            }
            for (a, b) in nodes
                .iter()
                .flat_map(|a| nodes.range(..a).map(move |b| (a, b)))
            {
                let depth = a.1.max(b.1);
                let and = ands
                    .checked_sub(1)
                    .map(|ands| ((a.0 & b.0, depth + 1), ands, xors));
                let xor = xors
                    .checked_sub(1)
                    .map(|xors| ((a.0 ^ b.0, depth), ands, xors));
                for (node, ands, xors) in and.into_iter().chain(xor) {
                    if node.1 <= max_depth
                        && !nodes.iter().any(|old| old.0 == node.0 && old.1 <= node.1)
                    {
                        next.insert((nodes.iter().copied().chain([node]).collect(), ands, xors));
                    }
                }
            }
        }
        level = next;
    }
    false
}

#[test]
fn proofs_agree_with_brute_force() {
    let mut rng = Rng::with_seed(2);
    let (mut checked, mut improved) = (0, 0);
    while checked < 150 {
        let start = random_circuit(
            2 + rng.below(3),
            3 + rng.below(8),
            1 + rng.below(3),
            &mut rng,
        );
        let start = start.with_inverters_at_outputs();
        if !(3..=7).contains(&start.gates().len()) {
            continue;
        }
        let function = function_of(&start, &mut rng);
        let max_depth = rng.bool().then(|| start.and_depth());
        // The solver alone must get down to the minimum, with no annealing to hide a gap.
        let mut circuit = start.clone();
        let min_gates = bound::min_gates(&function);
        assert!(exact::settle(
            &function,
            &mut circuit,
            min_gates,
            max_depth,
            &Batsat::new,
            &Stop::never()
        ));
        assert!(circuit.computes(&function) && circuit.ands() <= start.ands());
        assert!(min_gates <= circuit.gates().len());
        let limit = max_depth.unwrap_or(usize::MAX);
        assert!(circuit.and_depth() <= limit);
        if (1..=5).contains(&circuit.gates().len()) && circuit.xors() > 0 {
            assert!(suffice(&function, circuit.ands(), circuit.xors(), limit));
            assert!(
                !suffice(&function, circuit.ands(), circuit.xors() - 1, limit),
                "{function:?}"
            );
            checked += 1;
            improved += usize::from(circuit.xors() < start.xors());
        }
    }
    assert!(improved > 25);
}

#[test]
fn the_exhaustive_search_agrees_with_the_solver() {
    let (mut rng, stop) = (Rng::with_seed(5), Stop::never());
    let synthesizer = crate::Synthesizer::new().with_xor_effort(Effort::None);
    let (mut checked, mut improved) = ([0; 5], 0);
    while checked.iter().sum::<usize>() < 120 {
        let planted = random_circuit(3 + rng.below(3), 5 + rng.below(8), 1, &mut rng);
        let function = Function::new(planted.truth_tables().unwrap()).unwrap();
        let fewest_ands = synthesizer.run(&function).unwrap();
        let (mut found, ands) = (fewest_ands.circuit.clone(), fewest_ands.circuit.ands());
        let quota = [0, 20, 50, 47, 3][ands];
        if checked[ands] == quota || found.xors() > 8 {
            continue;
        }
        assert!(fewest_ands.is_optimal() && exhaustive::settle(&function, &mut found, &stop));
        assert!(found.computes(&function) && found.ands() == ands && !has_inner_inverters(&found));
        let (mut confirmed, min_gates) = (found.clone(), bound::min_gates(&function));
        let is_proved = exact::settle(
            &function,
            &mut confirmed,
            min_gates,
            None,
            &Batsat::new,
            &stop,
        );
        assert_eq!(cost(&confirmed), cost(&found), "{function:?}");
        checked[ands] += usize::from(is_proved);
        improved += usize::from(found.xors() < fewest_ands.circuit.xors());
    }
    assert!(improved > 5, "{improved}");
}

#[test]
fn a_stopped_exhaustive_search_proves_nothing() {
    let majority = Function::from(TruthTable::from_hex("e8").unwrap());
    let mut circuit = crate::Synthesizer::new().run(&majority).unwrap().circuit;
    let due = Stop::never().or_after(Duration::ZERO);
    assert!(!exhaustive::settle(&majority, &mut circuit, &due));
}

/// Gives the same answer to everything.
struct Stuck(Cnf, Result<Answer, Error>);

impl ClauseSink for Stuck {
    fn new_variable(&mut self) -> Lit {
        self.0.new_variable()
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        self.0.add_clause(clause);
    }
}

impl Solver for Stuck {
    fn solve(&mut self, _: &[Lit], _: &Limits) -> Result<Answer, Error> {
        self.1.clone()
    }
}

#[test]
fn a_limit_or_a_failure_proves_nothing() {
    let majority = Function::from(TruthTable::from_hex("e8").unwrap());
    let starts = [from_anf(&majority)];
    let proved = run(&majority, &starts[0], Effort::Best, None);
    assert_eq!(
        (cost(&proved.circuit), proved.xors_are_minimal),
        ((1, 3), true)
    );
    for answer in [Ok(Answer::Unknown), Err(Error::new("stuck", "it broke"))] {
        let backend = || Stuck(Cnf::new(), answer.clone());
        let result = minimize(
            &majority,
            start(&starts[0], None),
            Effort::Best,
            0,
            &backend,
            &Stop::never(),
        );
        assert_eq!(
            (cost(&result.circuit), result.xors_are_minimal),
            ((1, 3), false)
        );
    }
    let due = Stop::never().or_after(Duration::ZERO);
    let stopped = minimize(
        &majority,
        start(&starts[0], None),
        Effort::Best,
        0,
        &Batsat::new,
        &due,
    );
    assert!(stopped.circuit.computes(&majority) && !stopped.xors_are_minimal);
}

#[test]
fn results_are_right_and_no_worse_at_every_size() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..60 {
        let start = random_circuit(rng.below(14), rng.below(80), 1 + rng.below(5), &mut rng);
        let function = function_of(&start, &mut rng);
        let max_depth = rng.bool().then(|| start.and_depth());
        let [plain, quick] = [Effort::None, Effort::Quick]
            .map(|effort| run(&function, &start, effort, max_depth).circuit);
        assert!(plain.ands() <= start.ands() && cost(&quick) <= cost(&plain));
        for circuit in [plain, quick] {
            assert!(circuit.computes(&function) && !has_inner_inverters(&circuit));
            assert!(max_depth.is_none_or(|limit| circuit.and_depth() <= limit));
        }
    }
}

#[test]
fn the_thread_count_changes_nothing() {
    let function = Function::from(TruthTable::from_hex("e8").unwrap());
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| run(&function, &from_anf(&function), Effort::Best, None).circuit)
    });
    assert_eq!(one, three);
    assert!(one.gates().len() > bound::min_gates(&function));
}

fn shortest(circuit: &AbstractXag, cancellation_free: bool) -> Xag {
    let result = shortest_linear_parts(
        circuit,
        cancellation_free,
        5000,
        &Batsat::new,
        &Stop::never(),
    )
    .unwrap();
    assert_eq!(result.truth_tables(), circuit.to_xag().truth_tables());
    result
}

#[test]
fn cancellation_can_be_forbidden() {
    // The example of Boyar, Matthews and Peralta.
    let mut circuit = AbstractXag::new(4);
    for row in [0b0011, 0b0111, 0b1111, 0b1110] {
        circuit.add_output(BitVector::from_words(&[row]), false);
    }
    assert_eq!(
        [false, true].map(|free| shortest(&circuit, free).xors()),
        [4, 5]
    );
}

#[test]
fn shortest_linear_parts_keep_the_function_and_the_ands() {
    let mut rng = Rng::with_seed(4);
    let mut saved = 0;
    for _ in 0..60 {
        let circuit = AbstractXag::from(&random_circuit(4, 12, 3, &mut rng).simplified());
        let (plain, short) = (circuit.to_xag(), shortest(&circuit, rng.bool()));
        assert!(short.ands() <= plain.ands() && short.xors() <= plain.xors());
        saved += plain.xors() - short.xors();
    }
    assert!(saved > 0);
}
