//! A word with its interval, and what can be done to it without a gate.

use num_bigint::BigInt;
use xag_core::Signal;

use super::interval::{Interval, power_of_two};
use crate::word::Word;

/// A word in the narrowest form that holds its interval. The upper bits in which all its values
/// agree are constants. The default is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Integer {
    word: Word,
    interval: Interval,
}

impl Integer {
    /// The caller vouches that the value of `word` lies in `interval`. Where it does not, whatever
    /// is computed from it is arbitrary.
    pub fn new(word: &Word, interval: &Interval) -> Self {
        let (mut word, mut interval) = (word.clone(), interval.clone());
        // Narrower bits may allow fewer values again, so this repeats until neither changes.
        loop {
            let allowed = Interval::of(&word.clone().trimmed());
            interval = allowed.meet(&interval).unwrap_or(allowed);
            let narrow = narrowed(&word, &interval);
            if narrow == word {
                return Self { word, interval };
            }
            word = narrow;
        }
    }

    /// A word with every value that its bits allow.
    pub fn of(word: &Word) -> Self {
        Self::new(word, &Interval::of(word))
    }

    /// A constant.
    pub fn constant(value: impl Into<BigInt>) -> Self {
        let interval = Interval::point(value);
        let word = Word::long_constant(&interval.least);
        Self { word, interval }
    }

    /// 0 or 1.
    pub fn from_bit(bit: Signal) -> Self {
        Self::of(&Word::unsigned([bit]))
    }

    /// The value in `interval` of which `bits` are the lowest. They are enough to hold it.
    pub(super) fn wrapped(bits: &[Signal], interval: &Interval) -> Self {
        Self::new(&Word::new(bits, interval.is_signed()), interval)
    }

    /// The bits.
    pub fn word(&self) -> &Word {
        &self.word
    }

    /// The values that it can have.
    pub fn interval(&self) -> &Interval {
        &self.interval
    }

    /// The value of a constant.
    pub fn value(&self) -> Option<&BigInt> {
        self.interval.value()
    }

    /// `self & (2^width - 1)`.
    #[must_use]
    pub fn low_bits(&self, width: usize) -> Self {
        if self.interval.fits(width, false) {
            return self.clone();
        }
        let word = Word::unsigned(self.word.resized(width).bits());
        let upper = &self.interval >> width;
        match upper.value() {
            Some(_) => Self::new(&word, &(&self.interval - &(&upper << width))),
            None => Self::of(&word),
        }
    }

    /// `self << places`.
    #[must_use]
    pub fn shifted_left(&self, places: usize) -> Self {
        let bits = [&vec![Signal::FALSE; places], self.word.bits()].concat();
        Self::wrapped(&bits, &(&self.interval << places))
    }

    /// `self >> places`, which rounds down.
    #[must_use]
    pub fn shifted_right(&self, places: usize) -> Self {
        let places = places.min(self.word.width());
        let bits = [&self.word.bits()[places..], &[self.word.sign()]].concat();
        Self::new(&Word::signed(bits), &(&self.interval >> places))
    }

    /// `~self`, which is `-1 - self`.
    #[must_use]
    pub fn inverted(&self) -> Self {
        let bits = Vec::from_iter((0..=self.word.width()).map(|place| !self.word.bit(place)));
        let interval = Interval::new(!&self.interval.greatest, !&self.interval.least);
        Self::new(&Word::signed(bits), &interval)
    }

    /// The bits of an unsigned number, and the constant that it takes to make this value of it.
    pub(super) fn biased(&self) -> (Vec<Signal>, BigInt) {
        let mut bits = self.word.bits().to_vec();
        match bits.last_mut().filter(|_| self.word.is_signed()) {
            Some(sign) => {
                *sign = !*sign;
                (bits, -power_of_two(self.word.width() - 1))
            }
            None => (bits, BigInt::ZERO),
        }
    }
}

/// A word in the form of `interval`, with constants for the upper bits that its ends share.
fn narrowed(word: &Word, interval: &Interval) -> Word {
    let Interval { least, greatest } = interval;
    let (width, differences) = (interval.width(), least ^ greatest);
    let open = match differences < BigInt::ZERO {
        true => width,
        false => differences.bits() as usize,
    };
    let bit = |place: usize| match place < open {
        true => word.bit(place),
        false => Signal::FALSE.invert_if(least.bit(place as u64)),
    };
    Word::new(Vec::from_iter((0..width).map(bit)), interval.is_signed())
}
