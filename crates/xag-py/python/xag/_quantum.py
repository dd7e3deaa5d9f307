"""Quantum oracles."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from typing import Literal

from . import _native
from ._circuit import Circuit
from ._tasks import finish


@dataclass(frozen=True)
class Oracle:
    """A program in OpenQASM, and what it costs. `print` gives the costs in words."""

    qasm: str = field(repr=False)
    """The program. Its registers are `inp`, `out` and `anc`, but for those of size 0."""
    _summary: str = field(repr=False)
    qubits: int
    """Inputs, outputs and ancillas."""
    toffolis: int
    """The `ccx` gates."""
    t_count: int
    """Four for each AND that is computed, if it is uncomputed by measurement."""
    toffoli_depth: int
    """The most Toffolis on any path."""
    cnots: int
    """The `cx` gates."""
    measurements: int
    """Each comes with a conditional CZ."""

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes the program. An old file is replaced only when the new one is whole."""
        if os.fspath(path).lower().endswith(".qasm3") and self.qasm.startswith("OPENQASM 2"):
            raise ValueError("this oracle is in OpenQASM 2; make it with format='qasm3'")
        _native.write_text(path, self.qasm)

    def __str__(self) -> str:
        return self._summary


def oracle(
    circuit: Circuit,
    format: Literal["qasm", "qasm3"] = "qasm",
    *,
    max_qubits: int | None = None,
    phase: bool = False,
) -> Oracle:
    """The oracle that maps |x>|y>|0> to |x>|y + f(x)>|0>, checked against the circuit.

    `qasm` is unitary. `qasm3` uncomputes by measurement, and so has up to half the Toffolis.
    `max_qubits` trades Toffolis for qubits, and raises ValueError if it is not reached. With
    `phase`, the oracle maps |x>|0> to (-1)^f(x)|x>|0>, for a circuit with one output.
    """
    if not isinstance(circuit, Circuit):
        raise TypeError("give a Circuit, such as xag.synth(function).circuit")
    task = _native.oracle(circuit._netlist, format, max_qubits, phase)
    return finish(task, lambda raw: Oracle(raw[0], raw[1], *raw[2]))
