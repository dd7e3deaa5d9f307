//! Bases `1, t, t^2, ...` of the operands, in which a bilinear map multiplies polynomials.

use fastrand::Rng;
use xag_core::{BitVector, Stop};

use super::tensor::{
    Tensor, columns, combination, independent, inverse, joined, random_vector, span_of,
    sums_within, units,
};

const TRIES: usize = 100;
/// Beyond so many pairs of terms, a product of polynomials must come in its own basis.
const MAX_HIDDEN_PAIRS: usize = 64 * 64;

/// Bases in which the product of two basis vectors depends only on the sum of their degrees.
pub(super) struct Monomials {
    pub(super) bases: [Vec<BitVector>; 2],
    /// The value of the map on each degree.
    pub(super) products: Vec<BitVector>,
}

impl Monomials {
    pub(super) fn find(tensor: &Tensor, rng: &mut Rng, stop: &Stop) -> Option<Self> {
        let (left, right) = tensor.sides();
        let mut reversed = units(right);
        reversed.reverse();
        let mut plain = [units(right), reversed].into_iter();
        if let Some(found) = plain.find_map(|right| Self::checked(tensor, [units(left), right])) {
            return Some(found);
        }
        let range = tensor.range();
        if left == right && range <= left {
            let mut tries = (0..TRIES).take_while(|_| !stop.is_due());
            Self::checked(tensor, tries.find_map(|_| in_ring(tensor, rng))?)
        } else if range + 1 == left + right && left * right <= MAX_HIDDEN_PAIRS {
            Self::checked(tensor, of_polynomials(tensor, rng, stop)?)
        } else {
            None
        }
    }

    fn checked(tensor: &Tensor, bases: [Vec<BitVector>; 2]) -> Option<Self> {
        let is_basis = |basis: &[BitVector], size| span_of(basis.to_vec()).rank() == size;
        let (left, right) = tensor.sides();
        let mut products: Vec<BitVector> = Vec::new();
        for (degree, monomial) in bases[0].iter().enumerate() {
            let row = tensor.restricted(std::slice::from_ref(monomial), &bases[1]);
            let (known, new) = row.entries[0].split_at(products.len() - degree);
            if products[degree..] != *known {
                return None;
            }
            products.extend_from_slice(new);
        }
        (is_basis(&bases[0], left) && is_basis(&bases[1], right))
            .then_some(Self { bases, products })
    }

    /// A polynomial of the operands' length, modulo which the product may be taken.
    pub(super) fn modulus(&self, outputs: usize) -> Option<BitVector> {
        let terms = self.bases[0].len();
        if terms != self.bases[1].len() {
            return None;
        }
        let window = |first| joined(&self.products[first..first + terms - 1], outputs);
        let lower = span_of((0..terms).map(window)).express(&window(terms))?;
        Some(&lower ^ &BitVector::unit(terms))
    }
}

/// In a ring of polynomials, the quotient of two components is the product by some element. Its
/// powers are a basis if it generates the ring.
fn in_ring(tensor: &Tensor, rng: &mut Rng) -> Option<[Vec<BitVector>; 2]> {
    let terms = tensor.sides().0;
    let [first, second] = [(); 2].map(|()| tensor.component(&random_vector(tensor.outputs, rng)));
    let mut powers = |first: &[BitVector], second: &[BitVector]| {
        let divide = inverse(first)?;
        let next = |power: &BitVector| Some(combination(&combination(power, second), &divide));
        let powers = std::iter::successors(Some(random_vector(terms, rng)), next);
        Some(independent(powers.take(terms))).filter(|basis| basis.len() == terms)
    };
    Some([
        powers(&first, &second)?,
        powers(&columns(&first, terms), &columns(&second, terms))?,
    ])
}

/// Any two of the places 0, 1 and infinity may stand for 0 and infinity. The monomial `t^i` is the
/// one polynomial that vanishes `i` times at the first and as often as it then can at the second.
fn of_polynomials(tensor: &Tensor, rng: &mut Rng, stop: &Stop) -> Option<[Vec<BitVector>; 2]> {
    let swapped = tensor.swapped();
    let is_shorter = tensor.sides().0 <= tensor.sides().1;
    let mut found = (0..TRIES)
        .take_while(|_| !stop.is_due())
        .filter_map(|_| match is_shorter {
            true => place(tensor, rng),
            false => place(&swapped, rng).map(|[left, right]| [right, left]),
        });
    let zero = found.next()?;
    let infinity = found.find(|other| *other != zero)?;
    let basis = |tensor: &Tensor, other: usize| {
        let rising = vanishing(tensor, &zero[other], stop)?;
        let falling = vanishing(tensor, &infinity[other], stop)?;
        let monomial = |(low, high): (&Vec<BitVector>, &Vec<BitVector>)| {
            Some(combination(sums_within(high, low).first()?, low))
        };
        rising
            .iter()
            .zip(falling.iter().rev())
            .map(monomial)
            .collect::<Option<_>>()
    };
    Some([basis(tensor, 1)?, basis(&swapped, 0)?])
}

/// The forms that evaluate each operand at one place. The multiples of two polynomials span a
/// hyperplane when they have just that root in common.
fn place(tensor: &Tensor, rng: &mut Rng) -> Option<[BitVector; 2]> {
    let (left, right) = tensor.sides();
    let multiples = span_of((0..2).flat_map(|_| tensor.times(&random_vector(left, rng))));
    if multiples.rank() + 2 != left + right {
        return None;
    }
    let outside = |row: &Vec<BitVector>| -> BitVector {
        (0..right)
            .filter(|&at| multiples.express(&row[at]).is_none())
            .collect()
    };
    let rows: Vec<BitVector> = tensor.entries.iter().map(outside).collect();
    let of_left = (0..left).filter(|&at| !rows[at].is_zero()).collect();
    let [of_right] = independent(rows).try_into().ok()?;
    Some([of_left, of_right])
}

/// Bases of the left operands that vanish at least 0, 1, 2, ... times at the place where `form`
/// evaluates the right operand.
fn vanishing(tensor: &Tensor, form: &BitVector, stop: &Stop) -> Option<Vec<Vec<BitVector>>> {
    let (left, right) = tensor.sides();
    let unit = BitVector::unit(form.highest()?);
    let mut right: Vec<BitVector> = (units(right).into_iter().enumerate())
        .map(|(at, own)| if form.get(at) { &own ^ &unit } else { own })
        .collect();
    right.push(unit);
    let mut spaces = vec![units(left)];
    while let Some(space) = spaces.last().filter(|space| space.len() > 1) {
        let mut products = tensor.restricted(space, &right).entries;
        let by_unit: Vec<BitVector> = products.iter_mut().filter_map(Vec::pop).collect();
        let deeper = sums_within(&independent(products.concat()), &by_unit);
        if deeper.len() + 1 != space.len() || stop.is_due() {
            return None;
        }
        spaces.push(
            deeper
                .iter()
                .map(|choice| combination(choice, space))
                .collect(),
        );
    }
    Some(spaces)
}
