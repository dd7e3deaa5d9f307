//! The permutations of the columns that only permute the rows, as a circulant or a Hadamard matrix has
//! them. They are found from the matrix alone, so the order of its rows and columns does not matter.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::matrix::{Line, Matrix};
use crate::random::Draw;

/// No larger group is used.
const MAX_ORDER: usize = 16;
/// The refinements that the search for all symmetries may take.
const MAX_REFINEMENTS: usize = 1000;

/// Where each column goes.
pub(super) type Permutation = Vec<u8>;

/// A group of symmetries. Element 0 is the identity.
#[derive(Clone, Debug)]
pub(super) struct Group {
    elements: Vec<Permutation>,
    /// Entry `g * order + h` is the element that applies `h` and then `g`.
    products: Vec<u8>,
    inverses: Vec<u8>,
}

fn composed(outer: &Permutation, inner: &Permutation) -> Permutation {
    inner.iter().map(|&column| outer[column as usize]).collect()
}

fn permuted(permutation: &Permutation, line: Line) -> Line {
    line.ones()
        .map(|column| permutation[column] as usize)
        .collect()
}

impl Group {
    pub(super) fn trivial(columns: usize) -> Self {
        Self {
            elements: vec![(0..columns).map(|column| column as u8).collect()],
            products: vec![0],
            inverses: vec![0],
        }
    }

    /// The group with one more generator, unless that is too large or no larger.
    fn extended(&self, generator: &Permutation) -> Option<Self> {
        let generators = [&self.elements[..], std::slice::from_ref(generator)].concat();
        let (mut elements, mut next) = (self.elements.clone(), 0);
        while next < elements.len() && elements.len() <= MAX_ORDER {
            for generator in &generators {
                let product = composed(generator, &elements[next]);
                elements.extend((!elements.contains(&product)).then_some(product));
            }
            next += 1;
        }
        let order = elements.len();
        (self.order() + 1..=MAX_ORDER)
            .contains(&order)
            .then_some(())?;
        let place = |it: Permutation| Some(elements.iter().position(|other| *other == it)? as u8);
        let product = |at: usize| place(composed(&elements[at / order], &elements[at % order]));
        let products: Vec<u8> = (0..order * order).map(product).collect::<Option<_>>()?;
        let inverse = |row: &[u8]| Some(row.iter().position(|&product| product == 0)? as u8);
        Some(Self {
            inverses: products.chunks(order).map(inverse).collect::<Option<_>>()?,
            products,
            elements,
        })
    }

    /// A random chain of subgroups, largest first and the trivial one last.
    pub(super) fn chain(columns: usize, symmetries: &[Permutation], rng: &mut Rng) -> Vec<Self> {
        let mut chain = vec![Self::trivial(columns)];
        let mut generators = symmetries.to_vec();
        rng.mix(&mut generators);
        while let Some(larger) = (generators.iter())
            .filter_map(|generator| chain[0].extended(generator))
            .min_by_key(Self::order)
        {
            chain.insert(0, larger);
        }
        chain
    }

    /// The same group as it permutes the rows, which are the columns of the transpose. Equal rows leave
    /// that open.
    pub(super) fn on_rows(&self, matrix: &Matrix) -> Option<Self> {
        if self.order() == 1 {
            return Some(Self::trivial(matrix.rows.len()));
        }
        let place = |line: Line| Some(matrix.rows.iter().position(|&row| row == line)? as u8);
        let on_rows = |element| {
            matrix
                .rows
                .iter()
                .map(|&row| place(permuted(element, row)))
                .collect()
        };
        let elements: Vec<Permutation> =
            self.elements.iter().map(on_rows).collect::<Option<_>>()?;
        (elements[0] == Self::trivial(matrix.rows.len()).elements[0]).then(|| Self {
            elements,
            ..self.clone()
        })
    }

    #[inline]
    pub(super) fn order(&self) -> usize {
        self.elements.len()
    }

    #[inline]
    pub(super) fn product(&self, outer: usize, inner: usize) -> usize {
        self.products[outer * self.order() + inner].into()
    }

    #[inline]
    pub(super) fn inverse(&self, element: usize) -> usize {
        self.inverses[element].into()
    }

    /// The image of `line` under each element.
    pub(super) fn images(&self, line: Line) -> impl Iterator<Item = Line> {
        self.elements
            .iter()
            .map(move |element| permuted(element, line))
    }
}

/// For each column that some symmetry takes the first one to, one such symmetry.
pub(super) fn symmetries(matrix: &Matrix) -> Vec<Permutation> {
    let mut search = Search {
        matrix,
        transposed: matrix.transposed(),
        refinements_left: MAX_REFINEMENTS,
    };
    let plain = search.refined(vec![0; matrix.columns]);
    let images = (1..matrix.columns).filter(|&image| plain[image] == plain[0]);
    images
        .filter_map(|image| search.matched([&plain; 2], [0, image]))
        .collect()
}

/// Colour refinement with individualisation, as for graph isomorphism.
struct Search<'a> {
    matrix: &'a Matrix,
    transposed: Matrix,
    refinements_left: usize,
}

fn mixed(colour: u64) -> u64 {
    Rng::with_seed(colour).u64(..)
}

impl Search<'_> {
    /// Gives each column a colour that also tells the colours around it, until none splits any more.
    fn refined(&self, mut colours: Vec<u64>) -> Vec<u64> {
        let count = |colours: &[u64]| FxHashSet::from_iter(colours.iter().copied()).len();
        let around = |line: &Line, colours: &[u64]| {
            mixed(
                line.ones()
                    .fold(1, |sum: u64, it| sum.wrapping_add(colours[it])),
            )
        };
        loop {
            let hashed: Vec<u64> = colours.iter().map(|&colour| mixed(colour)).collect();
            let of_rows: Vec<u64> = self
                .matrix
                .rows
                .iter()
                .map(|row| around(row, &hashed))
                .collect();
            let columns = self.transposed.rows.iter().zip(&hashed);
            let next: Vec<u64> = columns
                .map(|(line, own)| own ^ around(line, &of_rows))
                .collect();
            if count(&next) <= count(&colours) {
                return next;
            }
            colours = next;
        }
    }

    /// A symmetry that takes the first colouring to the second, and the one column to the other.
    fn matched(&mut self, colourings: [&[u64]; 2], pair: [usize; 2]) -> Option<Permutation> {
        self.refinements_left = self.refinements_left.checked_sub(2)?;
        let [from, to] = [0, 1].map(|side| {
            let mut colours = colourings[side].to_vec();
            colours[pair[side]] = !colours[pair[side]];
            self.refined(colours)
        });
        let images = |column: usize| {
            let (colour, to) = (from[column], &to);
            (0..to.len()).filter(move |&image| to[image] == colour)
        };
        let first_images: Vec<usize> = (0..from.len())
            .map(|it| images(it).next())
            .collect::<Option<_>>()?;
        if let Some(column) = (0..from.len()).find(|&column| images(column).count() > 1) {
            return images(column).find_map(|image| self.matched([&from, &to], [column, image]));
        }
        let permutation: Permutation = first_images.iter().map(|&image| image as u8).collect();
        let rows = &self.matrix.rows;
        let is_whole = first_images.into_iter().collect::<Line>().count_ones() == from.len();
        let keeps_rows = rows
            .iter()
            .all(|&row| rows.contains(&permuted(&permutation, row)));
        (is_whole && keeps_rows).then_some(permutation)
    }
}
