"""Powers and counts of bits, in terms of the graph's operations."""

from __future__ import annotations

from functools import partial, reduce
from itertools import accumulate

from .. import _native
from .bounds import Bounds, require_bounded
from .graph import Graph, Node

# A long exponent is taken so many bits at a time, which saves a third of the products.
_WINDOW = 4
_LONG_EXPONENT = 32
# The powers of a constant are looked up for so many bits of the exponent at a time.
_TABLE_BITS = 8


def _bits(graph: Graph, x: Node) -> list[Node]:
    """Those of a value that is not negative, lowest first."""
    require_bounded(x.bounds)

    def halved(part: Node, width: int) -> list[Node]:
        if width == 1:
            return [part]
        half = width // 2
        low = graph.apply("mod", part, graph.constant(1 << half))
        high = graph.apply("shr", part, graph.constant(half))
        return halved(low, half) + halved(high, width - half)

    return halved(x, x.bounds.width)


def _sum(graph: Graph, values: list[Node]) -> Node:
    return reduce(lambda x, y: graph.apply("add", x, y), values)


def bit_count(graph: Graph, x: Node) -> Node:
    return _sum(graph, _bits(graph, graph.absolute(x)))


def bit_length(graph: Graph, x: Node) -> Node:
    from_the_top = reversed(_bits(graph, graph.absolute(x)))
    return _sum(graph, list(accumulate(from_the_top, lambda x, y: graph.apply("or", x, y))))


def power(graph: Graph, base: Node, exponent: Node, modulus: Node | None) -> Node:
    def reduced(x: Node) -> Node:
        return x if modulus is None else graph.apply("mod", x, modulus)

    def times(x: Node, y: Node) -> Node:
        return reduced(graph.apply("mul", x, y))

    def raised(x: Node, count: int) -> Node:
        window = _WINDOW if count.bit_length() > _LONG_EXPONENT else 1
        result = reduced(one)
        for place in reversed(range(0, count.bit_length(), window)):
            for _ in range(window):
                result = times(result, result)
            digit = count >> place & (1 << window) - 1
            result = times(result, raised(x, digit) if digit > 1 else x if digit else one)
        return result

    one, count, divisor = graph.constant(1), exponent.value, modulus and modulus.value
    if divisor == 0:
        raise ValueError("pow() 3rd argument cannot be 0")
    # By Fermat's little theorem the second is the inverse too, at a tenth of the cost.
    if count and divisor and (count < 0 or 1 < count == divisor - 2) and _native.is_prime(divisor):
        inverse = graph.node("inverse", (reduced(base),), Bounds(0, divisor - 1), divisor)
        return raised(inverse, max(1, -count))
    if exponent.bounds.least < 0:
        raise ValueError("a negative exponent must be constant, and have a constant prime modulus")
    base = reduced(base)
    if count is not None:
        return raised(base, count)
    if base.value == 2 and modulus is None:
        return graph.apply("shl", one, exponent)
    result = reduced(one)
    if base.value is not None and divisor:
        require_bounded(exponent.bounds)
        factor = base.value
        for place in range(0, exponent.bounds.width, _TABLE_BITS):
            upper = graph.apply("shr", exponent, graph.constant(place))
            part = graph.apply("mod", upper, graph.constant(1 << _TABLE_BITS))
            result = times(result, graph.tabulated(part, partial(pow, factor, mod=divisor)))
            factor = pow(factor, 1 << _TABLE_BITS, divisor)
        return result
    for bit in reversed(_bits(graph, exponent)):
        result = times(times(result, result), graph.where(bit, base, one))
    return result
