//! A first circuit that the cells can make, or the reason why there is none.
//!
//! With the constant 0, a set of cells generates one of a few classes of Post's lattice. Each class
//! has a test on the table, and a circuit whose gates stay within it.

use fastrand::Rng;
use rustc_hash::FxHashMap;
use xag_core::internal::{SharingBuilder, add_all};
use xag_core::{Gate, Signal, Span, TruthTable, Xag};

use crate::error::Error;
use crate::expansion::expansion;
use crate::mapping::Formulas;
use crate::rows::Rows;
use crate::table::{AND, COPY, OPERANDS, XOR};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Class {
    All,
    KeepsZero,
    Affine,
    Linear,
    Literals,
    Monotone,
    Conjunctions,
    Disjunctions,
    BelowAnInput,
}

impl Class {
    pub(crate) fn of(formulas: &Formulas) -> Self {
        let [a, b, _] = OPERANDS;
        match [AND, XOR, !COPY, a | b, a & !b].map(|it| formulas.can_make(it)) {
            [true, true, true, ..] => Self::All,
            [true, true, false, ..] => Self::KeepsZero,
            [false, true, true, ..] => Self::Affine,
            [false, true, false, ..] => Self::Linear,
            [_, false, true, ..] => Self::Literals,
            [.., true] => Self::BelowAnInput,
            [true, _, _, true, _] => Self::Monotone,
            [true, ..] => Self::Conjunctions,
            [false, ..] => Self::Disjunctions,
        }
    }

    /// What the cells are limited to.
    pub(crate) fn limit(self) -> &'static str {
        match self {
            Self::All => "they have no limit",
            Self::KeepsZero => {
                "they all give 0 where every input is 0; add the cell `not` or `xnor`"
            }
            Self::Affine => "they give only sums of inputs and 1; add the cell `and`",
            Self::Linear => "they give only sums of inputs; add the cells `and` and `not`",
            Self::Literals => "they give only an input or its inverse; add the cell `and`",
            Self::Monotone => {
                "they never give less when an input rises, and give 0 where all are 0; add the cell `not`"
            }
            Self::Conjunctions => "they give only an AND of inputs; add the cell `not`",
            Self::Disjunctions => "they give only an OR of inputs; add the cell `not`",
            Self::BelowAnInput => {
                "what they give is 1 only where one certain input is 1; add the cell `not`"
            }
        }
    }

    pub(crate) fn takes_any_gate(self) -> bool {
        matches!(self, Self::All | Self::KeepsZero)
    }

    /// The table, with the rows that the class fixes. Fails where those disagree with it.
    pub(crate) fn fitted(self, mut rows: Rows) -> Result<Rows, Error> {
        if self == Self::KeepsZero {
            let zero = TruthTable::from_fn(rows.inputs(), |row| row == 0);
            if let Some(output) = rows
                .outputs
                .iter()
                .position(|it| it.get(0) && rows.care.get(0))
            {
                return Err(Error::Unreachable(output, self.limit()));
            }
            rows.outputs.iter_mut().for_each(|it| *it = &*it & &!&zero);
            rows.care = &rows.care | &zero;
        }
        Ok(rows)
    }

    pub(crate) fn first_circuit(self, rows: &Rows, rng: &mut Rng) -> Result<Xag, Error> {
        if self.takes_any_gate() {
            return expansion(rows, usize::MAX, 0, rng).ok_or(Error::FailedCheck);
        }
        let mut whole = Xag::new(rows.inputs());
        let inputs = Vec::from_iter((0..rows.inputs()).map(|it| whole.input(it)));
        for (index, table) in rows.outputs.iter().enumerate() {
            let part = self.one_output(
                &Rows::new(rows.inputs(), vec![table.clone()], Some(&rows.care)),
                rng,
            );
            let output = whole.append(
                &part.ok_or(Error::Unreachable(index, self.limit()))?,
                &inputs,
            )[0];
            whole.add_output(output);
        }
        Ok(whole.simplified())
    }

    fn one_output(self, rows: &Rows, rng: &mut Rng) -> Option<Xag> {
        let (ones, nothing) = (
            &rows.outputs[0] & &rows.care,
            TruthTable::zero(rows.inputs()),
        );
        let holds_the_ones = |table: &&TruthTable| (&ones & &!*table).is_zero();
        let fits = |table: &TruthTable| (table & &rows.care) == ones;
        let increasing = match self {
            _ if ones.is_zero() => nothing,
            Self::All | Self::KeepsZero => return None,
            Self::Affine | Self::Linear => return sum(rows, self == Self::Affine),
            Self::Literals => return expansion(rows, 0, 0, rng),
            Self::BelowAnInput => {
                let input = rows.variables.iter().position(|it| holds_the_ones(&it))?;
                return Some(below(&expansion(rows, usize::MAX, 0, rng)?, input));
            }
            Self::Conjunctions => rows
                .variables
                .iter()
                .filter(holds_the_ones)
                .fold(!&nothing, |all, it| &all & it),
            Self::Disjunctions => {
                let within = rows
                    .variables
                    .iter()
                    .filter(|&it| (&(it & &rows.care) & &!&ones).is_zero());
                within.fold(nothing, |any, it| &any | it)
            }
            Self::Monotone => (0..rows.inputs()).fold(ones.clone(), |closed, input| {
                &closed | &(&closed.shifted(1 << input) & &rows.variables[input])
            }),
        };
        (fits(&increasing) && !increasing.get(0)).then(|| {
            let mut builder = SharingBuilder::new(rows.inputs(), 0);
            let output = monotone(&increasing, rows, &mut builder, &mut FxHashMap::default());
            builder.finish(&[output])
        })
    }
}

fn sum(rows: &Rows, with_one: bool) -> Option<Xag> {
    let mut terms = Vec::from_iter(
        (1..)
            .map(|it| Signal::new(it, false))
            .zip(rows.variables.iter().map(|it| it & &rows.care)),
    );
    terms.extend(with_one.then(|| (Signal::TRUE, rows.care.clone())));
    let mut span = Span::new();
    terms
        .iter()
        .for_each(|term| _ = span.push((&term.1).into()));
    let used = span.express(&(&(&rows.outputs[0] & &rows.care)).into())?;
    let mut xag = Xag::new(rows.inputs());
    let output = add_all(&mut xag, used.ones().map(|it| terms[it].0));
    xag.add_output(output);
    Some(xag)
}

/// An increasing function is `low | x & high` at any of its inputs.
fn monotone(
    table: &TruthTable,
    rows: &Rows,
    builder: &mut SharingBuilder,
    built: &mut FxHashMap<TruthTable, Signal>,
) -> Signal {
    let Some(input) = (0..rows.inputs()).find(|&it| table.depends_on(it)) else {
        return Signal::FALSE.invert_if(table.get(0));
    };
    if let Some(&signal) = built.get(table) {
        return signal;
    }
    let other = table.shifted(1 << input);
    let [low, high] =
        [table & &other, table | &other].map(|it| monotone(&it, rows, builder, built));
    let product = builder.and(Signal::new(input + 1, false), high);
    let signal = !builder.and(!low, !product);
    built.insert(table.clone(), signal);
    signal
}

/// The AND of an input and a circuit with one output, in which that input stands for the constant 1.
fn below(circuit: &Xag, input: usize) -> Xag {
    let (mut builder, one) = (
        SharingBuilder::new(circuit.inputs(), 0),
        circuit.input(input),
    );
    let mut images =
        Vec::from_iter((0..=circuit.inputs()).map(|it| builder.and(one, Signal::new(it, false))));
    let image = |builder: &mut SharingBuilder, images: &[Signal], signal: Signal| match signal
        .is_inverted()
    {
        true => builder.and(one, !images[signal.node()]),
        false => images[signal.node()],
    };
    for gate in circuit.gates() {
        let [a, b] = gate.fanins().map(|it| image(&mut builder, &images, it));
        images.push(match gate {
            Gate::And(..) => builder.and(a, b),
            Gate::Xor(..) => {
                let [only_a, only_b] = [builder.and(a, !b), builder.and(b, !a)];
                let not_only_a = builder.and(one, !only_a);
                let equal = builder.and(not_only_a, !only_b);
                builder.and(one, !equal)
            }
        });
    }
    let output = image(&mut builder, &images, circuit.outputs()[0]);
    builder.finish(&[output])
}
