//! Chooses ANDs that depend on few independent sums.

use fastrand::Rng;

use super::neighbourhood::Neighbourhood;
use xag_core::internal::Bits;

/// The leaves may exceed their limit by so many for a while, since later gates can take some away.
const OVERSHOOT: usize = 2;

struct Candidate<const N: usize> {
    member: usize,
    distance: u32,
    /// The gate and its factors, modulo all that the chosen gates read and compute.
    residues: [Bits<N>; 3],
    rank: usize,
}

fn rank<const N: usize>([a, b, c]: [Bits<N>; 3]) -> usize {
    let second = !b.is_zero() && b != a;
    let third = !c.is_zero() && c != a && c != b && c != a ^ b;
    usize::from(!a.is_zero()) + usize::from(second) + usize::from(third)
}

/// The terms of at most `max_gates` ANDs around the node `centre`, with at most `max_leaves` leaves.
pub(crate) fn select<const N: usize>(
    area: &Neighbourhood<N>,
    centre: usize,
    max_leaves: usize,
    max_gates: usize,
    random: &mut Rng,
) -> Bits<N> {
    let mut candidates = Vec::with_capacity(area.terms.len());
    for (number, member) in area.members.iter().enumerate() {
        if let Some([a, b]) = area.factors(number) {
            let residues = [member.sum, a & !Bits::unit(0), b & !Bits::unit(0)];
            candidates.push(Candidate {
                member: number,
                distance: member.distance + random.u32(..8),
                residues,
                rank: rank(residues),
            });
        }
    }
    let leaf_price = random.u32(6..40);
    let is_centre = |candidate: &Candidate<N>| area.members[candidate.member].node == centre;
    let mut next = candidates.iter().position(is_centre);
    let (mut chosen, mut fitting) = (Bits::ZERO, Bits::ZERO);
    let (mut dimension, mut gates) = (0, 0);
    while let Some(index) = next {
        dimension += candidates[index].rank;
        gates += 1;
        chosen |= area.members[candidates[index].member].sum;
        for which in 0..3 {
            let vector = candidates[index].residues[which];
            eliminate(&mut candidates, vector);
        }
        candidates.swap_remove(index);
        if dimension - gates <= max_leaves {
            fitting = chosen;
        }
        if dimension - gates > max_leaves + OVERSHOOT || gates == max_gates {
            break;
        }
        // A gate that adds no leaf comes before all that do.
        next = (0..candidates.len()).min_by_key(|&index| {
            let Candidate { distance, rank, .. } = candidates[index];
            (rank > 1, distance + leaf_price * rank as u32)
        });
    }
    fitting
}

fn eliminate<const N: usize>(candidates: &mut [Candidate<N>], vector: Bits<N>) {
    let Some(pivot) = vector.lowest() else {
        return;
    };
    for candidate in candidates {
        if candidate.residues.iter().any(|residue| residue.get(pivot)) {
            for residue in &mut candidate.residues {
                *residue ^= vector.only_if(residue.get(pivot));
            }
            candidate.rank = rank(candidate.residues);
        }
    }
}
