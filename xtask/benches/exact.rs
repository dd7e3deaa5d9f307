//! Refutations that no table has: S-boxes of five and six bits, care sets and depth limits.

use std::time::Duration;

use criterion::{Criterion, SamplingMode};
use xag_core::{Function, TruthTable};
use xag_synth::xors::Effort;
use xag_synth::{Engine, Shard, Synthesizer, Verdict};

/// An S-box, its outputs and rows that matter, the depth limit, and the ANDs that are too few.
type Case = (&'static str, [usize; 2], Option<usize>, usize);

const SPAN_CASES: [Case; 8] = [
    ("PRIMATEs_inv", [5, 32], None, 7),
    ("DES_S4", [4, 64], None, 6),
    ("SPEEDY", [6, 64], None, 8),
    ("DES_S1", [4, 40], None, 6),
    ("SC2000_6", [1, 56], None, 4),
    ("PRIMATEs_inv", [5, 32], Some(2), 7),
    ("PRIMATEs_inv", [2, 32], Some(2), 4),
    ("DES_S4", [4, 64], Some(3), 6),
];
const SAT_CASES: [Case; 4] = [
    ("SPEEDY", [1, 56], None, 3),
    ("PRIMATEs_inv", [2, 28], None, 3),
    ("ICEPOLE", [2, 32], None, 3),
    ("ICEPOLE", [2, 32], Some(2), 3),
];

fn function_of(name: &str, [outputs, rows]: [usize; 2]) -> Function {
    let sbox = xtask::sboxes().find(|(other, ..)| *other == name);
    let (.., sbox) = sbox.expect("the list has this S-box");
    let care = TruthTable::from_fn(sbox.inputs(), |row| row < rows);
    let function = Function::new(sbox.outputs()[..outputs].to_vec());
    (function.and_then(|it| it.with_care(care))).expect("the tables have the same inputs")
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    for (engine, cases) in [
        (Engine::Span, &SPAN_CASES[..]),
        (Engine::Sat, &SAT_CASES[..]),
    ] {
        let mut group = criterion.benchmark_group(format!("exact/{engine:?}"));
        group.sampling_mode(SamplingMode::Flat).sample_size(10);
        group.warm_up_time(Duration::from_millis(100));
        for &(name, shape @ [outputs, rows], depth, ands) in cases {
            let function = function_of(name, shape);
            let synthesizer = Synthesizer::new()
                .with_engine(engine)
                .with_max_and_depth(depth)
                .with_xor_effort(Effort::None)
                .with_threads(1);
            let refute = || {
                let decision = synthesizer.decide(&function, ands, Shard::WHOLE);
                assert!(decision.is_ok_and(|it| matches!(it.verdict, Verdict::Refuted(_))));
            };
            let id =
                format!("{name}, {outputs} outputs, {rows} rows, depth {depth:?}, {ands} ANDs");
            group.bench_function(id, |bencher| bencher.iter(refute));
        }
        group.finish();
    }
    criterion.final_summary();
}
