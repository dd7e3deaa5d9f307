//! The least and the greatest value of a word, or of a sum or a product of two.

use num_bigint::BigInt;
use xag_blocks::Word;
use xag_core::Signal;

use super::cell::Kind;

pub(super) type Interval = [BigInt; 2];

pub(super) fn interval(word: &Word) -> Interval {
    let mut ends = [BigInt::ZERO, BigInt::ZERO];
    for (place, &bit) in (0..).zip(word.bits()) {
        ends[0].set_bit(place, bit == Signal::TRUE);
        ends[1].set_bit(place, bit != Signal::FALSE);
    }
    if let Some(&sign) = word.bits().last().filter(|_| word.is_signed()) {
        let place = word.width() - 1;
        ends.iter_mut()
            .for_each(|end| end.set_bit(place as u64, false));
        ends[0] -= BigInt::from(u8::from(sign != Signal::FALSE)) << place;
        ends[1] -= BigInt::from(u8::from(sign == Signal::TRUE)) << place;
    }
    ends
}

/// The interval of the exact result. `kind` is that of a sum, a difference or a product.
pub(super) fn combined(
    kind: Kind,
    [a_low, a_high]: Interval,
    [b_low, b_high]: Interval,
) -> Interval {
    match kind {
        Kind::Add => [a_low + b_low, a_high + b_high],
        Kind::Subtract => [a_low - b_high, a_high - b_low],
        _ => {
            let mut corners = [
                &a_low * &b_low,
                a_low * &b_high,
                &a_high * b_low,
                a_high * b_high,
            ];
            corners.sort();
            let [least, _, _, greatest] = corners;
            [least, greatest]
        }
    }
}

/// Whether a word of `width` bits, which is not 0, holds every value of the interval.
pub(super) fn fits([least, greatest]: &Interval, width: usize, is_signed: bool) -> bool {
    let limit = BigInt::from(1) << (width - usize::from(is_signed));
    *greatest < limit && *least >= if is_signed { -limit } else { BigInt::ZERO }
}
