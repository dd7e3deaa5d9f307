//! Whether a few sums of a few terms have a program of so many XORs, by trying all.

use xag_core::{Signal, Xag};

/// A set of terms.
pub(super) type Sum = u16;

const MAX_SUMS: usize = 1 << 9;

struct Search {
    /// The terms, and then the gates so far.
    nodes: Vec<Sum>,
    is_known: [bool; MAX_SUMS],
    /// The sums that need a gate.
    wanted: Vec<Sum>,
}

impl Search {
    /// The search, and the gates that are left for other sums than those wanted.
    fn new(sums: &[Sum], terms: usize, xors: usize) -> Option<(Self, usize)> {
        let is_wanted =
            |&(place, sum): &(usize, &Sum)| sum.count_ones() > 1 && !sums[..place].contains(sum);
        let wanted = || {
            sums.iter()
                .enumerate()
                .filter(is_wanted)
                .map(|(_, &sum)| sum)
        };
        let helpers = xors.checked_sub(wanted().count())?;
        wanted()
            .all(|sum| sum.count_ones() as usize <= xors + 1)
            .then_some(())?;
        let mut search = Self {
            nodes: Vec::with_capacity(terms + xors),
            is_known: [false; MAX_SUMS],
            wanted: wanted().collect(),
        };
        (0..terms).for_each(|term| search.push(1 << term));
        Some((search, helpers))
    }

    fn push(&mut self, sum: Sum) {
        self.nodes.push(sum);
        self.is_known[usize::from(sum)] = true;
    }

    fn knows(&self, sum: Sum) -> bool {
        self.is_known[usize::from(sum)]
    }

    fn truncate(&mut self, nodes: usize) {
        for sum in self.nodes.drain(nodes..) {
            self.is_known[usize::from(sum)] = false;
        }
    }

    fn missing(&self) -> impl Iterator<Item = Sum> {
        self.wanted.iter().copied().filter(|&sum| !self.knows(sum))
    }

    /// A wanted sum needs its gate in any program, so it is made as soon as it can be.
    fn complete(&mut self, helpers: usize) -> bool {
        let start = self.nodes.len();
        let next = |it: &Self| {
            it.missing()
                .find(|sum| it.nodes.iter().any(|node| it.knows(sum ^ node)))
        };
        while let Some(sum) = next(self) {
            self.push(sum);
        }
        if self.missing().next().is_none() {
            return true;
        }
        let end = self.nodes.len();
        for (first, second) in (1..end * helpers.min(1)).flat_map(|b| (0..b).map(move |a| (a, b))) {
            let helper = self.nodes[first] ^ self.nodes[second];
            // The last helper must lead to a wanted sum at once.
            if !self.knows(helper)
                && (helpers > 1 || self.missing().any(|sum| self.knows(sum ^ helper)))
            {
                self.push(helper);
                if self.complete(helpers - 1) {
                    return true;
                }
                self.truncate(end);
            }
        }
        self.truncate(start);
        false
    }
}

/// False only if `sums` need more than `xors` gates. It is quick, and exact when few gates are spare.
pub(super) fn may_fit(sums: &[Sum], terms: usize, xors: usize) -> bool {
    Search::new(sums, terms, xors)
        .is_some_and(|(mut it, helpers)| helpers > 2 || it.complete(helpers))
}

/// A program with an output for each of `sums`, none of which is 0, if `xors` gates suffice.
pub(super) fn program_within(sums: &[Sum], terms: usize, xors: usize) -> Option<Xag> {
    let (mut search, helpers) = Search::new(sums, terms, xors)?;
    search.complete(helpers).then_some(())?;
    let (nodes, mut program) = (&search.nodes, Xag::new(terms));
    let signal = |sum: Sum, end: usize| {
        Some(Signal::new(
            1 + nodes[..end].iter().position(|&it| it == sum)?,
            false,
        ))
    };
    for end in terms..nodes.len() {
        let operands = |&part: &Sum| signal(part, end).zip(signal(nodes[end] ^ part, end));
        let (a, b) = nodes.iter().find_map(operands)?;
        program.xor(a, b);
    }
    for &sum in sums {
        program.add_output(signal(sum, nodes.len())?);
    }
    Some(program)
}
