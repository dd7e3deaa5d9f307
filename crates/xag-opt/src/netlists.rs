//! Arithmetic as simple compilers and hardware tools spell it, for tests.

use fastrand::Rng;
use xag_core::{Signal, Xag};

/// Adds gates in forms that it picks at random.
pub(crate) struct Netlist {
    pub(crate) xag: Xag,
    pub(crate) random: Rng,
}

impl Netlist {
    pub(crate) fn new(inputs: usize, seed: u64) -> Self {
        let (xag, random) = (Xag::new(inputs), Rng::with_seed(seed));
        Self { xag, random }
    }

    /// The inputs as `N` words of one width.
    pub(crate) fn words<const N: usize>(&self) -> [Vec<Signal>; N] {
        let width = self.xag.inputs() / N;
        std::array::from_fn(|word| {
            (0..width)
                .map(|i| self.xag.input(word * width + i))
                .collect()
        })
    }

    pub(crate) fn finish(mut self, outputs: &[Signal]) -> Xag {
        outputs
            .iter()
            .for_each(|&output| self.xag.add_output(output));
        self.xag.simplified()
    }

    pub(crate) fn or(&mut self, a: Signal, b: Signal) -> Signal {
        !self.xag.and(!a, !b)
    }

    fn xor(&mut self, a: Signal, b: Signal) -> Signal {
        if self.random.bool() {
            return self.xag.xor(a, b);
        }
        let (left, right) = (self.xag.and(a, !b), self.xag.and(!a, b));
        self.or(left, right)
    }

    /// The sum and the carry.
    pub(crate) fn full_adder(&mut self, [a, b, c]: [Signal; 3]) -> [Signal; 2] {
        let (differ, both) = (self.xor(a, b), self.xag.and(a, b));
        let passes = if self.random.bool() {
            differ
        } else {
            self.or(a, b)
        };
        let passed = self.xag.and(passes, c);
        [self.xor(differ, c), self.or(both, passed)]
    }

    /// Modulo 2 to the width of `a`.
    pub(crate) fn ripple(&mut self, a: &[Signal], b: &[Signal]) -> Vec<Signal> {
        let mut carry = Signal::FALSE;
        let bit = |(index, &a): (usize, &Signal)| {
            let sum;
            [sum, carry] = self.full_adder([a, *b.get(index).unwrap_or(&Signal::FALSE), carry]);
            sum
        };
        a.iter().enumerate().map(bit).collect()
    }

    /// Sklansky's adder, on words of one width.
    pub(crate) fn lookahead(&mut self, a: &[Signal], b: &[Signal]) -> Vec<Signal> {
        let halves = a
            .iter()
            .zip(b)
            .map(|(&a, &b)| (self.xor(a, b), self.xag.and(a, b)));
        let (differ, mut generates): (Vec<Signal>, Vec<Signal>) = halves.unzip();
        let mut passes = differ.clone();
        for span in (0..=a.len().ilog2()).map(|level| 1 << level) {
            for high in (0..a.len()).filter(|high| high & span != 0) {
                let low = high / span * span - 1;
                let passed = self.xag.and(passes[high], generates[low]);
                generates[high] = self.or(generates[high], passed);
                passes[high] = self.xag.and(passes[high], passes[low]);
            }
        }
        generates.insert(0, Signal::FALSE);
        differ
            .iter()
            .zip(generates)
            .map(|(&bit, carry)| self.xor(bit, carry))
            .collect()
    }

    /// Adders on bits picked at random, down to two rows, and then a lookahead adder.
    pub(crate) fn tree(&mut self, mut columns: Vec<Vec<Signal>>) -> Vec<Signal> {
        let mut rows = [Vec::new(), Vec::new()];
        for column in 0..columns.len() {
            let mut bits = std::mem::take(&mut columns[column]);
            while bits.len() > 2 {
                let is_half = bits.len() == 3;
                let inputs = [false, false, is_half].map(|is_zero| match is_zero {
                    true => Signal::FALSE,
                    false => bits.swap_remove(self.random.usize(..bits.len())),
                });
                let [sum, carry] = self.full_adder(inputs);
                bits.push(sum);
                columns
                    .get_mut(column + 1)
                    .into_iter()
                    .for_each(|next| next.push(carry));
            }
            rows.iter_mut()
                .for_each(|row| row.push(bits.pop().unwrap_or(Signal::FALSE)));
        }
        self.lookahead(&rows[0], &rows[1])
    }

    /// The lowest `width` bits of the product, row by row.
    pub(crate) fn array(&mut self, a: &[Signal], b: &[Signal], width: usize) -> Vec<Signal> {
        let mut product = vec![Signal::FALSE; width];
        for (shift, &factor) in b.iter().enumerate() {
            let mut row = vec![Signal::FALSE; shift];
            row.extend(a.iter().map(|&bit| self.xag.and(bit, factor)));
            product = self.ripple(&product, &row);
        }
        product
    }

    /// The columns of a product; if `signed`, in Baugh and Wooley's form.
    pub(crate) fn partial_products(
        &mut self,
        a: &[Signal],
        b: &[Signal],
        signed: bool,
    ) -> Vec<Vec<Signal>> {
        let n = a.len();
        let mut columns = vec![Vec::new(); 2 * n];
        for (i, j) in (0..n).flat_map(|i| (0..n).map(move |j| (i, j))) {
            let inverted = signed && (i == n - 1) != (j == n - 1);
            columns[i + j].push(self.xag.and(a[i], b[j]).invert_if(inverted));
        }
        [n, 2 * n - 1]
            .into_iter()
            .for_each(|column| columns[column].push(Signal::new(0, signed)));
        columns
    }

    /// The rows of an unsigned product with Booth's digits, -2 to 2, in as many bits as both.
    pub(crate) fn booth_rows(&mut self, a: &[Signal], b: &[Signal]) -> Vec<Vec<Signal>> {
        let bit = |word: &[Signal], index: usize| *word.get(index).unwrap_or(&Signal::FALSE);
        let mut columns = vec![Vec::new(); a.len() + b.len()];
        for shift in (0..=b.len()).step_by(2) {
            let [low, middle, negative] =
                [shift.wrapping_sub(1), shift, shift + 1].map(|i| bit(b, i));
            let (one, changes) = (self.xag.xor(low, middle), self.xag.xor(middle, negative));
            let two = self.xag.and(!one, changes);
            for index in 0..=a.len() + 1 {
                let single = self.xag.and(one, bit(a, index));
                let double = self.xag.and(two, bit(a, index.wrapping_sub(1)));
                let chosen = self.or(single, double);
                // The sign is inverted, and a constant stands for its extension.
                let term = self.xag.xor(chosen, negative).invert_if(index > a.len());
                columns
                    .get_mut(shift + index)
                    .into_iter()
                    .for_each(|column| column.push(term));
            }
            columns[shift].push(negative);
            columns
                .iter_mut()
                .skip(shift + a.len() + 1)
                .for_each(|column| column.push(Signal::TRUE));
        }
        columns
    }

    /// The same with digits from -4 to 4, which select among multiples of `a` of which one is a sum.
    pub(crate) fn radix_8_rows(&mut self, a: &[Signal], b: &[Signal]) -> Vec<Vec<Signal>> {
        let bit = |word: &[Signal], index: usize| *word.get(index).unwrap_or(&Signal::FALSE);
        let shifted =
            |by: usize| Vec::from_iter((0..a.len() + 3).map(|i| bit(a, i.wrapping_sub(by))));
        let triple = self.ripple(&shifted(0), &shifted(1));
        let multiples = [shifted(0), shifted(1), triple, shifted(2)];
        let mut columns = vec![Vec::new(); a.len() + b.len()];
        for shift in (0..=b.len()).step_by(3) {
            let negative = bit(b, shift + 2);
            let [x, y, z] = [shift.wrapping_sub(1), shift, shift + 1]
                .map(|i| self.xag.xor(bit(b, i), negative));
            let (odd, both, neither) =
                (self.xag.xor(x, y), self.xag.and(x, y), self.xag.and(!x, !y));
            let [low_two, high_two] = [self.xag.and(both, !z), self.xag.and(neither, z)];
            let two = self.or(low_two, high_two);
            let selects = [
                self.xag.and(odd, !z),
                two,
                self.xag.and(odd, z),
                self.xag.and(both, z),
            ];
            for (index, column) in columns[shift.min(a.len() + b.len())..]
                .iter_mut()
                .enumerate()
            {
                let mut chosen = Signal::FALSE;
                for (&select, multiple) in selects.iter().zip(&multiples) {
                    let term = self.xag.and(select, bit(multiple, index));
                    chosen = self.or(chosen, term);
                }
                // The sign is inverted, and a constant stands for its extension.
                let sign = a.len() + 2;
                column.extend(
                    (index <= sign)
                        .then(|| self.xag.xor(chosen, negative).invert_if(index == sign)),
                );
                column.extend((index >= sign).then_some(Signal::TRUE));
                column.extend((index == 0).then_some(negative));
            }
        }
        columns
    }

    /// Shift and add, modulo the polynomial with these lower terms and 1.
    #[allow(dead_code, reason = "only the tests of the whole optimizer use it")]
    pub(crate) fn field_product(
        &mut self,
        a: &[Signal],
        b: &[Signal],
        taps: &[usize],
    ) -> Vec<Signal> {
        let (mut shifted, mut product) = (a.to_vec(), vec![Signal::FALSE; a.len()]);
        for &bit in b {
            for (sum, &factor) in product.iter_mut().zip(&shifted) {
                let term = self.xag.and(factor, bit);
                *sum = self.xag.xor(*sum, term);
            }
            shifted.rotate_right(1);
            for &tap in taps {
                shifted[tap] = self.xag.xor(shifted[tap], shifted[0]);
            }
        }
        product
    }

    /// The OR of each prefix, by a chain.
    pub(crate) fn prefixes(&mut self, bits: &[Signal]) -> Vec<Signal> {
        let mut so_far = Signal::FALSE;
        let next = |&bit: &Signal| {
            so_far = self.or(so_far, bit);
            so_far
        };
        bits.iter().map(next).collect()
    }

    pub(crate) fn maximum(&mut self, a: &[Signal], b: &[Signal]) -> Vec<Signal> {
        let differences = Vec::from_iter(a.iter().zip(b).map(|(&a, &b)| self.xag.xor(a, b)));
        let mut is_less = Signal::FALSE;
        for (&differs, &bit) in differences.iter().zip(b) {
            is_less = self.selected(differs, bit, is_less);
        }
        a.iter()
            .zip(b)
            .map(|(&a, &b)| self.selected(is_less, b, a))
            .collect()
    }

    fn selected(&mut self, condition: Signal, then: Signal, otherwise: Signal) -> Signal {
        let difference = self.xag.xor(then, otherwise);
        let change = self.xag.and(condition, difference);
        self.xag.xor(otherwise, change)
    }

    /// The bits in falling order, by bubble sort.
    pub(crate) fn sorted(&mut self, mut bits: Vec<Signal>) -> Vec<Signal> {
        for index in (1..bits.len()).flat_map(|end| (0..end).rev()) {
            let (a, b) = (bits[index], bits[index + 1]);
            (bits[index], bits[index + 1]) = (self.or(a, b), self.xag.and(a, b));
        }
        bits
    }
}

/// `a * b` on operands of `bits` bits, row by row.
pub(crate) fn array_multiplier(bits: usize) -> Xag {
    let mut netlist = Netlist::new(2 * bits, 0);
    let [a, b] = netlist.words();
    let product = netlist.array(&a, &b, 2 * bits);
    netlist.finish(&product)
}

/// `a * b` on operands of `bits` bits, by a tree.
pub(crate) fn tree_multiplier(bits: usize, signed: bool) -> Xag {
    let mut netlist = Netlist::new(2 * bits, 1);
    let [a, b] = netlist.words();
    let columns = netlist.partial_products(&a, &b, signed);
    let product = netlist.tree(columns);
    netlist.finish(&product)
}
