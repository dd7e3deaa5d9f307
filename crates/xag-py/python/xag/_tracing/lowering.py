"""Builds the gates of a plan."""

from __future__ import annotations

from collections.abc import Sequence

from .._native import Builder, Design, Integer
from .bounds import MAX_BITS, is_power_of_two
from .graph import Graph, Node
from .plan import EXACT, UNREAD, Plan, divisor_of, mask_of

# A value that is so few bits wider than its modulus is cheaper to use than to reduce.
_SPARE_BITS = 2
# A constant is shifted by a table, if there are no more amounts than this.
_TABULATED_SHIFTS = 64


def lowered(graph: Graph, input_bits: int, outputs: Sequence[Node]) -> Design:
    return _Lowering(Plan(graph, outputs), input_bits).design(outputs)


class _Lowering:
    def __init__(self, plan: Plan, input_bits: int) -> None:
        self._plan = plan
        # The results of the calls are further inputs of the module's body.
        self._first_results: dict[Node, int] = {}
        for node in plan.steps:
            if node.operation == "call":
                self._first_results[node] = input_bits
                input_bits += node.detail.result_bits
        self._builder = Builder(input_bits)
        self._values: dict[Node, Integer] = {}
        self._factors: dict[tuple[Node, int], Integer] = {}

    def design(self, outputs: Sequence[Node]) -> Design:
        for node in self._plan.steps:
            if node.operation != "call":
                modulus = self._plan.moduli[node]
                value = self._built(node, modulus)
                self._values[node] = value.within(*node.bounds) if modulus == EXACT else value
        ports = [(node, node.bounds.width) for node in outputs]
        for call in self._first_results:
            ports += zip(call.operands, call.detail.argument_widths)
        callees = [call.detail.design for call in self._first_results]
        return self._builder.finish([(self._values[node], bits) for node, bits in ports], callees)

    def _built(self, node: Node, modulus: int) -> Integer:
        builder, operation = self._builder, node.operation
        if modulus == UNREAD or node.value is not None:
            return Integer(node.value or 0)
        if node in self._plan.sums:
            return self._sum(node, modulus)
        if operation == "input":
            return builder.input(node.detail, *node.bounds)
        if operation == "result":
            return builder.input(self._first_results[node.operands[0]] + node.detail, *node.bounds)
        operands = [self._values[operand] for operand in node.operands]
        if operation == "reverse":
            return operands[0].reversed(node.detail)
        if operation == "inverse":
            return builder.inverse(operands[0], node.detail)
        if operation == "shl":
            return self._shifted_left(node, modulus)
        if operation == "shr" and (places := node.operands[1].value) is not None:
            value = operands[0].shifted_right(min(places, 2 * MAX_BITS))
            # Each word that is cut from a long value would else keep all the bits above it.
            width = modulus.bit_length() - 1
            return value.low_bits(width) if 0 < width < node.bounds.width else value
        value = builder.apply(operation, operands)
        if operation == "and" and modulus == EXACT and mask_of(node):
            return value.low_bits(node.bounds.width)
        return value

    def _shifted_left(self, node: Node, modulus: int) -> Integer:
        (x, places), width = node.operands, modulus.bit_length() - 1 if modulus else None
        amounts = places.bounds.greatest + 1
        # A table would pay for each amount that shifts all bits past the mask.
        if x.value is None or amounts > min(_TABULATED_SHIFTS, width or amounts):
            return self._builder.shift_left(self._values[x], self._values[places], width)
        table = [Integer(x.value << amount) for amount in range(amounts)]
        return self._builder.apply("lookup", [self._values[places], *table])

    def _sum(self, node: Node, modulus: int) -> Integer:
        divisor = None if modulus else divisor_of(node)
        terms = []
        for constant, factors in self._plan.sums[node]:
            if len(factors) == 1:
                terms.append((constant, [self._values[factors[0]]]))
            else:
                terms.append((constant, [self._factor(it, divisor or modulus) for it in factors]))
        if divisor:
            return self._builder.reduced(terms, divisor, None)
        return self._congruent(terms, modulus)

    def _congruent(self, terms: list[tuple[int, list[Integer]]], modulus: int) -> Integer:
        if modulus == EXACT:
            return self._builder.total(terms)
        room = (modulus - 1).bit_length() + (0 if is_power_of_two(modulus) else _SPARE_BITS)
        return self._builder.reduced(terms, modulus, room)

    def _factor(self, node: Node, modulus: int) -> Integer:
        """A product grows with both widths, so a wide factor is reduced first."""
        if modulus == EXACT or is_power_of_two(modulus):
            return self._values[node]
        if (node, modulus) not in self._factors:
            alone = [(1, [self._values[node]])]
            self._factors[node, modulus] = self._congruent(alone, modulus)
        return self._factors[node, modulus]
