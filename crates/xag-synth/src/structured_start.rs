//! The first circuit from a table's structure: when to look, for how long, and how parts are solved.

use std::time::Duration;

use xag_core::internal::{TimeShare, Work};
use xag_core::{Function, Stop, Xag};
use xag_search::fewest_xors;

use crate::effort::Effort;
use crate::exact::Engine;
use crate::outcome::{Error, Synthesis};
use crate::reduce::Reduction;
use crate::settings::Settings;
use crate::shallow_start;
use crate::structure::{Look, Structure};

/// Smaller functions are searched faster than they are taken apart.
const MIN_INPUTS: usize = 6;
/// The nanoseconds without a gain after which the search for a part ends.
const PATIENCE_FOR_A_PART: Work = Work(100_000_000);
/// A search with less patience than this skips the steps that take seconds.
const MIN_PATIENCE: Work = Work(500_000_000);
/// Of the time that is left, the shares for a table that shows no structure, for one that does,
/// and then for its XORs.
const SHARE_TO_LOOK: f64 = 0.1;
const SHARE_ONCE_FOUND: f64 = 0.5;
const SHARE_FOR_XORS: f64 = 0.3;
/// No search makes up for a structure that was missed. So the first two shares grow to these times,
/// by which nearly every look has ended, up to those of a look alone.
const LEAST_TIMES: [Duration; 2] = [Duration::from_secs(2), Duration::from_secs(4)];
const SHARES_ALONE: [f64; 2] = [1.0, 0.7];
/// The search for the layers of a power map ends after so much work.
const WORK_FOR_LAYERS: Work = Work(10_000_000_000);

/// Looks for structure under these settings. `minimise` is the whole way of a function.
pub(crate) struct Finder<'a> {
    pub(crate) settings: &'a Settings,
    pub(crate) minimise: fn(&Settings, &Function, &Stop) -> Result<Synthesis, Error>,
    pub(crate) stop: &'a Stop,
}

impl Finder<'_> {
    /// The look alone, which may take all the time but some for the parts.
    pub(crate) fn structure(&self, function: &Function) -> Option<Structure> {
        self.find(function, None, SHARES_ALONE, Work::ZERO)
    }

    /// A description and a circuit for the core, with at most `most` ANDs. Without structure the
    /// first circuit has `generic`.
    pub(crate) fn start(
        &self,
        function: &Function,
        reduction: &Reduction,
        [most, generic]: [usize; 2],
    ) -> Option<(String, Xag)> {
        let settings = self.settings;
        let core = reduction.core.as_ref()?;
        if settings.engine() != Engine::Auto || settings.is_part || core.inputs() < MIN_INPUTS {
            return None;
        }
        // A permutation stays one only with all its outputs.
        let is_square = function.inputs() == function.outputs().len();
        let subject = if is_square { function } else { core };
        let limit = settings.max_depth.unwrap_or(usize::MAX);
        let mut best: Option<(String, Xag)> = None;
        for part_depth in [None, Some(3), Some(2)] {
            let found = self.find(subject, part_depth, self.shares(), self.work_for_layers());
            let Some((description, circuit)) =
                found.and_then(|it| Some((it.description, it.circuit?)))
            else {
                break;
            };
            let circuit = match is_square {
                true => reduction.lower(&circuit),
                false => circuit.with_inverters_at_outputs(),
            };
            let too_many = best.as_ref().map_or(most + 1, |(_, best)| best.ands());
            let stop = self.stop.for_share(SHARE_TO_LOOK);
            let lowered =
                shallow_start::lowered(&circuit, core, [limit, too_many], settings.seed, &stop);
            best = lowered.map(|lowered| (description, lowered)).or(best);
            if circuit.and_depth() <= limit || circuit.ands() >= too_many {
                break;
            }
        }
        let (description, mut circuit) = best?;
        // So far ahead, the search for ANDs is likely to end with this very circuit.
        if self.cares_for_xors() && 4 * circuit.ands() <= 3 * generic {
            circuit = self.with_fewer_xors(core, circuit);
        }
        Some((description, circuit))
    }

    fn find(
        &self,
        function: &Function,
        part_depth: Option<usize>,
        shares: [f64; 2],
        for_layers: Work,
    ) -> Option<Structure> {
        let for_parts = Settings {
            without_table: self.settings.without_table,
            seed: self.settings.seed,
            threads: Some(1),
            max_depth: part_depth,
            xor_effort: Effort::None,
            is_part: true,
            known: self.settings.known.clone(),
            patience: Some(PATIENCE_FOR_A_PART),
            ..Settings::default()
        };
        let solve = |part: &Function| {
            let synthesis = (self.minimise)(&for_parts, part, self.stop);
            Some(synthesis.ok()?.circuit)
        };
        let [stop, stop_once_found] = shares.map(|share| self.stop.for_share(share));
        let look = Look {
            solve: &solve,
            known: &self.settings.known,
            seed: self.settings.seed,
            for_boxes: self.is_patient(),
            for_xors: self.cares_for_xors(),
            for_layers,
            stop,
            stop_once_found,
            stop_for_good: self.stop,
        };
        look.at(function)
    }

    fn with_fewer_xors(&self, core: &Function, circuit: Xag) -> Xag {
        let Settings {
            max_depth, seed, ..
        } = *self.settings;
        let stop = self.stop.for_share(SHARE_FOR_XORS);
        let search = |circuit: Xag, is_thorough| {
            fewest_xors(core, &[circuit], is_thorough, max_depth, 0, seed, &stop)
        };
        [false, true].into_iter().fold(circuit, search)
    }

    fn shares(&self) -> [f64; 2] {
        let usual = [SHARE_TO_LOOK, SHARE_ONCE_FOUND];
        let Some(left) = (self.stop.time_left()).filter(|_| self.settings.patience.is_none())
        else {
            return usual;
        };
        let least = |it: usize| LEAST_TIMES[it].div_duration_f64(left).min(SHARES_ALONE[it]);
        [0, 1].map(|it| usual[it].max(least(it)))
    }

    /// Under a depth limit the time is better spent on lowering.
    fn work_for_layers(&self) -> Work {
        let patience = self.settings.patience.unwrap_or(Work::MAX);
        let is_wanted = self.is_patient() && self.settings.max_depth.is_none();
        (patience * 2).min(WORK_FOR_LAYERS) * u64::from(is_wanted)
    }

    fn is_patient(&self) -> bool {
        (self.settings.patience).is_none_or(|patience| patience >= MIN_PATIENCE)
    }

    fn cares_for_xors(&self) -> bool {
        self.settings.xor_effort != Effort::None && self.is_patient()
    }
}
