"""The operations of one trace, on whole integers. Each is stored once, and builds no gate."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from .._native import Design
from .._tasks import note
from . import bounds
from .bounds import BIT, MAX_BITS, UNBOUNDED, Bounds, is_power_of_two

MAX_NODES = 1 << 21
MAX_BIT_OPERATIONS = 1 << 25
SPLIT = (
    "trace its parts one by one, and call those circuits; of nested loops, trace the innermost"
    " first, and call it from the next"
)

_WIRING = ("call", "result", "reverse")
_COMMUTING = ("add", "mul", "and", "or", "xor", "equal")
# The right operand that leaves the left one as it is.
_NEUTRAL = {"add": 0, "sub": 0, "mul": 1, "shl": 0, "shr": 0, "and": -1, "or": 0, "xor": 0}
# A branch of `where` is bounded anew down to so many operations above what its condition compares.
_BRANCH_DEPTH = 3


class Callee(NamedTuple):
    design: Design
    argument_widths: tuple[int, ...]
    result_bits: int


class Node:
    """A value. Beside the operations of `bounds`, these have operands and a detail:

    constant; input and its first bit; abs of x; where of a bit, x and y; lookup of an index and the
    entries; inverse of x, and the prime; reverse of x, and the width; call of the arguments, and
    the Callee; result of a call, and its first bit.
    """

    __slots__ = ("__weakref__", "bounds", "detail", "operands", "operation", "value")

    def __init__(self, operation: str, operands: tuple[Node, ...], detail: Any, bounds: Bounds):
        self.operation, self.operands = operation, operands
        self.detail, self.bounds = detail, bounds
        self.value: int | None = detail if operation == "constant" else None


class Graph:
    def __init__(self) -> None:
        # In the order of their making, so each comes after its operands.
        self.nodes: dict[Hashable, Node] = {}
        self.is_open = True
        # The first comparison that has chosen the lesser or the greater of two values.
        self._orders: dict[frozenset[Node], Node] = {}
        # The latest nodes, as far as they are only calls and their wires.
        self.run: list[Node] = []
        # What such runs were folded into.
        self.modules: dict[Hashable, Callee] = {}
        # Both also count what is in those modules.
        self._operations = self._argument_bits = 0

    def constant(self, value: int) -> Node:
        return self._stored("constant", (), value, Bounds(value, value))

    def node(
        self, operation: str, operands: tuple[Node, ...], bounds: Bounds, detail: Hashable = None
    ) -> Node:
        if bounds.least == bounds.greatest:
            return self.constant(bounds.least)
        return self._stored(operation, operands, detail, bounds)

    def _stored(
        self, operation: str, operands: tuple[Node, ...], detail: Hashable, bounds: Bounds
    ) -> Node:
        key = (operation, operands, detail)
        node = self.nodes.get(key)
        if node is None and operation in _COMMUTING:
            node = self.nodes.get((operation, operands[::-1], detail))
        if node is None:
            if self._operations >= MAX_NODES:
                raise ValueError(f"a trace has at most 2^21 operations; {SPLIT}")
            self._operations += 1
            node = self.nodes[key] = Node(operation, operands, detail, bounds)
            if operation in _WIRING:
                self.run.append(node)
            elif operation != "constant":
                self.run.clear()
        return node

    def apply(self, operation: str, x: Node, y: Node) -> Node:
        """An operation of `bounds`. A constant ends up on the right where it can, a mask becomes a
        remainder, and a constant divisor is positive."""
        if operation in _COMMUTING and x.value is not None:
            x, y = y, x
        _check(operation, y)
        if x is y and operation in ("sub", "xor", "less", "equal"):
            return self.constant(int(operation == "equal"))
        if x is y and operation in ("and", "or"):
            return x
        if y.value is not None and (plainer := self._with_constant(operation, x, y.value)):
            return plainer
        result = bounds.of(operation, x.bounds, y.bounds)
        if operation == "mul" and x is y and result is not UNBOUNDED:
            result = result.narrowed(Bounds(0, result.greatest))
        return self.node(operation, (x, y), result)

    def _with_constant(self, operation: str, x: Node, value: int) -> Node | None:
        if value == _NEUTRAL.get(operation):
            return x
        if operation == "mul" and value == 0:
            return self.constant(0)
        if operation == "shl" and value <= MAX_BITS:
            return self.apply("mul", x, self.constant(1 << value))
        if operation == "and" and is_power_of_two(value + 1):
            return self.apply("mod", x, self.constant(value + 1))
        if operation in ("div", "mod") and value < 0:
            result = self.apply(operation, self.negated(x), self.constant(-value))
            return result if operation == "div" else self.negated(result)
        if operation == "div" and is_power_of_two(value):
            return self.apply("shr", x, self.constant(value.bit_length() - 1))
        if operation == "mod" and Bounds(0, value - 1).holds(x.bounds):
            return x
        return None

    def negated(self, x: Node) -> Node:
        return self.apply("sub", self.constant(0), x)

    def negation(self, bit: Node) -> Node:
        return self.apply("xor", bit, self.constant(1))

    def absolute(self, x: Node) -> Node:
        if x.bounds.least >= 0:
            return x
        if x.bounds.greatest <= 0:
            return self.negated(x)
        both = bounds.hull([x.bounds, self.negated(x).bounds])
        return self.node("abs", (x,), both if both is UNBOUNDED else Bounds(0, both.greatest))

    def where(self, condition: Node, then: Node, otherwise: Node) -> Node:
        if not BIT.holds(condition.bounds):
            return self.where(self.apply("equal", condition, self.constant(0)), otherwise, then)
        if condition.operation == "xor" and condition.operands[1].value == 1:
            return self.where(condition.operands[0], otherwise, then)
        if condition.value is not None or then is otherwise:
            return then if condition.value else otherwise
        if condition.operation == "less" and {then, otherwise} == set(condition.operands):
            # A tie does not matter, so one comparison serves both ways round.
            first = self._orders.setdefault(frozenset(condition.operands), condition)
            if first is not condition:
                return self.where(first, otherwise, then)
        if condition.operation == "less" and then.operation == otherwise.operation == "sub":
            x, y = condition.operands
            if (then.operands, otherwise.operands) == ((y, x), (x, y)):
                return self.absolute(otherwise)
        branches = [
            _bounds_given(branch, self._facts(condition, holds), _BRANCH_DEPTH)
            for branch, holds in ((then, True), (otherwise, False))
        ]
        return self.node("where", (condition, then, otherwise), bounds.hull(branches))

    def _facts(self, condition: Node, holds: bool) -> dict[Node, Bounds]:
        """The bounds of what is compared, and of its differences, once the outcome is known."""
        if condition.operation not in ("less", "equal"):
            return {}
        x, y = condition.operands
        gap = bounds.of("sub", x.bounds, y.bounds)
        if gap is UNBOUNDED:
            return {}
        if condition.operation == "less":
            gap = Bounds(gap.least, -1) if holds else Bounds(0, gap.greatest)
        elif holds:
            gap = Bounds(0, 0)
        else:
            gap = Bounds(gap.least or 1, gap.greatest or -1)
        facts = {
            x: bounds.of("add", y.bounds, gap),
            y: bounds.of("sub", x.bounds, gap),
            self.nodes.get(("sub", (x, y), None)): gap,
            self.nodes.get(("sub", (y, x), None)): Bounds(-gap.greatest, -gap.least),
        }
        return {node: _narrowed(node.bounds, fact) for node, fact in facts.items() if node}

    def lookup(self, index: Node, entries: Sequence[Node]) -> Node:
        """There is an entry for each value of the index, whose low bits tell them apart."""
        slots = 1 << (len(entries) - 1).bit_length()
        slot = self.apply("mod", index, self.constant(slots))
        table = [entries[0]] * (slot.bounds.greatest + 1)
        for place, entry in enumerate(entries, index.bounds.least):
            table[place % slots] = entry
        return self.node("lookup", (slot, *table), bounds.hull(it.bounds for it in entries))

    def tabulated(self, x: Node, function: Callable[[int], int]) -> Node:
        values = range(x.bounds.least, x.bounds.greatest + 1)
        return self.lookup(x, [self.constant(function(value)) for value in values])

    def call(self, arguments: tuple[Node, ...], callee: Callee) -> Node:
        """A loop of too many calls ends here, before it has taken the memory for all of them."""
        count = len(self.nodes)
        site = self.node("call", arguments, BIT, callee)
        self._argument_bits += sum(callee.argument_widths) * (len(self.nodes) - count)
        if self._argument_bits > MAX_BIT_OPERATIONS:
            raise ValueError(f"the calls of a trace take at most 2^25 bits in all; {SPLIT}")
        return site

    def remove(self, node: Node) -> None:
        """It still counts against the limits, until it is released."""
        del self.nodes[node.operation, node.operands, node.detail]
        node.operands = ()

    def release(self, operations: int, argument_bits: int) -> None:
        self._operations -= operations
        self._argument_bits -= argument_bits

    def make_results(self, site: Node, removed: Iterable[Node]) -> None:
        """Puts nodes back as the results of a new call. Their secrets then stand for those."""
        first = 0
        for node in removed:
            node.operation, node.operands, node.detail = "result", (site,), first
            # The same call may have been made before, and its results keep their keys.
            self.nodes[node] = node
            self._operations += 1
            first += node.bounds.width

    def reversed(self, x: Node, width: int) -> Node:
        return self.node("reverse", (x,), bounds.unsigned(width), width)


def _check(operation: str, y: Node) -> None:
    """Says where Python would raise for some inputs, which a circuit cannot."""
    if operation in ("shl", "shr") and y.bounds.least < 0:
        raise ValueError(f"negative shift count: it runs from {y.bounds}; mask it")
    if operation in ("div", "mod") and y.value == 0:
        raise ZeroDivisionError("integer division or modulo by zero")
    if operation in ("div", "mod") and y.bounds.holds(Bounds(0, 0)):
        note(["the divisor may be 0; Python raises there, and the circuit gives any value"])


def _narrowed(known: Bounds, fact: Bounds) -> Bounds:
    return known if known is UNBOUNDED or fact is UNBOUNDED else known.narrowed(fact)


def _bounds_given(node: Node, facts: dict[Node, Bounds], depth: int) -> Bounds:
    if node in facts:
        return facts[node]
    if not facts or depth == 0 or node.operation not in ("add", "sub", "mul"):
        return node.bounds
    x, y = (_bounds_given(operand, facts, depth - 1) for operand in node.operands)
    return _narrowed(node.bounds, bounds.of(node.operation, x, y))
