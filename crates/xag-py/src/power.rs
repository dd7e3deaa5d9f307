//! Before Python 3.14, `pow(2, x, m)` never asks a class that is written in Python about `x`.

use pyo3::prelude::*;

type Object<'py> = Bound<'py, PyAny>;

/// Hands both forms of `pow` to the static method `_power` of a subclass.
#[pyclass(frozen, subclass, module = "xag._native")]
pub(crate) struct Power;

#[pymethods]
impl Power {
    #[new]
    #[pyo3(signature = (*_arguments))]
    fn new(_arguments: Object) -> Self {
        Self
    }

    fn __pow__<'py>(
        slf: &Bound<'py, Self>,
        exponent: Object<'py>,
        modulus: Option<Object<'py>>,
    ) -> PyResult<Object<'py>> {
        slf.call_method1("_power", (slf, exponent, modulus))
    }

    fn __rpow__<'py>(
        slf: &Bound<'py, Self>,
        base: Object<'py>,
        modulus: Option<Object<'py>>,
    ) -> PyResult<Object<'py>> {
        slf.call_method1("_power", (base, slf, modulus))
    }
}
