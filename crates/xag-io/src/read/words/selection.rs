//! A choice among words.

use xag_core::Signal;

/// The word of the arm whose condition is 1, or else `otherwise`. All have one width. Where several
/// conditions are 1, it is `otherwise`, XOR the difference of each such arm from it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::read) struct Selection {
    pub(in crate::read) arms: Vec<(Signal, Vec<Signal>)>,
    pub(in crate::read) otherwise: Vec<Signal>,
}

impl Selection {
    /// `condition ? yes : no`.
    pub(super) fn of_two(condition: Signal, yes: &[Signal], no: &[Signal]) -> Self {
        Self {
            arms: vec![(condition, yes.to_vec())],
            otherwise: no.to_vec(),
        }
    }

    pub(super) fn conditions(&self) -> impl Iterator<Item = Signal> {
        self.arms.iter().map(|arm| arm.0)
    }

    /// The words of the arms, and then `otherwise`.
    pub(super) fn words(&self) -> impl Iterator<Item = &Vec<Signal>> {
        self.arms.iter().map(|arm| &arm.1).chain([&self.otherwise])
    }

    /// The bit at `place` of each word.
    pub(super) fn column(&self, place: usize) -> impl Iterator<Item = Signal> {
        self.words().map(move |word| word[place])
    }

    /// All that it reads: the conditions, then the words.
    pub(super) fn signals(&self) -> impl Iterator<Item = Signal> {
        self.conditions().chain(self.words().flatten().copied())
    }

    /// The same choice among other signals. `image` is called in the order of `signals`.
    pub(super) fn mapped(&self, mut image: impl FnMut(Signal) -> Signal) -> Self {
        let conditions: Vec<Signal> = self.conditions().map(&mut image).collect();
        let word = |word: &Vec<Signal>| word.iter().copied().map(&mut image).collect();
        let mut words: Vec<Vec<Signal>> = self.words().map(word).collect();
        Self {
            otherwise: words.pop().unwrap_or_default(),
            arms: conditions.into_iter().zip(words).collect(),
        }
    }
}
