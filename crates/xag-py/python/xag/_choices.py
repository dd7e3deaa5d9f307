"""`where` and `lookup`, which give the same on ints as on secrets."""

from __future__ import annotations

import operator
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any, SupportsIndex, TypeVar

from ._signature import is_nested
from ._tracing.bounds import Bounds
from ._tracing.secret import Secret, graph_of, node_of, value_of

_Value = TypeVar("_Value")

_MAX_ENTRIES = 1 << 20


def where(condition: object, then: _Value, otherwise: _Value) -> _Value:
    """`then if condition else otherwise`, also for a secret condition.

    Both may be tuples, lists or arrays of one shape. The result is a copy, which holds plain ints
    in the place of NumPy's.
    """
    if not isinstance(condition, Secret):
        return _copy(then if condition else otherwise)
    graph = graph_of([condition])
    return _across(
        [then, otherwise],
        lambda pair: value_of(
            graph, graph.where(condition.node, *(node_of(graph, it) for it in pair))
        ),
    )


def lookup(table: Sequence[_Value] | Mapping[int, _Value], index: SupportsIndex) -> _Value:
    """`table[index]`, also for a secret index, whose whole range must lie in the table.

    The entries may be secrets, and rows as in `where`.
    """
    if not isinstance(index, Secret):
        return _copy(table[operator.index(index)])
    graph = graph_of([index])
    return _across(
        _reached(table, index.node.bounds),
        lambda column: value_of(
            graph, graph.lookup(index.node, [node_of(graph, it) for it in column])
        ),
    )


def _reached(table: Sequence[_Value] | Mapping[int, _Value], index: Bounds) -> list[_Value]:
    """The entry for each value of the index, from the least on."""
    if index.greatest - index.least >= _MAX_ENTRIES:
        cause = f"a lookup has at most 2^20 entries, but the index runs from {index}"
        raise IndexError(f"{cause}; mask or reduce it")
    try:
        return [table[place] for place in range(index.least, index.greatest + 1)]
    except (LookupError, OverflowError):
        cause = f"the table has {len(table)} entries, but the index runs from {index}"
        raise IndexError(f"{cause}; reduce it, or make the table longer") from None


def _copy(value: _Value) -> _Value:
    """As a secret's choice gives it: writing to it changes nothing else, and it never overflows."""
    return _across([value], operator.itemgetter(0))


def _across(choices: Sequence[_Value], choose: Callable[[Sequence[Any]], Any]) -> _Value:
    """Chooses among nested lists of one shape, item by item."""
    rows: Sequence[Any] = choices
    shapes = {len(row) if is_nested(row) else None for row in rows}
    if len(shapes) > 1:
        raise ValueError("a secret can only choose among values of one shape")
    chosen: _Value
    if None in shapes:
        chosen = choose([it.item() if hasattr(it, "dtype") else it for it in rows])
    else:
        chosen = _like(rows[0], [_across(column, choose) for column in zip(*rows)])
    return chosen


def _like(row: Any, items: list[Any]) -> Any:
    """A row of the same kind, since `+` and `*` mean something else on an array than on a list."""
    if isinstance(row, tuple):
        return getattr(row, "_make", tuple)(items)
    if hasattr(row, "dtype") and (numpy := sys.modules.get("numpy")):
        return numpy.array(items, dtype=object)
    return items
