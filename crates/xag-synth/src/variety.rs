//! Circuits of many shapes for one function, as starts for a search that counts all gates.

use fastrand::Rng;
use rayon::prelude::*;
use xag_core::internal::Work;
use xag_core::{Function, Stop, Xag};
use xag_search::fewest_xors;

use crate::effort::Effort;
use crate::pipeline;
use crate::settings::Settings;
use crate::structure::Power;
use crate::wide::{self, Budget};

/// The work of the search for few ANDs, for each input squared.
const WORK_PER_SQUARE: Work = Work(1_000_000);
const WORK_FOR_A_WIDE_START: Work = Work(500_000_000);
/// With fewer inputs, random expansions reach all that diagrams, covers and structure would.
const MIN_INPUTS: usize = 7;
const WIDE_STARTS: usize = 8;
/// The circuits for a power map, each in bases of its own.
const TOWERS: usize = 24;
/// The XORs of a larger circuit are left as they are.
const MAX_GATES_TO_TRIM: usize = 2000;

#[derive(Clone, Copy)]
enum Shape {
    /// By algebra alone.
    Constructed,
    FewAnds,
    Structured,
    Tower,
    Diagram,
    Cover,
}

/// There is at least one, even if `stop` is due. It uses all threads of rayon's current pool.
pub fn varied_circuits(function: &Function, seed: u64, stop: &Stop) -> Vec<Xag> {
    let is_wide = function.inputs() >= MIN_INPUTS;
    let power = is_wide.then(|| Power::recognise(function, stop)).flatten();
    let mut shapes = vec![Shape::Constructed];
    if power.is_some() {
        shapes.extend([Shape::Tower; TOWERS]);
    } else if is_wide {
        shapes.extend([
            Shape::Diagram,
            Shape::Cover,
            Shape::Structured,
            Shape::FewAnds,
        ]);
        shapes.extend([[Shape::Diagram, Shape::Cover]; WIDE_STARTS / 2 - 1].as_flattened());
    } else {
        shapes.push(Shape::FewAnds);
    }
    let circuit = |(index, &shape): (usize, &Shape)| {
        let mut rng = Rng::with_seed(seed.wrapping_add(index as u64));
        let wanted = index == 0 || !stop.is_due();
        let circuit =
            wanted.then(|| of_shape(shape, function, power.as_ref(), &mut rng, stop))??;
        let is_sums = !matches!(shape, Shape::Diagram | Shape::Cover);
        Some(
            match is_sums && circuit.gates().len() <= MAX_GATES_TO_TRIM {
                true => (
                    index,
                    fewest_xors(
                        function,
                        &[circuit.with_inverters_at_outputs()],
                        false,
                        None,
                        0,
                        rng.u64(..),
                        stop,
                    ),
                ),
                false => (index, circuit),
            },
        )
    };
    // A bridge hands them out in order, so that time runs out on the last ones.
    let mut circuits: Vec<_> = shapes
        .iter()
        .enumerate()
        .par_bridge()
        .filter_map(circuit)
        .collect();
    circuits.sort_by_key(|it| it.0);
    circuits.into_iter().map(|it| it.1).collect()
}

fn of_shape(
    shape: Shape,
    function: &Function,
    power: Option<&Power>,
    rng: &mut Rng,
    stop: &Stop,
) -> Option<Xag> {
    let settings = Settings {
        seed: rng.u64(..),
        threads: Some(1),
        xor_effort: Effort::None,
        ..Settings::default()
    };
    let searched = |function: &Function, work: Work| {
        let settings = Settings {
            is_part: true,
            budget: Some(work),
            patience: Some(work),
            ..settings.clone()
        };
        Some(pipeline::minimise(&settings, function, stop).ok()?.circuit)
    };
    let with_few_ands = |function: &Function| {
        searched(
            function,
            WORK_PER_SQUARE * (function.inputs() as u64).pow(2),
        )
    };
    let mut budget = Budget::new(WORK_FOR_A_WIDE_START, stop);
    match shape {
        Shape::Constructed => searched(function, Work::ZERO),
        Shape::FewAnds => with_few_ands(function),
        Shape::Structured => {
            pipeline::finder(&settings, stop)
                .structure(function)?
                .circuit
        }
        Shape::Tower => power?.circuit_for_gates(&with_few_ands, rng, stop),
        Shape::Diagram => wide::diagram(function, 4, rng, &mut budget),
        Shape::Cover => wide::factored_cover(function, rng, &mut budget),
    }
}
