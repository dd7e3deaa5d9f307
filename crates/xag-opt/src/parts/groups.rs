//! Sorts parts into groups that are one function up to affine maps.

use rustc_hash::FxHashMap;
use xag_check::internal::Proved;
use xag_core::affine::essential_forms;
use xag_core::internal::Work;
use xag_core::{Function, Stop, TruthTable, Xag};
use xag_search::Parts;
use xag_synth::KnownCircuit;
use xag_synth::internal::{Fit, Wiring, best_known, fingerprint, fit};

use crate::run::cost;

/// The work without a gain after which the search for a group ends, for each AND in all its copies and at most.
const PATIENCE_PER_AND: Work = Work(50_000_000);
const MAX_PATIENCE: Work = Work(20_000_000_000);
/// Windows do for a group with fewer ANDs in all, unless it is a tenth of the circuit.
const MIN_GROUP_ANDS: usize = 96;
const MIN_GROUP_DIVISOR: usize = 10;
/// A part is compared with so many groups at most, and only if that takes less than this for each AND.
const MAX_COMPARISONS: usize = 32;
const MAX_WORK_PER_AND: Work = Work(300_000);
/// A comparison takes about this for each pair of rows.
const WORK_PER_PAIR: Work = Work(8);

/// Parts that one circuit serves.
pub(super) struct Group {
    tables: Vec<TruthTable>,
    fingerprint: u64,
    /// Its outputs and inputs add up to the tables.
    pub(super) best: Xag,
    /// How many the last look found.
    pub(super) copies: usize,
}

/// A part's group, and how the group's circuit reads the part's inputs.
pub(super) struct Member {
    group: usize,
    wiring: Wiring,
}

#[derive(Default)]
pub(super) struct Groups {
    pub(super) all: Vec<Group>,
    by_tables: FxHashMap<Vec<TruthTable>, Member>,
    /// Whether the clock ended a comparison. There are no more after that.
    pub(super) gave_up_comparing: bool,
    /// All that sorting has taken so far.
    pub(super) work: Work,
}

impl Group {
    pub(super) fn of(circuit: Xag) -> Self {
        let tables = tables_of(&circuit);
        Self {
            fingerprint: fingerprint(&tables),
            tables,
            best: circuit,
            copies: 0,
        }
    }

    /// Takes a known circuit, if one fits and is smaller.
    pub(super) fn try_known(
        &mut self,
        known: &[KnownCircuit],
        max_depth: Option<usize>,
        stop: &Stop,
    ) {
        let function = Function::new(self.tables.clone()).ok();
        let fitted = function.and_then(|it| best_known(known, &it, max_depth, stop));
        if let Some(circuit) = fitted {
            self.offer(circuit, max_depth);
        }
    }

    /// Takes `circuit` if it is nearer to `max_depth`, or else cheaper.
    pub(super) fn offer(&mut self, circuit: Xag, max_depth: Option<usize>) {
        let excess = |xag: &Xag| max_depth.map(|limit| xag.and_depth().max(limit));
        let rank = |xag: &Xag| (excess(xag), cost(xag));
        if rank(&circuit) < rank(&self.best) {
            self.best = circuit;
        }
        let (best, copies) = (&self.best, self.copies);
        let (inputs, outputs) = (best.inputs(), best.outputs().len());
        let (ands, xors) = (best.ands(), best.xors());
        tracing::debug!(inputs, outputs, copies, ands, xors, "solved a part");
    }

    pub(super) fn patience(&self) -> Work {
        (PATIENCE_PER_AND * self.ands() as u64).min(MAX_PATIENCE)
    }

    /// In all its copies.
    pub(super) fn ands(&self) -> usize {
        self.copies * self.best.ands()
    }
}

impl Groups {
    /// Puts each part into a group. One with fewer ANDs than its group's circuit takes the place of
    /// that, if it is no deeper or `any_depth` will do.
    pub(super) fn sort(&mut self, parts: &Parts, any_depth: bool, stop: &Stop) -> Vec<Member> {
        self.all.iter_mut().for_each(|group| group.copies = 0);
        let member_for = |part: &Xag| {
            let (forms, core, tables) = on_essential_forms(part);
            self.work += Work((part.nodes() * (100 + (1 << part.inputs()) / 16)) as u64);
            if !self.by_tables.contains_key(&tables) {
                let member = self.place_of(&core, &tables, stop);
                self.by_tables.insert(tables.clone(), member);
            }
            let member = &self.by_tables[&tables];
            let group = &mut self.all[member.group];
            group.copies += 1;
            if core.ands() < group.best.ands()
                && (any_depth || core.and_depth() <= group.best.and_depth())
            {
                group.best = member.wiring.inverse().feed(&core, core.inputs());
            }
            let (inputs, outputs, ands) = (part.inputs(), part.outputs().len(), part.ands());
            tracing::trace!(inputs, outputs, ands, member.group, "found a part");
            let of_the_part = |&(mask, inverted): &(usize, bool)| {
                let picked = forms
                    .iter()
                    .enumerate()
                    .filter(|(bit, _)| mask >> bit & 1 == 1);
                (picked.fold(0, |sum, (_, form)| sum ^ form), inverted)
            };
            Member {
                group: member.group,
                wiring: Wiring(member.wiring.0.iter().map(of_the_part).collect()),
            }
        };
        parts.circuits().map(member_for).collect()
    }

    /// The whole circuit, with the best circuit of its group for each part.
    pub(super) fn put_in(&self, parts: Parts, members: &[Member]) -> Proved {
        let circuit = |(member, part): (&Member, &Xag)| {
            member
                .wiring
                .feed(&self.all[member.group].best, part.inputs())
        };
        let circuits = Vec::from_iter(members.iter().zip(parts.circuits()).map(circuit));
        parts.replaced(circuits)
    }

    fn place_of(&mut self, core: &Xag, tables: &[TruthTable], stop: &Stop) -> Member {
        let group = Group {
            fingerprint: fingerprint(tables),
            tables: tables.to_vec(),
            best: core.clone(),
            copies: 0,
        };
        let work = WORK_PER_PAIR * (1 << (2 * core.inputs()));
        let alike =
            (self.all.iter().enumerate()).filter(|it| it.1.fingerprint == group.fingerprint);
        for (index, other) in alike.take(MAX_COMPARISONS) {
            if self.gave_up_comparing || work > MAX_WORK_PER_AND * core.ands() as u64 {
                break;
            }
            self.work += work;
            match fit(&other.tables, tables, stop) {
                Fit::Wired(wiring) => {
                    return Member {
                        group: index,
                        wiring,
                    };
                }
                Fit::Undecided => self.gave_up_comparing = true,
                Fit::Never => {}
            }
        }
        self.all.push(group);
        Member {
            group: self.all.len() - 1,
            wiring: Wiring::straight(core.inputs()),
        }
    }
}

/// The ANDs in all its copies that make a group in `xag` worth a search.
pub(super) fn least_ands(xag: &Xag) -> usize {
    MIN_GROUP_ANDS.min(xag.ands() / MIN_GROUP_DIVISOR).max(1)
}

fn tables_of(part: &Xag) -> Vec<TruthTable> {
    part.truth_tables().expect("a part has few inputs")
}

/// The sums of inputs that `part` depends on, a circuit on those that is the part up to affine
/// terms, and its tables. That strips off a round key, or whatever else of a linear layer the part has taken in.
fn on_essential_forms(part: &Xag) -> (Vec<usize>, Xag, Vec<TruthTable>) {
    let tables = tables_of(part);
    let forms = essential_forms(&tables);
    if forms.len() == part.inputs() {
        return (forms, part.clone(), tables);
    }
    let mut sums = vec![(0, false); part.inputs()];
    for (index, form) in forms.iter().enumerate() {
        sums[form.trailing_zeros() as usize].0 = 1 << index;
    }
    let core = Wiring(sums).feed(part, forms.len());
    let tables = tables_of(&core);
    (forms, core, tables)
}
