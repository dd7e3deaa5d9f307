//! The cheapest addition chain for an exponent, when squaring is free and subfields are cheap.

use xag_core::Stop;

use super::field::Field;

const MAX_STEPS: usize = 5;
/// Up to this many bits, any power of an element is one small box.
const MAX_BOX_BITS: usize = 5;

/// A way to one more power of `x`, from those whose exponents it names.
#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    /// The product of two powers, of which the second lies in a subfield of the first's field.
    Product(usize, usize),
    /// A power times its conjugate over the subfield of half its bits: one product there.
    Norm(usize),
    /// A power that lies in a small subfield, raised to the second number.
    Box(usize, usize),
}

struct Search<'a> {
    field: &'a Field,
    /// The ANDs of a product in the subfield of so many bits.
    product_ands: &'a dyn Fn(usize) -> usize,
    /// For each exponent, its class and the bits of its range.
    kinds: Vec<(usize, usize)>,
    target: usize,
    known: Vec<usize>,
    steps: Vec<Step>,
    best: Option<(usize, Vec<Step>)>,
    stop: &'a Stop,
}

/// Steps from `x` to a power in the class of `exponent`.
pub(super) fn cheapest(
    field: &Field,
    exponent: usize,
    product_ands: &dyn Fn(usize) -> usize,
    stop: &Stop,
) -> Option<Vec<Step>> {
    let kind = |exponent: usize| (field.class(exponent), field.range_bits(exponent));
    let mut search = Search {
        field,
        product_ands,
        kinds: (0..=field.order()).map(|e| kind(e.max(1))).collect(),
        target: field.class(exponent),
        known: vec![1],
        steps: Vec::new(),
        best: None,
        stop,
    };
    // Short chains come first, so that they bound the search for the long ones.
    (1..=MAX_STEPS).for_each(|steps| search.extend(0, steps));
    search.best.map(|(_, steps)| steps)
}

impl Search<'_> {
    fn extend(&mut self, spent: usize, steps_left: usize) {
        if steps_left > 1 && self.stop.is_due() {
            return;
        }
        for (class, ands, step) in self.options(steps_left == 1) {
            let spent = spent + ands;
            if self.best.as_ref().is_some_and(|(best, _)| spent >= *best) {
                continue;
            }
            self.steps.push(step);
            if class == self.target {
                self.best = Some((spent, self.steps.clone()));
            } else {
                self.known.push(class);
                self.extend(spent, steps_left - 1);
                self.known.pop();
            }
            self.steps.pop();
        }
    }

    /// The classes that are one step away, each with its cheapest step and the ANDs of that.
    fn options(&self, only_target: bool) -> Vec<(usize, usize, Step)> {
        let (field, mut options) = (self.field, Vec::new());
        let mut offer = |exponent: usize, ands: usize, step: Step| {
            let class = self.kinds[field.reduced(exponent)].0;
            if class == self.target || !only_target && !self.known.contains(&class) {
                options.push((class, ands, step));
            }
        };
        for &first in &self.known {
            let bits = self.kinds[first].1;
            if bits.is_multiple_of(2) {
                let ands = (self.product_ands)(bits / 2);
                offer(first + (first << (bits / 2)), ands, Step::Norm(first));
            }
            if bits <= MAX_BOX_BITS {
                let ands = [0, 0, 1, 3, 5, 9][bits];
                (3..1 << bits)
                    .for_each(|power| offer(first * power, ands, Step::Box(first, power)));
            }
            for &second in &self.known {
                let low = self.kinds[second].1;
                if bits.is_multiple_of(low) && (low < bits || second <= first) {
                    let ands = bits / low * (self.product_ands)(low);
                    for second in (0..low).map(|shift| second << shift) {
                        offer(first + second, ands, Step::Product(first, second));
                    }
                }
            }
        }
        options.sort_by_key(|&(class, ands, _)| (class, ands));
        options.dedup_by_key(|&mut (class, ..)| class);
        options
    }
}
