//! The common operations on integers.

use xag_core::Signal;

use crate::builder::Builder;
use crate::columns::Columns;
use crate::sum::Sum;
use crate::word::Word;

impl Builder {
    /// The lowest `width` bits of `a + b`, which are signed if an operand is.
    pub fn add(&mut self, a: &Word, b: &Word, width: usize) -> Word {
        self.sum_like(Sum::new().add(a).add(b), [a, b], width)
    }

    /// The lowest `width` bits of `a - b`, which are signed if an operand is.
    pub fn subtract(&mut self, a: &Word, b: &Word, width: usize) -> Word {
        self.sum_like(Sum::new().add(a).subtract(b), [a, b], width)
    }

    /// The lowest `width` bits of `a * b`, which are signed if an operand is. The same word twice
    /// makes a square, at about half the cost.
    pub fn multiply(&mut self, a: &Word, b: &Word, width: usize) -> Word {
        self.sum_like(Sum::new().add_product(a, b), [a, b], width)
    }

    /// The number of `bits` that are 1, in as few bits as hold every count.
    pub fn count_ones(&mut self, bits: &[Signal]) -> Word {
        let mut sum = Sum::new();
        bits.iter().for_each(|&bit| _ = sum.add_bit(bit, 0));
        self.sum(&sum, (usize::BITS - bits.len().leading_zeros()) as usize)
    }

    /// 1 where `a < b`.
    pub fn less_than(&mut self, a: &Word, b: &Word) -> Signal {
        let (width, _) = a.common_form(b);
        self.subtract(a, b, width + 1).bit(width)
    }

    /// For unsigned numbers of one width, `a < b`, or `a <= b` where `or_equal` is 1.
    pub(crate) fn is_below(&mut self, a: &[Signal], b: &[Signal], or_equal: Signal) -> Signal {
        let mut sum = Sum::new();
        sum.add(&Word::unsigned(a)).subtract(&Word::unsigned(b));
        sum.subtract(&Word::unsigned([or_equal]));
        self.sum(&sum, a.len() + 1).bit(a.len())
    }

    /// 1 where `a = b`.
    pub fn equal(&mut self, a: &Word, b: &Word) -> Signal {
        let (width, _) = a.common_form(b);
        let mut same: Vec<Signal> = (0..width).map(|i| !self.xor(a.bit(i), b.bit(i))).collect();
        same.dedup();
        self.all(&same)
    }

    /// `then` where `condition` is 1, else `otherwise`, in a form that holds both.
    pub fn select(&mut self, condition: Signal, then: &Word, otherwise: &Word) -> Word {
        let (width, signed) = then.common_form(otherwise);
        let bits = (0..width).map(|i| self.mux(condition, then.bit(i), otherwise.bit(i)));
        Word::new(bits.collect::<Vec<_>>(), signed)
    }

    /// The smaller of the two.
    pub fn min(&mut self, a: &Word, b: &Word) -> Word {
        let less = self.less_than(a, b);
        self.select(less, a, b)
    }

    /// The larger of the two.
    pub fn max(&mut self, a: &Word, b: &Word) -> Word {
        let less = self.less_than(a, b);
        self.select(less, b, a)
    }

    /// The lowest `width` bits of `-word` where `condition` is 1, else of `word`.
    pub(crate) fn negate_if(&mut self, condition: Signal, word: &Word, width: usize) -> Word {
        let inverted = self.invert_all_if(condition, word.resized(width).bits());
        let mut sum = Sum::new();
        sum.add(&Word::unsigned(inverted)).add_bit(condition, 0);
        self.sum(&sum, width)
    }

    /// The lowest `width` bits of `a + b + carry`, for at most one AND a bit whatever they repeat.
    pub(crate) fn ripple(&mut self, [a, b]: [&Word; 2], carry: Signal, width: usize) -> Word {
        let mut sum = Columns::verbatim(width);
        sum.add(carry, 0, 1);
        for word in [a, b] {
            sum.add_all(word.resized(width).bits(), 0, 1);
        }
        Word::signed(sum.compress(self))
    }

    /// `word` where `condition` is 1, else 0.
    pub(crate) fn masked(&mut self, condition: Signal, word: &Word) -> Word {
        let bits = word.bits().iter().map(|&bit| self.and(bit, condition));
        Word::new(Vec::from_iter(bits), word.is_signed())
    }

    /// `a - b` where `subtracts` is 1, else `a + b`, as a signed word of `width` bits.
    pub(crate) fn add_or_subtract(
        &mut self,
        subtracts: Signal,
        [a, b]: [&Word; 2],
        width: usize,
    ) -> Word {
        let b = self.invert_all_if(subtracts, b.resized(width).bits());
        self.ripple([a, &Word::unsigned(b)], subtracts, width)
    }

    fn sum_like(&mut self, sum: &Sum, [a, b]: [&Word; 2], width: usize) -> Word {
        Word::new(self.sum(sum, width).bits(), a.is_signed() || b.is_signed())
    }
}
