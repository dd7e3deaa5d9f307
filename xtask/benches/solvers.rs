//! The solvers side by side, in a small table: `cargo bench --bench solvers`.

use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode};
use xag_core::Function;
use xag_synth::xors::Effort;
use xag_synth::{Encoding, Engine, Synthesizer};

const SAMPLES: usize = 10;

/// The mean seconds for a whole set. Each sample is a tenth of it, so the spread is no noise.
fn measure(
    criterion: &mut Criterion,
    name: &str,
    synthesizer: &Synthesizer,
    set: &[Function],
) -> Option<f64> {
    let (mut samples, mut iterations) = (Vec::new(), 0);
    let mut group = criterion.benchmark_group("solvers");
    let at_once = Duration::from_nanos(1);
    group.sampling_mode(SamplingMode::Flat).sample_size(SAMPLES);
    group.warm_up_time(at_once).measurement_time(at_once);
    group.bench_function(name, |bencher| {
        bencher.iter_custom(|count| {
            let start = Instant::now();
            for _ in 0..count {
                for function in set.iter().skip(iterations % SAMPLES).step_by(SAMPLES) {
                    assert!(
                        synthesizer
                            .run(function)
                            .expect("the solver works")
                            .is_optimal()
                    );
                }
                iterations += 1;
            }
            samples.push(start.elapsed().as_secs_f64() / count as f64);
            start.elapsed().max(at_once) * SAMPLES as u32
        });
    });
    group.finish();
    Some(samples.last_chunk::<SAMPLES>()?.iter().sum())
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let [(_, affine4), (_, affine5), _] = xtask::paper_sets();
    let sboxes = xtask::sboxes().map(|(.., function)| function);
    let sboxes: Vec<Function> = sboxes.filter(|function| function.inputs() <= 4).collect();
    let tasks = [
        ("affine4, the paper's encoding", Encoding::Paper, affine4),
        ("affine5, tuned encoding", Encoding::Tuned, affine5),
        (
            "S-boxes of 3 and 4 bits, tuned encoding",
            Encoding::Tuned,
            sboxes,
        ),
    ];
    let backends = xtask::backends();
    let names: Vec<&str> = backends.iter().map(|(name, _)| *name).collect();
    let mut table = format!(
        "| seconds for | {} |\n|---|{}",
        names.join(" | "),
        "--:|".repeat(names.len())
    );
    for (task, encoding, set) in tasks {
        let times = backends.iter().map(|(solver, backend)| {
            let synthesizer = Synthesizer::new()
                .with_engine(Engine::Sat)
                .with_encoding(encoding)
                .with_backend(backend.clone())
                .with_xor_effort(Effort::None)
                .with_time_limit(None)
                .with_threads(1);
            measure(
                &mut criterion,
                &format!("{task}/{solver}"),
                &synthesizer,
                &set,
            )
        });
        let times: Vec<Option<f64>> = times.collect();
        let least = times
            .iter()
            .flatten()
            .fold(f64::INFINITY, |least, &it| it.min(least));
        let cell = |time: &Option<f64>| {
            time.map_or("".into(), |it| format!("{it:.3} ({:.1}×)", it / least))
        };
        table += &format!(
            "\n| {task} | {} |",
            Vec::from_iter(times.iter().map(cell)).join(" | ")
        );
    }
    criterion.final_summary();
    println!("{table}");
}
