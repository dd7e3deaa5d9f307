//! Sorts parts into groups that are one function up to affine maps.

use std::time::Duration;

use rustc_hash::FxHashMap;
use xag_core::affine::{SboxEquivalence, essential_forms, sbox_equivalence};
use xag_core::internal::{Work, add_all};
use xag_core::{Function, Signal, Stop, TruthTable, Xag};
use xag_search::Parts;

/// Only so many groups are compared with a part up to affine maps, and each for so long.
const MAX_COMPARISONS: usize = 32;
const TIME_TO_COMPARE: Duration = Duration::from_millis(500);
/// A fingerprint takes time for each row and each sum of outputs.
const MAX_BITS_FOR_FINGERPRINT: usize = 16;

/// Parts that one circuit serves.
pub(super) struct Group {
    tables: Vec<TruthTable>,
    fingerprint: u64,
    /// Its outputs and inputs add up to the tables.
    pub(super) best: Xag,
    /// How many the last look found.
    pub(super) copies: usize,
}

/// A part's group, and each input of the group's circuit as a sum of the part's inputs, and of 1.
pub(super) struct Member {
    group: usize,
    inputs: Vec<(usize, bool)>,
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
                group.best = fed(&core, core.inputs(), &inverse(&member.inputs));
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
                inputs: member.inputs.iter().map(of_the_part).collect(),
            }
        };
        parts.circuits().map(member_for).collect()
    }

    /// The best circuit of each part's group, on the inputs of the part.
    pub(super) fn circuits(&self, parts: &Parts, members: &[Member]) -> Vec<Xag> {
        let circuit = |(member, part): (&Member, &Xag)| {
            fed(&self.all[member.group].best, part.inputs(), &member.inputs)
        };
        members.iter().zip(parts.circuits()).map(circuit).collect()
    }

    fn place_of(&mut self, core: &Xag, tables: &[TruthTable], stop: &Stop) -> Member {
        let group = Group {
            fingerprint: fingerprint(tables),
            tables: tables.to_vec(),
            best: core.clone(),
            copies: 0,
        };
        self.affine_match(&group, stop).unwrap_or_else(|| {
            self.all.push(group);
            let inputs = (0..core.inputs()).map(|input| (1 << input, false));
            Member {
                group: self.all.len() - 1,
                inputs: inputs.collect(),
            }
        })
    }

    fn affine_match(&mut self, new: &Group, stop: &Stop) -> Option<Member> {
        let function = Function::new(new.tables.clone()).ok()?;
        let shape = |it: &Group| (it.best.inputs(), it.tables.len(), it.fingerprint);
        let alike = (self.all.iter().enumerate()).filter(|(_, it)| shape(it) == shape(new));
        for (index, group) in alike.take(MAX_COMPARISONS) {
            if self.gave_up_comparing {
                break;
            }
            self.work += Work(40 << (2 * function.inputs()).min(24));
            let stop = stop.clone().or_after(TIME_TO_COMPARE);
            match sbox_equivalence(&Function::new(group.tables.clone()).ok()?, &function, &stop) {
                Ok(SboxEquivalence::Equivalent { input, .. }) => {
                    let rows = input.rows().iter().enumerate();
                    let inputs =
                        rows.map(|(bit, &row)| (row as usize, input.constant() >> bit & 1 == 1));
                    return Some(Member {
                        group: index,
                        inputs: inputs.collect(),
                    });
                }
                Ok(SboxEquivalence::Undecided) => self.gave_up_comparing = true,
                _ => {}
            }
        }
        None
    }
}

/// A hash of the Walsh spectra of all sums of `tables`, which no affine map changes.
fn fingerprint(tables: &[TruthTable]) -> u64 {
    let is_small = |it: &&TruthTable| it.inputs() + tables.len() <= MAX_BITS_FOR_FINGERPRINT;
    let Some(first) = tables.first().filter(is_small) else {
        return 0;
    };
    let mixed = |word: u64| (word ^ word >> 29).wrapping_mul(word | 0x9e37_79b9_7f4a_7c15);
    let mut sum = TruthTable::zero(first.inputs());
    let of_sum = |step: usize| {
        sum ^= &tables[step.trailing_zeros() as usize];
        let sizes = sum.walsh_spectrum().into_iter().map(i32::unsigned_abs);
        mixed(
            sizes
                .map(|it| mixed(mixed(it.into())))
                .fold(0, u64::wrapping_add),
        )
    };
    (1..1 << tables.len())
        .map(of_sum)
        .fold(0, u64::wrapping_add)
}

/// The sums that undo these, which are independent and as many as their inputs.
fn inverse(sums: &[(usize, bool)]) -> Vec<(usize, bool)> {
    let image = |row: usize| {
        let bit = |&(mask, inverted): &(usize, bool)| {
            (mask & row).count_ones() as usize & 1 ^ usize::from(inverted)
        };
        sums.iter().rev().fold(0, |word, sum| word << 1 | bit(sum))
    };
    let mut preimages = vec![0; 1 << sums.len()];
    (0..preimages.len()).for_each(|row| preimages[image(row)] = row);
    let of_bit = |bit: usize| {
        let term = |input: usize| ((preimages[1 << input] ^ preimages[0]) >> bit & 1) << input;
        (
            (0..sums.len()).map(term).sum(),
            preimages[0] >> bit & 1 == 1,
        )
    };
    (0..sums.len()).map(of_bit).collect()
}

fn tables_of(part: &Xag) -> Vec<TruthTable> {
    part.truth_tables().expect("a part has few inputs")
}

/// `circuit` on `inputs` inputs, fed with these sums of them, and of 1.
fn fed(circuit: &Xag, inputs: usize, sums: &[(usize, bool)]) -> Xag {
    let mut fed = Xag::new(inputs);
    let sum = |&(mask, inverted): &(usize, bool)| {
        let picked = (0..inputs).filter(|input| mask >> input & 1 == 1);
        add_all(&mut fed, picked.map(|input| Signal::new(1 + input, false))).invert_if(inverted)
    };
    let signals: Vec<Signal> = sums.iter().map(sum).collect();
    for output in fed.append(circuit, &signals) {
        fed.add_output(output);
    }
    fed.simplified()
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
    let core = fed(part, forms.len(), &sums);
    let tables = tables_of(&core);
    (forms, core, tables)
}
