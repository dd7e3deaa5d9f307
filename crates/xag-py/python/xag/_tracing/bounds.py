"""The least and greatest result of each operation, known before any of its bits."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from typing import NamedTuple

MAX_BITS = 1 << 16


class Bounds(NamedTuple):
    least: int
    greatest: int

    @property
    def width(self) -> int:
        """The bits of a port for it, in two's complement if it can be negative."""
        return max(1, _magnitude(self) + (self.least < 0))

    def holds(self, other: Bounds) -> bool:
        return self.least <= other.least and other.greatest <= self.greatest

    def narrowed(self, other: Bounds) -> Bounds:
        """The values that lie in both, unless there are none."""
        both = Bounds(max(self.least, other.least), min(self.greatest, other.greatest))
        return both if both.least <= both.greatest else self

    def __str__(self) -> str:
        least, greatest = (_short(end) for end in self)
        return "any size" if self is UNBOUNDED else f"{least} to {greatest}"


BIT = Bounds(0, 1)
# Stands for all that is wider than MAX_BITS. Its ends are no bounds, so test for it with `is`.
UNBOUNDED = Bounds(-1 << MAX_BITS, 1 << MAX_BITS)


def _short(number: int) -> str:
    bits = number.bit_length()
    return str(number) if bits <= 64 else f"about {'-' * (number < 0)}2^{bits}"


def require_bounded(bounds: Bounds) -> None:
    if bounds is UNBOUNDED:
        raise ValueError(f"a value may have more than {MAX_BITS} bits; mask or reduce it")


def unsigned(width: int) -> Bounds:
    return Bounds(0, (1 << width) - 1)


def is_power_of_two(number: int) -> bool:
    return number > 0 and number & (number - 1) == 0


def hull(parts: Iterable[Bounds]) -> Bounds:
    parts = list(parts)
    if any(part is UNBOUNDED for part in parts):
        return UNBOUNDED
    return _capped(Bounds(min(it.least for it in parts), max(it.greatest for it in parts)))


def of(operation: str, x: Bounds, y: Bounds) -> Bounds:
    """The bounds of an operation on two values, over the operands on which Python does not raise."""
    if x is not UNBOUNDED and y is not UNBOUNDED:
        return _capped(_RULES[operation](x, y))
    if operation in ("less", "equal"):
        return BIT
    if operation == "mod" and y is not UNBOUNDED:
        return _capped(_remainders(y))
    if operation == "and" and max(x.least, y.least) >= 0:
        return _capped(Bounds(0, (y if x is UNBOUNDED else x).greatest))
    return UNBOUNDED


def _capped(bounds: Bounds) -> Bounds:
    return UNBOUNDED if bounds.width > MAX_BITS else bounds


def _magnitude(x: Bounds) -> int:
    """The bits below the sign."""
    return max(~x.least, x.greatest).bit_length()


def _corners(operation: Callable[[int, int], int], x: Bounds, y: Iterable[int]) -> Bounds:
    values = [operation(left, right) for right in y for left in x]
    return Bounds(min(values), max(values))


def _quotient(x: Bounds, y: Bounds) -> Bounds:
    divisors = [it for it in (*y, -1, 1) if it != 0 and y.least <= it <= y.greatest]
    return _corners(operator.floordiv, x, divisors)


def _remainders(y: Bounds) -> Bounds:
    return Bounds(min(0, y.least + 1), max(0, y.greatest - 1))


def _remainder(x: Bounds, y: Bounds) -> Bounds:
    if y.least == y.greatest and x.least // y.least == x.greatest // y.least:
        return Bounds(x.least % y.least, x.greatest % y.least)
    if x.least >= 0 and y.least >= 0:
        return _remainders(y).narrowed(Bounds(0, x.greatest))
    return _remainders(y)


def _shifted_left(x: Bounds, y: Bounds) -> Bounds:
    return UNBOUNDED if y.greatest > MAX_BITS else _corners(operator.lshift, x, y)


def _inverted(x: Bounds) -> Bounds:
    return Bounds(~x.greatest, ~x.least)


def _and(x: Bounds, y: Bounds) -> Bounds:
    if x.least == x.greatest and y.least == y.greatest:
        return _corners(operator.and_, x, y)
    if x.least >= 0 or y.least >= 0:
        return Bounds(0, min(it.greatest for it in (x, y) if it.least >= 0))
    top = (min if x.greatest < 0 and y.greatest < 0 else max)(x.greatest, y.greatest)
    least = -1 << max(~x.least, ~y.least).bit_length()
    return Bounds(max(least, x.least + y.least + 1), top)


def _or(x: Bounds, y: Bounds) -> Bounds:
    return _inverted(_and(_inverted(x), _inverted(y)))


def _xor(x: Bounds, y: Bounds) -> Bounds:
    if x.greatest < 0:
        return _inverted(_xor(_inverted(x), y))
    if y.greatest < 0:
        return _inverted(_xor(x, _inverted(y)))
    if x == (0, 0) or y == (0, 0):
        return y if x == (0, 0) else x
    if x.least == x.greatest and y.least == y.greatest:
        return _corners(operator.xor, x, y)
    if x.least >= 0 and y.least >= 0:
        return Bounds(0, _or(x, y).greatest)
    half = 1 << max(_magnitude(x), _magnitude(y))
    return Bounds(-half, half - 1)


def _equal(x: Bounds, y: Bounds) -> Bounds:
    may_be = x.least <= y.greatest and y.least <= x.greatest
    return Bounds(int(len({*x, *y}) == 1), int(may_be))


_RULES: dict[str, Callable[[Bounds, Bounds], Bounds]] = {
    "add": lambda x, y: Bounds(x.least + y.least, x.greatest + y.greatest),
    "sub": lambda x, y: Bounds(x.least - y.greatest, x.greatest - y.least),
    "mul": lambda x, y: _corners(operator.mul, x, y),
    "div": _quotient,
    "mod": _remainder,
    "shl": _shifted_left,
    "shr": lambda x, y: _corners(operator.rshift, x, y),
    "and": _and,
    "or": _or,
    "xor": _xor,
    "less": lambda x, y: Bounds(int(x.greatest < y.least), int(x.least < y.greatest)),
    "equal": _equal,
}
