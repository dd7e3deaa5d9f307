//! The walks keep the function, the depth limit and their seed's course.

use std::time::Duration;

use fastrand::Rng;
use xag_core::{Function, Stop, TruthTable};

use crate::samples::{from_anf, function_of, has_inner_inverters, random_circuit};
use crate::xors::XorAnnealer;
use crate::{AndAnnealer, Draw, Patterns};

#[test]
fn both_walks_keep_the_function_and_the_depth() {
    let mut rng = Rng::with_seed(1);
    let (stop, mut improved) = (Stop::never(), 0);
    for seed in 0..400 {
        let start = random_circuit(rng.below(11), rng.below(60), 1 + rng.below(4), &mut rng);
        let function = function_of(&start, &mut rng);
        let max_depth = rng.bool().then(|| start.and_depth());
        let Some(patterns) = Patterns::of(&function) else {
            assert!(function.care().unwrap().is_zero());
            continue;
        };
        let mut walk = AndAnnealer::new(&function, &start, max_depth, seed).unwrap();
        walk.run(300, 0, &stop);
        let plain = start.with_inverters_at_outputs();
        let annealed = XorAnnealer::new(&patterns, &stop)
            .max_depth(max_depth)
            .run(&plain, 300, seed);
        assert!((annealed.ands(), annealed.xors()) <= (plain.ands(), plain.xors()));
        improved +=
            usize::from(annealed.xors() < plain.xors() && walk.best().ands() < plain.ands());
        for result in [walk.best(), annealed] {
            assert!(result.computes(&function) && !has_inner_inverters(&result));
            assert!(result.ands() <= start.ands());
            assert!(max_depth.is_none_or(|limit| result.and_depth() <= limit));
        }
    }
    assert!(improved > 100);
}

#[test]
fn known_optima_are_reached() {
    let present = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2];
    let majority = TruthTable::from_fn(7, |row| row.count_ones() > 3);
    for (function, ands) in [
        (Function::from_sbox(&present, 4).unwrap(), 4),
        (majority.into(), 4),
    ] {
        let mut walk = AndAnnealer::new(&function, &from_anf(&function), None, 0).unwrap();
        walk.run(1_000_000, ands, &Stop::never());
        assert_eq!(walk.best().ands(), ands);
        assert!(walk.best().computes(&function));
    }
}

#[test]
fn a_resumed_walk_goes_the_same_way_and_a_stopped_one_nowhere() {
    let function = Function::from(TruthTable::from_hex("9d3c71e8b2054af6").unwrap());
    let start = from_anf(&function);
    let [mut whole, mut resumed] =
        [(); 2].map(|()| AndAnnealer::new(&function, &start, None, 3).unwrap());
    resumed.run(u64::MAX, 0, &Stop::never().or_after(Duration::ZERO));
    assert_eq!(resumed.best().ands(), start.ands());
    whole.run(3000, 0, &Stop::never());
    (0..3).for_each(|_| resumed.run(1000, 0, &Stop::never()));
    assert_eq!(whole.best(), resumed.best());
}

#[test]
fn too_many_rows_and_too_deep_a_start_are_declined() {
    let and_of =
        |inputs: usize| Function::from(TruthTable::from_fn(inputs, |row| row + 1 == 1 << inputs));
    let accepts = |function: Function, depth| {
        AndAnnealer::new(&function, &from_anf(&function), depth, 0).is_some()
    };
    assert!(accepts(and_of(10), Some(9)));
    assert!(!accepts(and_of(10), Some(8)));
    assert!(!accepts(and_of(11), None));
}
