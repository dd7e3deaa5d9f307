"""Records the call of a circuit on secrets."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from .. import _native
from .._tasks import note
from .bounds import UNBOUNDED, Bounds
from .folding import fold_long_run
from .graph import Callee
from .secret import graph_of, node_of, value_of


class Argument(NamedTuple):
    label: str
    width: int
    value: Any
    # The range of a traced circuit's input.
    bounds: Bounds | None


def call(
    design: _native.Design, arguments: Sequence[Argument], results: list[Bounds], msb_first: bool
) -> list[Any]:
    """`arguments` are in the order of the wires, and `results` has the bounds of each output."""
    graph = graph_of(argument.value for argument in arguments)
    fold_long_run(graph)
    operands = []
    for label, width, value, bounds in arguments:
        node = node_of(graph, value)
        fits = Bounds(-1 << width - 1, (1 << width) - 1).holds(node.bounds)
        if node.bounds is UNBOUNDED or not fits:
            cause = f"{label} has {width} bits, but its argument runs from {node.bounds}"
            raise ValueError(f"{cause}; mask or reduce it")
        if bounds is not None and not bounds.holds(node.bounds):
            cause = f"{label} is for {bounds}, but its argument runs from {node.bounds}"
            note([f"{cause}; outside that range the circuit gives any value"])
        operands.append(graph.reversed(node, width) if msb_first else node)

    widths = tuple(argument.width for argument in arguments)
    callee = Callee(design, widths, sum(bounds.width for bounds in results))
    site = graph.call(tuple(operands), callee)
    values, first = [], 0
    for bounds in results:
        node = graph.node("result", (site,), bounds, first)
        values.append(value_of(graph, graph.reversed(node, bounds.width) if msb_first else node))
        first += bounds.width
    return values
