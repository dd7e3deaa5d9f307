use xag_core::Stop;
use xag_core::internal::Work;

use super::*;

/// Sums of a few random products, or random tables, perhaps with rows that do not matter.
fn sample(rng: &mut Rng) -> Function {
    let inputs = rng.usize(6..=9);
    let is_dense = rng.u8(..4) == 0;
    let output = |_| {
        let cubes = [(); 6].map(|()| [(); 2].map(|()| rng.usize(..1 << inputs)));
        let is_covered = |row| cubes.iter().any(|[mask, value]| (row ^ value) & mask == 0);
        TruthTable::from_fn(inputs, |row| {
            if is_dense {
                rng.bool()
            } else {
                is_covered(row)
            }
        })
    };
    let function = Function::new((0..3).map(output).collect()).unwrap();
    let (odds, last) = (rng.u8(1..4), rng.usize(..2 << inputs));
    let care = TruthTable::from_fn(inputs, |row| row <= last && rng.u8(..odds) == 0);
    function.with_care(care).unwrap()
}

fn starts(function: &Function, rng: &mut Rng) -> [Xag; 2] {
    let stop = Stop::never();
    let budget = &mut Budget::new(Work::MAX, &stop);
    [
        diagram(function, 4, rng, budget),
        factored_cover(function, rng, budget),
    ]
    .map(Option::unwrap)
}

#[test]
fn starts_and_their_rewirings_compute_the_function() {
    let mut rng = Rng::with_seed(0);
    for seed in 0..60 {
        let function = sample(&mut rng);
        for start in starts(&function, &mut rng) {
            assert!(start.computes(&function));
            let mut rewiring = Rewiring::new(start.clone(), function.care(), seed);
            for _ in 0..3 {
                rewiring.round(&Stop::never());
                assert!(rewiring.best().computes(&function));
                assert!(rewiring.best().ands() <= start.ands());
            }
        }
    }
}

#[test]
fn a_diagram_finds_the_order_of_a_comparison() {
    // With one operand above the other, the diagram has over a hundred ANDs.
    let less = Function::from(TruthTable::from_fn(14, |row| row % 128 < row / 128));
    let [diagram, _] = starts(&less, &mut Rng::with_seed(0));
    assert!(diagram.computes(&less) && diagram.ands() <= 20);
}

#[test]
fn a_cover_is_factored() {
    // Either polarity has 85 cubes.
    let clauses = |row: usize| (0..4).all(|clause| row >> (3 * clause) & 7 != 0);
    let function = Function::from(TruthTable::from_fn(13, |row| {
        clauses(row) == (row >> 12 == 1)
    }));
    let [_, cover] = starts(&function, &mut Rng::with_seed(0));
    assert!(cover.computes(&function) && cover.ands() <= 24);
}

#[test]
fn rows_that_do_not_matter_are_used() {
    let mut rng = Rng::with_seed(0);
    let care = TruthTable::from_fn(10, |row| row >> 8 != 3);
    let noisy = TruthTable::from_fn(10, |row| {
        if care.get(row) {
            row % 8 == 7
        } else {
            rng.bool()
        }
    });
    let function = Function::from(noisy).with_care(care).unwrap();
    assert_eq!(starts(&function, &mut rng).map(|it| it.ands()), [2, 2]);
}

#[test]
fn a_start_ends_with_its_budget() {
    let (mut rng, stop) = (Rng::with_seed(0), Stop::never());
    let function = Function::from(TruthTable::from_fn(12, |_| rng.bool()));
    let budget = || Budget::new(Work(10_000), &stop);
    assert!(diagram(&function, 1, &mut rng, &mut budget()).is_none());
    assert!(factored_cover(&function, &mut rng, &mut budget()).is_none());
}
