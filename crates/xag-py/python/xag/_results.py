"""What the calls return. `print` gives each in words."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from ._circuit import Circuit


@dataclass(frozen=True)
class Synthesis:
    """A circuit for a function, and how few ANDs any circuit for it can have."""

    circuit: Circuit
    optimal: bool
    """Whether the circuit meets the lower bound."""
    lower_bound: int
    """No circuit, within the depth limit and on the rows that matter, has fewer ANDs."""
    lower_bound_by: str
    """The kind of proof, as in the command's JSON."""
    xors_optimal: bool
    """Whether it is proved that no circuit with as many ANDs has fewer XORs."""
    structure: str | None
    """The structure of the table that gave the search its start."""
    witness: dict[str, Any] | None = field(default=None, repr=False, compare=False)
    """For a bound by degree, dimension or rank, what rechecks it, as in the command's JSON."""

    def __str__(self) -> str:
        return self.circuit._netlist.comment


@dataclass(frozen=True)
class Program:
    """A circuit of XORs for a linear map."""

    circuit: Circuit
    optimal: bool
    """Whether the circuit meets the lower bound."""
    lower_bound: int
    """No circuit has fewer XORs."""
    lower_bound_by: str
    """The kind of proof, as in the command's JSON."""
    xor_depth: int
    """The most XORs on any path."""

    def __str__(self) -> str:
        return self.circuit._netlist.comment


@dataclass(frozen=True)
class Optimized:
    """A smaller or shallower circuit on the same ports."""

    circuit: Circuit
    converged: bool
    """Whether the search stopped gaining before its timeout."""
    least_and_depth: int
    """A lower bound on the AND depth if the search was about depth, and else 0."""
    trade_off: tuple[Circuit, ...]
    """If asked for, the best circuit for each AND depth, shallowest first."""
    limit_met: bool = True
    """Whether the circuit is within `max_and_depth`, or there was no such limit."""


@dataclass(frozen=True)
class Verdict:
    """Whether two sides compute the same. It is true only if that is proved."""

    equivalent: bool | None
    """None if there is neither a proof nor a difference."""
    counterexample: tuple[int, ...] | None
    """The input values of the first side on which the two differ."""
    _text: str = field(repr=False, compare=False)
    proved_outputs: tuple[int, ...] = field(default=(), repr=False, compare=False)
    """The output bits of the first side that `verify` proved to agree, even if it is undecided."""

    def __bool__(self) -> bool:
        return self.equivalent is True

    def __str__(self) -> str:
        return self._text


@dataclass(frozen=True)
class AffineClass:
    """The class of a function f of one output: f(x) = r(Mx + shift) + linear·x + inverted."""

    number: int
    """Its row in the table of five inputs, or for more inputs in that of six."""
    representative: str
    """The truth table of r, in hex."""
    ands: int
    """The fewest ANDs for any member of the class."""
    lower_bound_by: str
    """The kind of proof, as in the command's JSON."""
    matrix: tuple[int, ...]
    """The rows of M. Like `shift` and `linear`, each has the first input as its lowest bit."""
    shift: int
    linear: int
    inverted: bool
    _text: str = field(repr=False, compare=False)
    witness: dict[str, Any] | None = field(default=None, repr=False, compare=False)
    """For a bound by degree, dimension or rank, what rechecks it, as in the command's JSON."""

    def __str__(self) -> str:
        return self._text


@dataclass(frozen=True)
class Structure:
    """What was found in a table of several outputs."""

    description: str | None
    """Such as "three 4-bit boxes". None proves nothing."""
    ands_at_most: int | None
    """The ANDs of a circuit that follows the structure."""
    _text: str = field(repr=False, compare=False)

    def __str__(self) -> str:
        return self._text
