//! Every clause that was derived, with its hints.

use xag_check::internal::{Clause, Hint};
use xag_core::Signal;

use super::Literal;

/// Why a clause holds: it belongs to a gate, or has an entry in the log.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::sweep) struct Source(pub(super) u32);

const GATE: u32 = 1 << 31;
const UNTOLD: u32 = u32::MAX;

impl Source {
    /// For the clause that the constant is 0, which takes no hint.
    pub(in crate::sweep) const CONSTANT: Self = Self(GATE);

    pub(in crate::sweep) fn gate(node: usize) -> Self {
        Self(GATE | node as u32)
    }

    fn entry(self) -> Option<usize> {
        (self.0 & GATE == 0).then_some(self.0 as usize)
    }
}

/// Where its literals and its hints end, and the number under which it was handed out.
#[derive(Clone, Copy, Default)]
struct Entry {
    literals: usize,
    hints: usize,
    number: u32,
}

#[derive(Default)]
pub(in crate::sweep) struct Log {
    entries: Vec<Entry>,
    literals: Vec<Literal>,
    hints: Vec<Source>,
    told: u32,
}

impl Log {
    pub(super) fn size(&self) -> usize {
        self.literals.len() + self.hints.len()
    }

    /// Adds a hint to the next clause.
    pub(in crate::sweep) fn hint(&mut self, source: Source) {
        self.hints.push(source);
    }

    /// The clause follows by unit propagation on the hints since the last one.
    pub(in crate::sweep) fn derive(&mut self, literals: &[Literal]) -> Source {
        self.literals.extend_from_slice(literals);
        self.entries.push(Entry {
            literals: self.literals.len(),
            hints: self.hints.len(),
            number: UNTOLD,
        });
        Source(self.entries.len() as u32 - 1)
    }

    fn parts(&self, entry: usize) -> (&[Literal], &[Source]) {
        let start = entry
            .checked_sub(1)
            .map_or(Entry::default(), |it| self.entries[it]);
        let end = self.entries[entry];
        (
            &self.literals[start.literals..end.literals],
            &self.hints[start.hints..end.hints],
        )
    }

    /// The last clause, after those that it rests on and that have not been handed out yet. They are
    /// numbered on from the last call.
    pub(super) fn hand_out(&mut self, signal: impl Fn(Literal) -> Signal) -> Vec<Clause> {
        let (mut needed, mut next) = (vec![self.entries.len() - 1], 0);
        let mut hints = Vec::new();
        while let Some(&entry) = needed.get(next) {
            hints.extend(self.parts(entry).1.iter().filter_map(|it| it.entry()));
            for earlier in hints.drain(..) {
                if self.entries[earlier].number == UNTOLD {
                    self.entries[earlier].number = 0;
                    needed.push(earlier);
                }
            }
            next += 1;
        }
        needed.sort_unstable();
        let clause = |entry: usize| {
            self.entries[entry].number = self.told;
            self.told += 1;
            let (literals, sources) = self.parts(entry);
            let mut hints = Vec::with_capacity(sources.len());
            hints.extend(
                sources
                    .iter()
                    .filter(|&&it| it != Source::CONSTANT)
                    .map(|it| match it.entry() {
                        Some(earlier) => Hint::Clause(self.entries[earlier].number as usize),
                        None => Hint::Gate((it.0 ^ GATE) as usize),
                    }),
            );
            let literals = literals.iter().map(|&it| signal(it)).collect();
            Clause { literals, hints }
        };
        needed.into_iter().map(clause).collect()
    }
}
