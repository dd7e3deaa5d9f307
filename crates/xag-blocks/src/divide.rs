//! Division and square root, without restoring: a step that went below zero is made good by adding
//! in the next, and whether to add or subtract is a matter of XORs.

use xag_core::Signal;

use crate::builder::Builder;
use crate::columns::Columns;
use crate::word::Word;

impl Builder {
    /// The quotient, rounded towards zero, and the remainder, which has the sign of `a`. Both have
    /// the narrowest form that holds either operand. For `b = 0` they are all ones and `a`; the
    /// least signed number over -1 is itself.
    pub fn divide(&mut self, a: &Word, b: &Word) -> (Word, Word) {
        let (width, signed) = a.common_form(b);
        let [dividend, divisor] = [a, b].map(|word| {
            let magnitude = self.negate_if(word.sign(), word, word.width());
            magnitude.trimmed()
        });
        let (mut quotient, remainder) = self.divide_unsigned(dividend.bits(), divisor.bits());
        let is_nonzero = self.any_from_each(divisor.bits())[0];
        quotient.resize(width, !is_nonzero);
        let signs_differ = self.xor(a.sign(), b.sign());
        let is_negative = self.and(signs_differ, is_nonzero);
        let quotient = self.negate_if(is_negative, &Word::unsigned(quotient), width);
        let remainder = self.negate_if(a.sign(), &Word::unsigned(remainder), width);
        (
            Word::new(quotient.bits(), signed),
            Word::new(remainder.bits(), signed),
        )
    }

    /// After `k` steps the remainder has `k` bits, so the step subtracts only the lowest `k` bits of
    /// the divisor, and fails anyway if a higher one is set. That halves the array.
    fn divide_unsigned(&mut self, a: &[Signal], b: &[Signal]) -> (Vec<Signal>, Vec<Signal>) {
        let is_too_large = self.any_from_each(b);
        let (mut quotient, mut rest) = (Vec::new(), Word::default());
        let mut fitted = Signal::TRUE;
        for (step, &next) in a.iter().rev().enumerate() {
            let (old, new) = (step.min(b.len()), (step + 1).min(b.len()));
            // For b = 0 the remainder outgrows the divisor, and is put right at the end.
            let mut sum = Columns::new(new + 1);
            sum.add(next, 0, 1);
            sum.add_all(rest.bits(), 1, 1);
            sum.add_all(&self.invert_all_if(fitted, &b[..old]), 0, 1);
            sum.add(fitted, 0, 1);
            sum.add(fitted, old, -1);
            sum.add_all(&b[old..new], old, -1);
            rest = Word::signed(sum.compress(self));
            fitted = self.and(!rest.sign(), !is_too_large[new]);
            if step >= b.len() {
                fitted = self.or(fitted, !is_too_large[0]);
            }
            quotient.push(fitted);
        }
        quotient.reverse();
        let width = a.len().min(b.len());
        let mut sum = Columns::new(width);
        sum.add_all(rest.bits(), 0, 1);
        for (column, &bit) in b[..width].iter().enumerate() {
            sum.add(self.and(bit, !fitted), column, 1);
        }
        let mut remainder = sum.compress(self);
        remainder.extend(
            a[width..]
                .iter()
                .map(|&bit| self.and(bit, !is_too_large[0])),
        );
        (quotient, remainder)
    }

    /// For each index up to the length, whether a bit from there on is 1.
    fn any_from_each(&mut self, bits: &[Signal]) -> Vec<Signal> {
        let mut any = vec![Signal::FALSE; bits.len() + 1];
        for (index, &bit) in bits.iter().enumerate().rev() {
            any[index] = self.or(any[index + 1], bit);
        }
        any
    }

    /// The square root of the unsigned number `bits`, rounded down, in half as many bits.
    pub fn square_root(&mut self, bits: &[Signal]) -> Word {
        let (mut root, mut rest) = (Vec::new(), Word::default());
        for pair in bits.chunks(2).rev() {
            // Subtract 4 root + 1, or add 4 root + 3 if the last step failed.
            let (fitted, known) = (!rest.sign(), root.len());
            let mut sum = Columns::new(known + 3);
            sum.add_all(pair, 0, 1);
            sum.add_all(rest.bits(), 2, 1);
            sum.add_all(&self.invert_all_if(fitted, &root), 2, 1);
            sum.add(Signal::TRUE, 0, 3);
            sum.add(fitted, known + 2, -1);
            rest = Word::signed(sum.compress(self));
            root.insert(0, !rest.sign());
        }
        Word::unsigned(root)
    }
}
