"""Python functions as circuits."""

from __future__ import annotations

import inspect
import operator
from collections.abc import Callable, Sequence
from typing import Any, SupportsIndex, TypeAlias

from ._circuit import Circuit, of_design
from ._signature import Signature, is_nested, leaves
from ._tracing.bounds import MAX_BITS, Bounds, require_bounded, unsigned
from ._tracing.graph import Graph
from ._tracing.lowering import lowered
from ._tracing.secret import node_of, value_of

Input: TypeAlias = "SupportsIndex | range | Sequence[Input]"

_MAX_PORT_BITS = 1 << 20


def below(limit: SupportsIndex) -> range:
    """An input of `trace` that runs from 0 up to `limit`, which it never reaches."""
    if operator.index(limit) < 1:
        raise ValueError("no input is below that; give a limit of 1 or more")
    return range(limit)


def trace(function: Callable[..., object], /, **inputs: Input) -> Circuit:
    """The circuit that agrees with a function on ints, on every input in range.

    The function runs once, on stand-ins that record the operators of `int`, `abs`, `divmod` and
    `pow` with Python's meaning. It cannot branch on them; see `where` and `lookup`. A Circuit that
    it calls stays a call, and is stored once. It returns an int, or a tuple or list of them.

    Args:
        inputs: For each parameter its number of bits, `below(limit)`, a range such as
            `range(-128, 128)`, or a list of those. The ports follow the function's own order.
    """
    graph, ranges, input_bits = Graph(), dict[str, Bounds](), 0

    def stand_in(name: str, given: Any) -> Any:
        nonlocal input_bits
        if is_nested(given):
            items = [stand_in(f"{name}_{place}", item) for place, item in enumerate(given)]
            return tuple(items) if isinstance(given, tuple) else items
        if name in ranges:
            raise ValueError(f"two inputs are called {name}; rename one")
        bounds = ranges[name] = _bounds(name, given)
        node = graph.node("input", (), bounds, input_bits)
        input_bits += bounds.width
        if input_bits > _MAX_PORT_BITS:
            raise ValueError("a circuit has at most 2^20 input bits")
        return value_of(graph, node)

    by_position, by_keyword, starred = _parameters(function, list(inputs))
    try:
        positional: list[Any] = []
        for name in by_position:
            value = stand_in(name, inputs[name])
            positional += value if name == starred and is_nested(inputs[name]) else [value]
        keywords = {name: stand_in(name, inputs[name]) for name in by_keyword}
        returned = function(*positional, **keywords)
    finally:
        graph.is_open = False
    stem = "out"
    while any(name == stem or name.startswith(f"{stem}_") for name in ranges):
        stem += "_"
    if returned is None or not (named := dict(leaves(stem, returned))):
        raise TypeError("the function returns nothing; return an int, or a tuple or list of them")
    outputs = [node_of(graph, value) for value in named.values()]
    for node in outputs:
        require_bounded(node.bounds)
    signature = Signature(ranges, {name: node.bounds for name, node in zip(named, outputs)})
    name = getattr(function, "__name__", "")
    ports = signature.ports(name if name.isidentifier() else "")
    return of_design(lowered(graph, input_bits, outputs), ports, signature)


def _bounds(name: str, given: Any) -> Bounds:
    if isinstance(given, range):
        if given.step != 1 or not given:
            raise ValueError(f"{name}: give a range that has a value, and steps by 1")
        bounds = Bounds(given.start, given.stop - 1)
        width = bounds.width
    elif hasattr(given, "__index__") and not isinstance(given, bool):
        width = operator.index(given)
        bounds = unsigned(width if 0 < width <= MAX_BITS else 0)
    else:
        kinds = "its bits, xag.below(limit), a range or a list"
        raise TypeError(f"{name}: give {kinds}, and not {type(given).__name__}")
    if not 0 < width <= MAX_BITS:
        raise ValueError(f"{name}: an input has 1 to {MAX_BITS} bits; for a limit, give xag.below")
    return bounds


def _parameters(
    function: Callable[..., object], names: list[str]
) -> tuple[list[str], list[str], str | None]:
    """The names in the function's order: those that it takes only by position, and the others.
    Then that of its `*values`."""
    if not callable(function):
        raise TypeError(f"trace takes a function, not {type(function).__name__}")
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except ValueError:
        return names, [], None
    kinds = {it.name: it.kind for it in parameters}
    variable = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
    known = [name for name, kind in kinds.items() if name in names and kind not in variable]
    ordered = known + [name for name in names if name not in known]
    leading = [it.name for it in parameters if it.kind == it.POSITIONAL_ONLY]
    starred = next((name for name, kind in kinds.items() if kind == variable[0]), None)
    has_keywords = variable[1] in kinds.values()
    rest = [name for name in ordered[len(known) :] if name == starred or not has_keywords]
    if starred and rest:
        # `*values` takes those, and all before it must then go by position too.
        leading = [it.name for it in parameters if it.kind < variable[0]] + rest
    by_position = [name for name in leading if name in names]
    if skipped := [name for name in leading[: len(by_position)] if name not in names]:
        raise TypeError(f"{skipped[0]} is missing; give its bits or its range")
    return by_position, [name for name in ordered if name not in by_position], starred
