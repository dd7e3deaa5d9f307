"""Folds a long run of calls into a module, so that a loop of any length takes little memory.

A run holds only calls and their wires. Those need each value in full, so the plan loses nothing
that a mask could have told it.
"""

from __future__ import annotations

import weakref
from collections.abc import Hashable
from typing import NamedTuple

from .bounds import Bounds
from .graph import Callee, Graph, Node
from .lowering import lowered

# The nodes of a run that is folded.
RUN_LENGTH = 1 << 12


class _Step(NamedTuple):
    operation: str
    # Places among the steps. A negative one is the complement of a place among the sources.
    operands: tuple[int, ...]
    detail: Hashable
    bounds: Bounds


class _Shape(NamedTuple):
    """All that tells the module of one run from that of another."""

    sources: tuple[Bounds, ...]
    steps: tuple[_Step, ...]
    outputs: tuple[int, ...]


def fold_long_run(graph: Graph) -> None:
    if len(graph.run) < RUN_LENGTH:
        return
    sources, steps, references = _taken_out(graph)
    # The graph has let go of the nodes, so the function can read only those that still exist.
    held = {place: node for place, it in enumerate(references) if (node := it()) is not None}
    held = {place: node for place, node in held.items() if node.operation != "call"}
    shape = _Shape(tuple(it.bounds for it in sources), steps, tuple(held))
    if not held or shape in graph.modules:
        callees = [it.detail for it in steps if isinstance(it.detail, Callee)]
        graph.release(len(steps), sum(sum(it.argument_widths) for it in callees))
    else:
        graph.modules[shape] = _module(shape)
    if held:
        site = graph.call(tuple(it for it in sources if it.value is None), graph.modules[shape])
        graph.make_results(site, held.values())
    graph.run.clear()


def _taken_out(graph: Graph) -> tuple[list[Node], tuple[_Step, ...], list[weakref.ref[Node]]]:
    """The earlier nodes that the run reads, its steps, and its nodes."""
    sources, places, steps = dict[Node, int](), dict[Node, int](), list[_Step]()
    for node in graph.run:
        operands = tuple(
            places[it] if it in places else ~sources.setdefault(it, len(sources))
            for it in node.operands
        )
        places[node] = len(steps)
        steps.append(_Step(node.operation, operands, node.detail, node.bounds))
        graph.remove(node)
    graph.run.clear()
    return list(sources), tuple(steps), [weakref.ref(node) for node in places]


def _module(shape: _Shape) -> Callee:
    graph, sources, widths, input_bits = Graph(), [], [], 0
    for bounds in shape.sources:
        sources.append(graph.node("input", (), bounds, input_bits))
        if sources[-1].value is None:
            widths.append(bounds.width)
            input_bits += bounds.width
    nodes: list[Node] = []
    for operation, places, detail, bounds in shape.steps:
        operands = tuple(nodes[it] if it >= 0 else sources[~it] for it in places)
        nodes.append(graph.node(operation, operands, bounds, detail))
    outputs = [nodes[place] for place in shape.outputs]
    design = lowered(graph, input_bits, outputs)
    return Callee(design, tuple(widths), sum(node.bounds.width for node in outputs))
