"""How much of each value the outputs need, and which sums are added at once.

A value is needed modulo some number: 2^32 under a mask, P under `% P`, and 0 if it must be exact.
Any congruent value will then do. The needs flow from the outputs back to the inputs.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .bounds import MAX_BITS, UNBOUNDED, Bounds, is_power_of_two, require_bounded
from .graph import MAX_BIT_OPERATIONS, SPLIT, Graph, Node

EXACT = 0
# Every value is congruent to 0 modulo this.
UNREAD = 1


class Term(NamedTuple):
    constant: int
    factors: tuple[Node, ...]


class Plan:
    """It raises ValueError if the circuit would be past a limit."""

    def __init__(self, graph: Graph, outputs: Sequence[Node]) -> None:
        self.moduli: dict[Node, int] = dict.fromkeys(outputs, EXACT)
        self._readers = Counter(outputs)
        needed = [node for node in reversed(graph.nodes.values()) if self._pass_on(node)]
        if sum(map(self._bit_operations, needed)) > MAX_BIT_OPERATIONS:
            raise ValueError(f"a trace has at most 2^25 bit operations; {SPLIT}")

        self.sums: dict[Node, list[Term]] = {}
        self._gathered: set[Node] = set()
        for node in needed:
            if node not in self._gathered and self._is_sum(node):
                self.sums[node] = self._terms(node)
        self.steps = [node for node in reversed(needed) if node not in self._gathered]

    def _pass_on(self, node: Node) -> bool:
        """Settles the modulus of a node whose readers have all asked. False if it has none."""
        if node not in self.moduli:
            return False
        modulus = self.moduli[node] = _settled(node, self.moduli[node])
        if modulus == EXACT:
            require_bounded(node.bounds)
        if modulus != UNREAD:
            for operand, need in zip(node.operands, _needs(node, modulus)):
                self._readers[operand] += 1
                self.moduli[operand] = _joined(operand, self.moduli.get(operand, UNREAD), need)
        return True

    def _is_sum(self, node: Node) -> bool:
        is_sum = node.operation in ("add", "sub", "mul") or divisor_of(node) is not None
        return is_sum and self.moduli[node] != UNREAD

    def _terms(self, root: Node) -> list[Term]:
        modulus = self.moduli[root] or divisor_of(root) or EXACT
        terms, waiting = [], [(1, root)]
        while waiting:
            constant, node = waiting.pop()
            if node is not root:
                if not self._joins(node, constant, modulus):
                    terms.append(Term(constant, (node,)))
                    continue
                self._gathered.add(node)
            x, y = node.operands
            if node.operation in ("add", "sub"):
                waiting += [(-constant if node.operation == "sub" else constant, y), (constant, x)]
            elif node.operation == "mod":
                waiting.append((constant, x))
            elif y.value is not None:
                waiting.append((_shortened(constant * y.value, modulus), x))
            else:
                terms.append(Term(constant, (x, y)))
        return terms

    def _joins(self, node: Node, constant: int, modulus: int) -> bool:
        """Whether `constant` times the node is better taken apart, for a sum modulo `modulus`."""
        if self._readers[node] > 1 or not self._is_sum(node):
            return False
        if node.operation == "mod":
            return self.moduli[node] != EXACT
        if node.operation == "mul" and node.operands[1].value is not None:
            return True
        # Any other constant would have to be multiplied into each of the parts.
        return is_power_of_two(abs(constant)) and (modulus == EXACT or abs(constant) < modulus)

    def _bits(self, node: Node) -> int:
        modulus = self.moduli.get(node, UNREAD)
        return min(node.bounds.width, modulus.bit_length() or MAX_BITS)

    def _bit_operations(self, node: Node) -> int:
        """About how many cells the schoolbook circuit has."""
        bits = self._bits(node)
        if node.operation == "constant" or self.moduli[node] == UNREAD:
            return 0
        if node.operation in ("mul", "div", "mod"):
            x, y = node.operands
            if y.value is None or not is_power_of_two(abs(y.value)):
                is_reduction = node.operation == "mod" and y.value is not None
                rows = self._bits(x) - (self._bits(y) if is_reduction else 0)
                return max(1, rows) * self._bits(y)
        if node.operation == "lookup":
            return len(node.operands) * bits
        if node.operation == "inverse":
            return 8 * bits * bits
        if node.operation in ("call", "less", "equal"):
            return sum(map(self._bits, node.operands))
        return bits


def divisor_of(node: Node) -> int | None:
    """The constant by which the node is a remainder."""
    return node.operands[1].value if node.operation == "mod" else None


def mask_of(node: Node) -> int:
    """A power of two that the result of `&` stays below, or EXACT."""
    return 1 << node.bounds.width if node.bounds.least >= 0 else EXACT


def _shortened(constant: int, modulus: int) -> int:
    """A shift by more than the modulus is left as it is, since its remainder may be dense."""
    if modulus == EXACT or abs(constant) < modulus:
        return constant
    is_shift = is_power_of_two(abs(constant)) and abs(constant) < modulus * modulus
    return constant if is_shift else constant % modulus


def _joined(node: Node, first: int, second: int) -> int:
    """A modulus that serves two readers."""
    both = math.lcm(first, second)
    return both if both in (first, second) or node.bounds is UNBOUNDED else EXACT


def _settled(node: Node, modulus: int) -> int:
    """The modulus, if the operation can make use of it, and else EXACT."""
    if modulus in (EXACT, UNREAD):
        return modulus
    if (divisor := divisor_of(node)) is not None:
        return modulus if divisor % modulus == 0 else EXACT
    if Bounds(0, modulus - 1).holds(node.bounds) or modulus.bit_length() > MAX_BITS + 1:
        return EXACT
    if node.operation in ("add", "sub", "mul", "where", "lookup"):
        return modulus
    is_bitwise = node.operation in ("and", "or", "xor", "shl") or _places(node) is not None
    return modulus if is_bitwise and is_power_of_two(modulus) else EXACT


def _places(node: Node) -> int | None:
    """The constant by which the node is shifted down, if that is not absurdly far."""
    places = node.operands[1].value if node.operation == "shr" else None
    return places if places is not None and places <= MAX_BITS else None


def _needs(node: Node, modulus: int) -> Iterable[int]:
    """The modulus of each operand."""
    operation, count = node.operation, len(node.operands)
    if operation == "mul" and (constant := node.operands[1].value) is not None:
        return modulus // math.gcd(modulus, constant), modulus
    if operation == "and" and modulus == EXACT:
        return [mask_of(node)] * count
    if operation in ("add", "sub", "mul", "and", "or", "xor"):
        return [modulus] * count
    if operation in ("where", "lookup"):
        return [EXACT] + [modulus] * (count - 1)
    if operation == "shl":
        return modulus, EXACT
    if (places := _places(node)) is not None:
        return modulus << places, EXACT
    if (divisor := divisor_of(node)) is not None:
        return modulus or divisor, EXACT
    if operation == "reverse":
        return [1 << node.detail]
    if operation == "call":
        return [1 << width for width in node.detail.argument_widths]
    return [EXACT] * count
