"""What a traced function gets in the place of an int."""

from __future__ import annotations

import numbers
import operator
from collections.abc import Callable, Iterable
from typing import Any, NoReturn, TypeAlias

from .._native import Power
from .._tasks import note
from . import composites
from .graph import Graph, Node

_Operator: TypeAlias = "Callable[[Secret, Any], Any]"


def _operator(record: Callable[[Graph, Node, Node], Node], swap: bool = False) -> _Operator:
    def method(self: Secret, other: Any) -> Any:
        # Anything else, such as an array, may know what to do. But `x == 1.0` must not be False.
        if not hasattr(other, "__index__") and not isinstance(other, numbers.Number):
            return NotImplemented
        if getattr(other, "ndim", 0):
            return NotImplemented
        graph = graph_of([self])
        x, y = self.node, node_of(graph, other)
        return value_of(graph, record(graph, y, x) if swap else record(graph, x, y))

    return method


def _applying(operation: str, swap: bool = False) -> _Operator:
    return _operator(lambda graph, x, y: graph.apply(operation, x, y), swap)


def _denying(operation: str, swap: bool = False) -> _Operator:
    return _operator(lambda graph, x, y: graph.negation(graph.apply(operation, x, y)), swap)


class Secret(Power):
    """An integer that depends on the inputs of the circuit."""

    __slots__ = ("graph", "node")

    def __init__(self, graph: Graph, node: Node) -> None:
        self.graph, self.node = graph, node

    __add__ = __radd__ = _applying("add")
    __mul__ = __rmul__ = _applying("mul")
    __and__ = __rand__ = _applying("and")
    __or__ = __ror__ = _applying("or")
    __xor__ = __rxor__ = _applying("xor")
    __sub__, __rsub__ = _applying("sub"), _applying("sub", swap=True)
    __floordiv__, __rfloordiv__ = _applying("div"), _applying("div", swap=True)
    __mod__, __rmod__ = _applying("mod"), _applying("mod", swap=True)
    __lshift__, __rlshift__ = _applying("shl"), _applying("shl", swap=True)
    __rshift__, __rrshift__ = _applying("shr"), _applying("shr", swap=True)
    __lt__, __gt__ = _applying("less"), _applying("less", swap=True)
    __ge__, __le__ = _denying("less"), _denying("less", swap=True)
    __eq__, __ne__ = _applying("equal"), _denying("equal")

    def __divmod__(self, other: Any) -> tuple[Any, Any]:
        return self // other, self % other

    def __rdivmod__(self, other: Any) -> tuple[Any, Any]:
        return other // self, other % self

    @staticmethod
    def _power(base: Any, exponent: Any, modulus: Any) -> Any:
        graph = graph_of([base, exponent, modulus])
        divisor = None if modulus is None else node_of(graph, modulus)
        result = composites.power(graph, node_of(graph, base), node_of(graph, exponent), divisor)
        return value_of(graph, result)

    def __pos__(self) -> Secret:
        return self

    __copy__ = __floor__ = __ceil__ = __trunc__ = __pos__

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """Else `isinstance(x, int)` would take another branch than on ints, and nothing would tell."""
        return int

    def __neg__(self) -> Any:
        return self._through(Graph.negated)

    def __invert__(self) -> Any:
        return self ^ -1

    def __abs__(self) -> Any:
        return self._through(Graph.absolute)

    def bit_count(self) -> Any:
        return self._through(composites.bit_count)

    def bit_length(self) -> Any:
        return self._through(composites.bit_length)

    def _through(self, record: Callable[[Graph, Node], Node]) -> Any:
        return value_of(self.graph, record(graph_of([self]), self.node))

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "a circuit cannot branch on a secret; write xag.where(condition, x, y) for `if`, min and"
            " max, &, | and == 0 for `and`, `or` and `not`, and (a < b) & (b < c) for a < b < c;"
            " an `assert` must follow from the ranges of the inputs"
        )

    def __index__(self) -> NoReturn:
        raise TypeError(
            "a secret is no plain int, so it cannot be an index, count a loop, or go into bytes, bin"
            " or math; read a list with xag.lookup(table, index), choose with xag.where, join bytes"
            " with << and |, and leave out int(): a comparison is 0 or 1 as it is"
        )

    def to_bytes(self, *arguments: object, **keywords: object) -> NoReturn:
        raise TypeError("bytes cannot hold a secret; make a list of x >> 8 * i & 255")

    def __format__(self, specification: str) -> str:
        if specification:
            raise TypeError("a secret has no digits; take them with >>, &, // and %")
        return str(self)

    def __str__(self) -> str:
        note(["a secret's text is only its range; nothing may be computed from it"])
        return repr(self)

    def __hash__(self) -> NoReturn:
        raise TypeError("a secret cannot be a key; use xag.lookup(table, index) or xag.where")

    def __truediv__(self, other: object) -> NoReturn:
        raise TypeError("a traced function has only integers; divide with //")

    __rtruediv__ = __truediv__

    def __deepcopy__(self, memo: object) -> Secret:
        return self

    def __repr__(self) -> str:
        return f"<secret, {self.node.bounds}>"


def graph_of(values: Iterable[object]) -> Graph:
    """That of the first secret among them."""
    graph = next(value.graph for value in values if isinstance(value, Secret))
    if not graph.is_open:
        raise ValueError("this secret has outlived its trace; call the traced circuit instead")
    return graph


def node_of(graph: Graph, value: Any) -> Node:
    if isinstance(value, Secret):
        if value.graph is not graph:
            raise ValueError("this secret belongs to another trace; pass it in as an input")
        return value.node
    if not hasattr(value, "__index__"):
        raise TypeError(f"a traced function has only integers, and not {type(value).__name__}")
    return graph.constant(int(operator.index(value)))


def value_of(graph: Graph, node: Node) -> Any:
    """What no input can change is a plain int, so the function may branch on it."""
    return Secret(graph, node) if node.value is None else node.value
