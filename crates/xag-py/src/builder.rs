//! The integers of `xag-blocks`, for the tracer in `python/xag/_tracing`.

use std::sync::Arc;

use num_bigint::BigInt;
use pyo3::prelude::*;
use xag_blocks::Word;
use xag_blocks::internal::{self, Interval, Terms};
use xag_core::internal::Module;

use crate::design::Design;
use crate::errors::bad_value;

/// A constant, and up to two integers that it multiplies.
type Term = (BigInt, Vec<Py<Integer>>);

#[pyclass(frozen, module = "xag._native")]
pub(crate) struct Integer(internal::Integer);

#[pymethods]
impl Integer {
    #[new]
    fn constant(value: BigInt) -> Self {
        Self(internal::Integer::constant(value))
    }

    /// The same value, which the caller knows to lie between these two.
    fn within(&self, least: BigInt, greatest: BigInt) -> Self {
        let interval = Interval::new(least, greatest);
        Self(internal::Integer::new(self.0.word(), &interval))
    }

    fn low_bits(&self, width: usize) -> Self {
        Self(self.0.low_bits(width))
    }

    fn shifted_right(&self, places: usize) -> Self {
        Self(self.0.shifted_right(places))
    }

    /// The lowest `width` bits in the opposite order.
    fn reversed(&self, width: usize) -> Self {
        let mut bits = self.0.word().resized(width).bits().to_vec();
        bits.reverse();
        Self(internal::Integer::of(&Word::unsigned(bits)))
    }
}

/// Where Python raises on every input, any value will do.
fn or_any(value: Option<internal::Integer>) -> Integer {
    Integer(value.unwrap_or_else(|| internal::Integer::constant(0)))
}

fn gathered(terms: &[Term]) -> PyResult<Terms> {
    let mut sum = Terms::default();
    for (constant, factors) in terms {
        let mut term = match &factors[..] {
            [] => Terms::from(&internal::Integer::constant(1)),
            [x] => Terms::from(&x.get().0),
            [x, y] => Terms::product(&x.get().0, &y.get().0),
            _ => return Err(bad_value("a term has at most two factors")),
        };
        sum.add(term.scale(constant));
    }
    Ok(sum)
}

#[pyfunction]
pub(crate) fn is_prime(number: BigInt) -> bool {
    internal::is_prime(&number)
}

#[pyclass(module = "xag._native")]
pub(crate) struct Builder(xag_blocks::Builder);

#[pymethods]
impl Builder {
    #[new]
    fn new(inputs: usize) -> Self {
        Self(xag_blocks::Builder::new(inputs))
    }

    /// The value between these two whose bits are the inputs from `first` on.
    fn input(&self, first: usize, least: BigInt, greatest: BigInt) -> Integer {
        let interval = Interval::new(least, greatest);
        let bits = self.0.inputs(first..first + interval.width());
        let word = Word::new(bits, interval.is_signed());
        Integer(internal::Integer::new(&word, &interval))
    }

    fn total(&mut self, terms: Vec<Term>) -> PyResult<Integer> {
        Ok(Integer(gathered(&terms)?.total(&mut self.0)))
    }

    /// The sum of `terms` modulo a positive number, unless it fits in `room` bits as it is.
    fn reduced(
        &mut self,
        terms: Vec<Term>,
        modulus: BigInt,
        room: Option<usize>,
    ) -> PyResult<Integer> {
        let sum = gathered(&terms)?;
        Ok(match Some(sum.interval().width()) <= room {
            true => Integer(sum.total(&mut self.0)),
            false => or_any(sum.modulo(&mut self.0, &modulus)),
        })
    }

    /// `x << amount`, or only its lowest `width` bits.
    fn shift_left(&mut self, x: &Integer, amount: &Integer, width: Option<usize>) -> Integer {
        or_any(x.0.shift_left(&mut self.0, &amount.0, width))
    }

    fn inverse(&mut self, py: Python, x: &Integer, prime: BigInt) -> PyResult<Integer> {
        let inverse = py.detach(|| x.0.inverse(&mut self.0, &prime));
        inverse
            .map(Integer)
            .ok_or_else(|| bad_value("the modulus is no prime"))
    }

    fn apply(&mut self, operation: &str, operands: Vec<Py<Integer>>) -> PyResult<Integer> {
        let (builder, bit) = (&mut self.0, internal::Integer::from_bit);
        let operands = Vec::from_iter(operands.iter().map(|operand| operand.get().0.clone()));
        Ok(or_any(match (operation, &operands[..]) {
            ("abs", [x]) => Some(x.abs(builder)),
            ("and", [x, y]) => Some(x.and(builder, y)),
            ("or", [x, y]) => Some(x.or(builder, y)),
            ("xor", [x, y]) => Some(x.xor(builder, y)),
            ("less", [x, y]) => Some(bit(x.less_than(builder, y))),
            ("equal", [x, y]) => Some(bit(x.equal(builder, y))),
            ("div", [x, y]) => x.floor_divide(builder, y),
            ("mod", [x, y]) => x.modulo(builder, y),
            ("shr", [x, y]) => x.shift_right(builder, y),
            ("where", [condition, x, y]) => {
                let condition = condition.is_nonzero(builder);
                Some(internal::Integer::select(builder, condition, x, y))
            }
            ("lookup", [index, table @ ..]) => internal::Integer::lookup(builder, table, index),
            _ => return Err(bad_value(format!("there is no operation {operation}"))),
        }))
    }

    /// The module whose body gives these values in so many bits each. The builder is empty after it.
    fn finish(
        &mut self,
        py: Python,
        outputs: Vec<(Py<Integer>, usize)>,
        callees: Vec<Py<Design>>,
    ) -> PyResult<Design> {
        let mut bits = Vec::new();
        for (value, width) in outputs {
            bits.extend(value.get().0.word().resized(width).bits());
        }
        let callees = Vec::from_iter(callees.iter().map(|it| Arc::clone(&it.get().0)));
        let builder = std::mem::replace(&mut self.0, xag_blocks::Builder::new(0));
        Design::new(py.detach(|| Module::new(&builder.finish(&bits), &callees)))
    }
}
