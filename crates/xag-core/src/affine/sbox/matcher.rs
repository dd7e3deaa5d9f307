//! The search for the two maps, after Biryukov, De Cannière, Braeken and Preneel (2003).
//!
//! Each guess of the input map on one more point doubles the points on which it is known. Their
//! entries fix the output map on a span, whose other members then narrow the next guess.

use rustc_hash::FxHashMap;

use super::invariants::Invariants;
use super::map::Map;
use crate::internal::word_span::WordSpan;
use crate::{Function, Stop};

/// The points to match between two looks at the clock.
const POINTS_PER_CHECK: usize = 1 << 14;
/// The most members of the output span to look through for a point with few candidates.
const MAX_LOOKUPS: u64 = 1 << 10;

/// Whether two S-boxes differ only by affine changes of their inputs and outputs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SboxEquivalence {
    /// They do: `to(x) = output(from(input(x)))` for every `x`.
    Equivalent {
        /// Takes an input of `to` to one of `from`.
        input: Map,
        /// Takes an output of `from` to one of `to`.
        output: Map,
    },
    /// No such maps exist.
    Different,
    /// The stop came first.
    Undecided,
}

/// One S-box, with its points grouped by entry and by colour.
struct Side {
    entries: Vec<u64>,
    invariants: Invariants,
    by_entry: FxHashMap<u64, Vec<usize>>,
    by_colour: FxHashMap<u64, Vec<usize>>,
}

impl Side {
    fn new(function: &Function, stop: &Stop) -> Option<Self> {
        let entries = function.entries();
        let invariants = Invariants::of(function, &entries, stop)?;
        let grouped = |keys: &[u64]| {
            let mut groups = FxHashMap::<u64, Vec<usize>>::default();
            for (point, &key) in keys.iter().enumerate() {
                groups.entry(key).or_default().push(point);
            }
            groups
        };
        Some(Self {
            by_entry: grouped(&entries),
            by_colour: grouped(&invariants.points),
            entries,
            invariants,
        })
    }

    fn peers(&self, point: usize) -> usize {
        self.by_colour[&self.invariants.points[point]].len()
    }
}

/// Two S-boxes of the same shape, ready for any number of searches.
pub struct Matcher<'a> {
    from: Side,
    to: Side,
    outputs: usize,
    /// The points of `from`, those of rare colours first.
    order: Vec<usize>,
    may_match: bool,
    stop: &'a Stop,
}

impl<'a> Matcher<'a> {
    /// `None` if `stop` comes first.
    pub fn new(from: &Function, to: &Function, stop: &'a Stop) -> Option<Self> {
        let outputs = from.outputs().len();
        let (from, to) = (Side::new(from, stop)?, Side::new(to, stop)?);
        let mut order: Vec<usize> = (0..from.entries.len()).collect();
        order.sort_by_cached_key(|&point| from.peers(point));
        Some(Self {
            may_match: from.invariants.summary() == to.invariants.summary(),
            from,
            to,
            outputs,
            order,
            stop,
        })
    }

    /// Looks only for maps that pair these affinely independent points of `from` and `to`.
    pub fn search(&self, pinned: &[(usize, usize)]) -> SboxEquivalence {
        let mut search = Search {
            matcher: self,
            pairs: Vec::new(),
            is_paired: [(); 2].map(|()| vec![false; self.order.len()]),
            output: WordSpan::new(),
            output_range: WordSpan::new(),
            unchecked: POINTS_PER_CHECK,
            is_stopped: false,
        };
        if self.may_match && pinned.iter().all(|&pair| search.double(pair)) && search.complete() {
            search.maps()
        } else if search.is_stopped {
            SboxEquivalence::Undecided
        } else {
            SboxEquivalence::Different
        }
    }
}

struct Search<'a> {
    matcher: &'a Matcher<'a>,
    /// Points of `from` and `to` on an affine subspace, in the order of their coordinates.
    pairs: Vec<(usize, usize)>,
    is_paired: [Vec<bool>; 2],
    /// The linear part of the output map, where it is known.
    output: WordSpan,
    output_range: WordSpan,
    unchecked: usize,
    is_stopped: bool,
}

impl<'a> Search<'a> {
    fn complete(&mut self) -> bool {
        let Some((point, candidates)) = self.next_guess() else {
            return true;
        };
        let (pairs, rank) = (self.pairs.len(), self.output.rank());
        for &candidate in candidates {
            if self.unchecked >= POINTS_PER_CHECK {
                (self.unchecked, self.is_stopped) = (0, self.matcher.stop.is_due());
            }
            if self.is_stopped {
                break;
            }
            if self.double((point, candidate)) && self.complete() {
                return true;
            }
            for (from, to) in self.pairs.drain(pairs..) {
                (self.is_paired[0][from], self.is_paired[1][to]) = (false, false);
            }
            self.output.truncate(rank);
            self.output_range.truncate(rank);
        }
        false
    }

    /// A point of `from` that has no partner yet, and all that it could have.
    fn next_guess(&self) -> Option<(usize, &'a [usize])> {
        let Matcher {
            from, to, order, ..
        } = self.matcher;
        let is_free = |point: &&usize| !self.is_paired[0][**point];
        let members = |group: Option<&'a Vec<usize>>| group.map_or(&[][..], Vec::as_slice);
        let rarest = *order.iter().find(is_free)?;
        let by_colour = members(to.by_colour.get(&from.invariants.points[rarest]));
        let by_entry = self.pairs.first().and_then(|&(from_origin, to_origin)| {
            let origin = from.entries[from_origin];
            let size = 1u64.checked_shl(self.output.rank() as u32);
            let mut offset = 0;
            (0..size.unwrap_or(u64::MAX).min(MAX_LOOKUPS)).find_map(|step| {
                // A Gray code, which starts at 0.
                offset ^= (self.output.basis().nth(step.trailing_zeros() as usize)).unwrap_or(0);
                let point = from
                    .by_entry
                    .get(&(origin ^ offset))?
                    .iter()
                    .find(is_free)?;
                let entry = to.entries[to_origin] ^ self.output.image(offset)?;
                Some((*point, members(to.by_entry.get(&entry))))
            })
        });
        let fewer = by_entry.filter(|(_, candidates)| candidates.len() < by_colour.len());
        fewer.or(Some((rarest, by_colour)))
    }

    /// Adds a pair and all that follow from it, and says whether they agree with the S-boxes.
    fn double(&mut self, pair: (usize, usize)) -> bool {
        let Some(&origin) = self.pairs.first() else {
            return self.add(pair, pair);
        };
        let step = (pair.0 ^ origin.0, pair.1 ^ origin.1);
        !self.is_paired[1][pair.1]
            && (0..self.pairs.len()).all(|index| {
                let (from, to) = self.pairs[index];
                self.add((from ^ step.0, to ^ step.1), origin)
            })
    }

    fn add(&mut self, (x, y): (usize, usize), origin: (usize, usize)) -> bool {
        let Matcher { from, to, .. } = self.matcher;
        self.unchecked += 1;
        if from.invariants.points[x] != to.invariants.points[y]
            || from.invariants.differences[x ^ origin.0] != to.invariants.differences[y ^ origin.1]
        {
            return false;
        }
        self.pairs.push((x, y));
        (self.is_paired[0][x], self.is_paired[1][y]) = (true, true);
        let image = to.entries[y] ^ to.entries[origin.1];
        let offset = from.entries[x] ^ from.entries[origin.0];
        match self.output.relation(offset, image) {
            Some(conflict) => conflict == 0,
            None => self.output_range.push(image, 0),
        }
    }

    fn maps(mut self) -> SboxEquivalence {
        let Matcher {
            from, to, outputs, ..
        } = self.matcher;
        let mut preimages = vec![0; self.pairs.len()];
        for &(x, y) in &self.pairs {
            preimages[y] = x as u64;
        }
        // Outside the span of the entries, any invertible map will do.
        let mut spare = (0..*outputs).filter(|bit| self.output_range.push(1 << bit, 0));
        for bit in 0..*outputs {
            if self.output.image(1 << bit).is_none() {
                let image = spare.next().expect("both spans have the same dimension");
                self.output.push(1 << bit, 1 << image);
            }
        }
        let (x, y) = self.pairs[0];
        let output = |entry: u64| self.output.reduce(entry ^ from.entries[x]).1 ^ to.entries[y];
        SboxEquivalence::Equivalent {
            input: Map::from_fn(preimages.len().ilog2() as usize, |y| preimages[y as usize]),
            output: Map::from_fn(*outputs, output),
        }
    }
}
