//! Batcher's odd-even merge sort, for counting true literals as in the paper's Section IV-A.

use crate::{ClauseSink, Lit};

/// Literals of which number `k` is true whenever more than `k` of `lits` are.
///
/// Only that direction is encoded, which is all that an upper bound needs.
pub(crate) fn sort(sink: &mut (impl ClauseSink + ?Sized), lits: &[Lit]) -> Vec<Lit> {
    let mut wires = lits.to_vec();
    let mut run = 1;
    while run < wires.len() {
        let mut gap = run;
        while gap > 0 {
            for low in gap % run..wires.len() - gap {
                let starts_a_pair = ((low - gap % run) / gap) % 2 == 0;
                if starts_a_pair && low / (2 * run) == (low + gap) / (2 * run) {
                    let (a, b) = (wires[low], wires[low + gap]);
                    let (either, both) = (sink.new_variable(), sink.new_variable());
                    sink.add_clause(&[!a, either]);
                    sink.add_clause(&[!b, either]);
                    sink.add_clause(&[!a, !b, both]);
                    (wires[low], wires[low + gap]) = (either, both);
                }
            }
            gap /= 2;
        }
        run *= 2;
    }
    wires
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Cnf;

    #[test]
    fn propagation_counts_the_true_inputs() {
        for size in 0..=11 {
            let mut cnf = Cnf::new();
            let inputs: Vec<Lit> = (0..size).map(|_| cnf.new_variable()).collect();
            let sorted = sort(&mut cnf, &inputs);
            for bits in 0..1usize << size {
                let mut values: Vec<bool> = (0..cnf.variables())
                    .map(|index| index < size && bits >> index & 1 == 1)
                    .collect();
                for (implied, causes) in cnf.clauses().filter_map(<[Lit]>::split_last) {
                    values[implied.variable()] |=
                        causes.iter().all(|cause| values[cause.variable()]);
                }
                let expected = (0..size).map(|rank| rank < bits.count_ones() as usize);
                assert!(sorted.iter().map(|lit| values[lit.variable()]).eq(expected));
            }
        }
    }
}
