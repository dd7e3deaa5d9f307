//! A beam search for the order of inputs in which a decision diagram has few ANDs.
//!
//! What is left to compute below some inputs is the span of all cofactors by them. That depends on
//! the set of those inputs and not on their order, so the beam holds each set once.

use fastrand::Rng;
use xag_core::TruthTable;

use super::budget::Budget;
use super::halves::halves;

/// A function that is left to compute counts as up to so many ANDs.
const MAX_ANDS_PER_FUNCTION: f32 = 4.0;

/// The top levels of a diagram.
struct Prefix {
    order: Vec<usize>,
    /// The other inputs, by their places in the tables.
    left: Vec<usize>,
    /// A basis of the cofactors and of those inputs, modulo the constant.
    cofactors: Vec<TruthTable>,
    ands: usize,
}

/// The inputs from the top of the diagram down, by a beam that holds `width` sets.
pub(super) fn search(
    tables: &[TruthTable],
    width: usize,
    rng: &mut Rng,
    budget: &mut Budget,
) -> Option<Vec<usize>> {
    let inputs = tables[0].inputs();
    let variables = (0..inputs).map(|index| TruthTable::variable(inputs, index));
    let mut beam = vec![Prefix {
        order: Vec::new(),
        left: (0..inputs).collect(),
        cofactors: variables.chain(tables.iter().cloned()).collect(),
        ands: 0,
    }];
    let weight = 1.0 + rng.f32() * (MAX_ANDS_PER_FUNCTION - 1.0);
    for _ in 0..inputs {
        let mut next: Vec<(f32, Prefix)> = Vec::new();
        for prefix in &beam {
            for place in 0..prefix.left.len() {
                let longer = prefix.extended(place, budget)?;
                let score = longer.ands as f32 + weight * longer.cofactors.len() as f32 + rng.f32();
                match next.iter().position(|it| it.1.set() == longer.set()) {
                    Some(twin) if next[twin].0 <= score => continue,
                    Some(twin) => _ = next.remove(twin),
                    None => {}
                }
                next.insert(next.partition_point(|it| it.0 < score), (score, longer));
                next.truncate(width);
            }
        }
        beam = next.into_iter().map(|(_, prefix)| prefix).collect();
    }
    beam.pop().map(|whole| whole.order)
}

impl Prefix {
    fn set(&self) -> usize {
        self.order.iter().map(|input| 1 << input).sum()
    }

    /// A level takes one AND for each independent difference of two halves.
    fn extended(&self, place: usize, budget: &mut Budget) -> Option<Self> {
        let (mut basis, mut lows) = (Basis::default(), Vec::new());
        for table in &self.cofactors {
            let [low, mut difference] = halves(table, place);
            difference ^= &low;
            basis.insert(difference, budget)?;
            lows.push(low);
        }
        let ands = self.ands + basis.members.len();
        (lows.into_iter()).try_for_each(|low| basis.insert(low, budget))?;
        let mut left = self.left.clone();
        Some(Self {
            order: [&self.order[..], &[left.swap_remove(place)]].concat(),
            left,
            cofactors: basis.members,
            ands,
        })
    }
}

/// Tables modulo the constant. Each is 0 on row 0 and at the pivots of those before it.
#[derive(Default)]
struct Basis {
    members: Vec<TruthTable>,
    pivots: Vec<usize>,
}

impl Basis {
    fn insert(&mut self, table: TruthTable, budget: &mut Budget) -> Option<()> {
        let mut rest = if table.get(0) { !&table } else { table };
        let mut passes = 4;
        for (member, &pivot) in self.members.iter().zip(&self.pivots) {
            if rest.get(pivot) {
                rest ^= member;
                passes += 1;
            }
        }
        budget.spend(60 + self.pivots.len() + passes * (8 + rest.words().len() / 4))?;
        let pivot = rest.ones().next();
        if let Some(pivot) = pivot {
            self.pivots.push(pivot);
            self.members.push(rest);
        }
        Some(())
    }
}
