//! The equations by which the rule of integers accepts a sum that was built anew.

use xag_blocks::Word;
use xag_blocks::internal::term;
use xag_check::internal::{Cell, Editor, Equation, Reason, Term};
use xag_core::{Gate, Signal};

use super::monomials::Polynomial;
use super::replace::Argument;
use super::sums::WeightedSum;

/// Adds the equations of a circuit whose nodes became `images` to `all`, and returns the number of
/// the last.
pub(super) fn append(
    all: &mut Vec<Equation>,
    equations: Vec<Equation>,
    images: &[Signal],
) -> usize {
    let first = all.len();
    let rename = |term: &mut Term| {
        let bits = term.factors.iter_mut().flat_map(|word| &mut word.bits);
        bits.for_each(|bit| *bit = bit.mapped(images));
    };
    for mut equation in equations {
        equation.terms.iter_mut().for_each(rename);
        (equation.cells.iter_mut()).for_each(|cell| rename_cell(cell, images));
        for (index, factor) in &mut equation.uses {
            *index += first;
            rename(factor);
        }
        all.push(equation);
    }
    all.len() - 1
}

fn rename_cell(Cell { gates, bits, .. }: &mut Cell, images: &[Signal]) {
    gates.iter_mut().for_each(|it| *it = images[*it].node());
    bits.iter_mut().for_each(|it| it.0 = it.0.mapped(images));
}

/// The claim that two words of one width are equal, with no reason yet.
pub(super) fn equal_words(old: Vec<Signal>, new: Vec<Signal>) -> Equation {
    Equation {
        width: old.len(),
        terms: vec![
            term(&[&Word::unsigned(old)], 0, 1),
            term(&[&Word::unsigned(new)], 0, -1),
        ],
        ..Equation::default()
    }
}

/// What is known of a new circuit for a sum, in its own signals.
pub(super) struct NewSum {
    /// Some low bits, and then the outputs.
    pub(super) word: Word,
    /// What those low bits are.
    pub(super) low_bits: Vec<Signal>,
    /// The last one ties the word to the bits and products that were added.
    pub(super) equations: Vec<Equation>,
    /// These turn the bits that were added into monomials.
    pub(super) cells: Vec<Cell>,
}

/// The old outputs and the new ones are the same polynomial. `polynomial` tells how the old terms get there.
pub(super) fn argument(old: &WeightedSum, polynomial: Polynomial, new: NewSum) -> Argument {
    let Polynomial {
        mut cells,
        mut uses,
        mut equations,
        ..
    } = polynomial;
    let (pieces, mut outputs) = (old.pieces.clone(), old.outputs.clone());
    Box::new(move |editor: &mut Editor, images, claims| {
        for mut piece in pieces {
            let [a, b, c] = piece.inputs;
            let sum = piece.sum.unwrap_or_else(|| {
                let half = editor.add(Gate::Xor(a, b));
                let sum = editor.add(Gate::Xor(half, c));
                piece.gates.extend([half.node(), sum.node()]);
                *outputs[piece.column].insert(sum)
            });
            cells.push(Cell {
                gates: piece.gates,
                bits: vec![(a, 1), (b, 1), (c, 1), (sum, -1), (piece.carry, -2)],
                shift: piece.column,
            });
        }
        cells
            .iter_mut()
            .for_each(|it| it.shift += new.low_bits.len());
        for mut cell in new.cells {
            rename_cell(&mut cell, images);
            cells.push(cell);
        }
        let renamed = |bits: &[Signal]| Vec::from_iter(bits.iter().map(|it| it.mapped(images)));
        let mut old_word = renamed(&new.low_bits);
        old_word.extend(outputs.into_iter().flatten());
        uses.iter_mut()
            .for_each(|it| it.1.shift += new.low_bits.len());
        uses.push((
            append(&mut equations, new.equations, images),
            term(&[], 0, 1),
        ));
        equations.push(Equation {
            cells,
            uses,
            ..equal_words(old_word, renamed(new.word.bits()))
        });
        editor.replace(claims, &Reason::Integers(equations))
    })
}
