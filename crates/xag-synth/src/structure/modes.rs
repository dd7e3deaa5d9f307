//! Tables with a mode bit, such as an S-box that also runs backwards.
//!
//! If the halves of a table are affine equivalent, one circuit serves both. Selections before and after
//! it take an AND for each dimension in which the two maps differ from the identity. A half that is
//! equivalent to itself in many ways, as a power map is, leaves a choice of maps.

use fastrand::Rng;
use rustc_hash::FxHashSet;
use xag_core::affine::{SboxEquivalence, SboxMatcher};
use xag_core::internal::WordSpan;
use xag_core::{Function, Stop, TruthTable, Xag};

use super::parts::{Product, columns, wired};
use crate::assemble::assemble;
use crate::equivalence::{Fit, Wiring, fingerprint, fit};
use crate::reduce::restricted;

/// The halves of a smaller table are often equivalent by chance.
const MIN_INPUTS: usize = 6;
/// The inputs of a half. Comparing two takes time for each pair of rows.
const MAX_INPUTS_IN_A_HURRY: usize = 8;
const MAX_INPUTS: usize = 11;
/// The searches for a symmetry of a half, and the most rows of all the maps that are tried.
const SYMMETRY_SEARCHES: usize = 12;
const MAX_ROWS_TRIED: usize = 1 << 22;

/// A table whose `half` for mode 0 also serves mode 1.
pub(super) struct Modes {
    /// The input that is the mode bit.
    bit: usize,
    pub(super) half: Function,
    /// The entries for mode 0, and for mode 1.
    entries: [Vec<u64>; 2],
    /// For each row of mode 1, the row of `half` that stands for it.
    rows: Vec<usize>,
}

impl Modes {
    /// With the mode bit and the maps that need the fewest selections.
    pub(super) fn find(
        function: &Function,
        is_patient: bool,
        rng: &mut Rng,
        stop: &Stop,
    ) -> Option<Self> {
        let most = if is_patient {
            MAX_INPUTS
        } else {
            MAX_INPUTS_IN_A_HURRY
        };
        let bits =
            (0..function.inputs()).filter(|_| (MIN_INPUTS..=most + 1).contains(&function.inputs()));
        let found = bits.filter_map(|bit| Self::with_bit(function, bit, stop));
        let mut modes = found.min_by_key(|modes| modes.selections(&modes.rows))?;
        modes.choose_maps(rng, stop);
        Some(modes)
    }

    fn with_bit(function: &Function, bit: usize, stop: &Stop) -> Option<Self> {
        let half = |mode: bool| {
            let tables = function.outputs().iter();
            Vec::from_iter(tables.map(|table| restricted(table, 1 << bit, mode)))
        };
        let (first, second) = (half(false), half(true));
        // Quadratic halves are often equivalent, and have better circuits than a shared one.
        let is_shallow = first.iter().all(|table| table.degree() <= 2);
        if is_shallow || fingerprint(&first) != fingerprint(&second) {
            return None;
        }
        let Fit::Wired(wiring) = fit(&first, &second, stop) else {
            return None;
        };
        let (half, other) = (Function::new(first).ok()?, Function::new(second).ok()?);
        Some(Self {
            bit,
            rows: (0..1 << half.inputs())
                .map(|row| wiring.image(row))
                .collect(),
            entries: [half.entries(), other.entries()],
            half,
        })
    }

    pub(super) fn description(&self, of_half: Option<&str>) -> String {
        let bits = self.half.inputs();
        let of_half = of_half.map_or(String::new(), |it| format!(", {it}"));
        format!(
            "two modes of one {bits}-bit table{of_half}; input {} selects",
            self.bit
        )
    }

    /// What the rows, and then the entries, of mode 1 add to those of the half.
    fn differences<'a>(&'a self, rows: &'a [usize]) -> [impl Iterator<Item = u64> + 'a; 2] {
        let [first, second] = &self.entries;
        [false, true].map(move |is_entry| {
            rows.iter()
                .enumerate()
                .map(move |(row, &image)| match is_entry {
                    false => (row ^ image) as u64,
                    true => second[row] ^ first[image],
                })
        })
    }

    /// The ANDs with the mode bit. Adding a constant takes none.
    fn selections(&self, rows: &[usize]) -> usize {
        let rank = |words: &mut dyn Iterator<Item = u64>| {
            let (constant, mut span) = (words.next().unwrap_or(0), WordSpan::new());
            words.filter(|word| span.push(word ^ constant, 0)).count()
        };
        let [mut before, mut after] = self.differences(rows);
        rank(&mut before) + rank(&mut after)
    }

    /// Follows the map by each symmetry of the half, and keeps the cheapest.
    fn choose_maps(&mut self, rng: &mut Rng, stop: &Stop) {
        let (bits, size) = (self.half.inputs(), self.rows.len());
        let generators = symmetries(&self.half, rng, stop);
        // An affine map is known by the images of 0 and the units.
        let key = |rows: &[usize]| {
            let points = (0..bits).map(|bit| 1 << bit).chain([0]);
            Vec::from_iter(points.map(|point| rows[point] as u16))
        };
        let mut seen = FxHashSet::from_iter([key(&self.rows)]);
        let (mut fewest, mut pending) = (self.selections(&self.rows), vec![self.rows.clone()]);
        while let Some(rows) = pending.pop().filter(|_| seen.len() * size < MAX_ROWS_TRIED) {
            if stop.is_due() {
                break;
            }
            for symmetry in &generators {
                let next = Vec::from_iter(rows.iter().map(|&row| symmetry[row]));
                if seen.insert(key(&next)) {
                    let selections = self.selections(&next);
                    if selections < fewest {
                        (fewest, self.rows) = (selections, next.clone());
                    }
                    pending.push(next);
                }
            }
        }
    }

    /// The whole table around `core`, which is a circuit for the half.
    pub(super) fn circuit(&self, function: &Function, core: &Xag) -> Option<Xag> {
        let (bits, low) = (self.half.inputs(), (1 << self.bit) - 1);
        let mode = TruthTable::variable(bits + 1, self.bit);
        let in_half = |row: usize| row & low | row >> 1 & !low;
        let on_rows = |word: &dyn Fn(usize, bool) -> u64| {
            Vec::from_iter((0..2 << bits).map(|row| word(in_half(row), mode.get(row))))
        };
        let select = |table: TruthTable| [mode.clone(), table];
        let moves = on_rows(&|row, _| (row ^ self.rows[row]) as u64);
        let mut products: Vec<Product> = columns(&moves, bits).map(select).collect();
        let arguments = on_rows(&|row, mode| if mode { self.rows[row] } else { row } as u64);
        products.extend(wired(core, &arguments));
        let mut changes = vec![0; self.rows.len()];
        let [_, after] = self.differences(&self.rows);
        (self.rows.iter().zip(after)).for_each(|(&image, change)| changes[image] = change);
        let changes = Vec::from_iter(arguments.iter().map(|&image| changes[image as usize]));
        products.extend(columns(&changes, function.outputs().len()).map(select));
        assemble(function, products)
    }
}

/// Some affine maps of the rows that change the entries only by an affine map, each as a table.
fn symmetries(function: &Function, rng: &mut Rng, stop: &Stop) -> Vec<Vec<usize>> {
    let Some(matcher) = SboxMatcher::new(function, function, stop) else {
        return Vec::new();
    };
    let rows = 1 << function.inputs();
    let mut found = Vec::new();
    for _ in 0..SYMMETRY_SEARCHES {
        // Those that move a point come by chance, and those that keep it by moving a second one.
        let [point, second] = [(); 2].map(|()| rng.usize(..rows));
        let start = rng.usize(..rows);
        for kept in [&[][..], &[(point, point)]] {
            let images = (0..rows).map(|step| step ^ start);
            let mut images = images.filter(|&it| it != second && it != point && second != point);
            let pinned = |image| match matcher.search(&[kept, &[(second, image)]].concat()) {
                SboxEquivalence::Equivalent { input, .. } => Some(Wiring::of(&input)),
                _ => None,
            };
            if let Some(wiring) = images.find_map(pinned) {
                found.push(Vec::from_iter((0..rows).map(|row| wiring.image(row))));
            }
        }
    }
    found.sort_unstable();
    found.dedup();
    found
}
