"""Draws a small circuit in layers, from the inputs at the top to the outputs below."""

from __future__ import annotations

from collections import defaultdict
from html import escape

MAX_NODES = 400

_LAYER_HEIGHT = 46
_RADIUS = 11
_LANE_WIDTH = 10
_LETTER_WIDTH = 8
_SWEEPS = 9

# A node in a layer. Below the node's own layer, it is the lane of the wire to its later readers.
_Slot = tuple[int, int]
# From a slot to one in the next layer, and whether the wire is inverted there.
_Wire = tuple[_Slot, _Slot, bool]


def svg(
    input_names: list[str],
    output_names: list[str],
    gates: list[tuple[bool, int, int]],
    outputs: list[int],
) -> str:
    """A signal is twice its node, plus 1 if inverted. Node 0 is the constant; inputs follow."""
    fanins: list[list[int]] = [[] for _ in range(1 + len(input_names))]
    fanins += [[a, b] for _, a, b in gates]
    layers: list[int] = []
    for signals in fanins:
        layers.append(max((layers[signal // 2] + 1 for signal in signals), default=0))
    labels = dict(enumerate(["0", *input_names])) | dict(enumerate(output_names, len(fanins)))
    layers += [max(layers) + 1] * len(outputs)
    fanins += [[signal] for signal in outputs]

    wires = _wires(fanins, layers)
    nodes = [(layer, node) for node, layer in enumerate(layers)]
    if not any(source == (0, 0) for source, _, _ in wires):
        nodes.remove((0, 0))
    widths = {slot: _LANE_WIDTH for wire in wires for slot in wire[:2]}
    widths |= {slot: _LETTER_WIDTH * max(len(labels.get(slot[1], "")) + 1, 5) for slot in nodes}
    places, width = _places(widths, wires)

    def point(slot: _Slot) -> tuple[float, float]:
        return places[slot], (slot[0] + 0.5) * _LAYER_HEIGHT

    height = (max(layers) + 1) * _LAYER_HEIGHT
    parts = [f'<rect width="{width}" height="{height}" fill="white"/>']
    for source, target, is_inverted in wires:
        (x1, y1), (x2, y2) = point(source), point(target)
        y1 += _RADIUS * (source in nodes)
        y2 -= _RADIUS * (target in nodes)
        if target in nodes and target[1] not in labels:
            x2 += max(-5, min(5, x1 - x2))
        middle = (y1 + y2) / 2
        dashes = ' stroke-dasharray="4 3"' if is_inverted else ""
        path = f"M{x1} {y1}C{x1} {middle} {x2} {middle} {x2} {y2}"
        parts.append(f'<path d="{path}" fill="none" stroke="#555"{dashes}/>')
        if is_inverted:
            parts.append(f'<circle cx="{x2}" cy="{y2 - 3}" r="3" fill="white" stroke="#555"/>')
    for slot in nodes:
        (x, y), node = point(slot), slot[1]
        if node in labels:
            parts.append(_text(x, y, labels[node]))
        else:
            parts.append(_gate(x, y, is_and=gates[node - 1 - len(input_names)][0]))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="monospace" font-size="13" '
        f'text-anchor="middle">{"".join(parts)}</svg>'
    )


def _wires(fanins: list[list[int]], layers: list[int]) -> list[_Wire]:
    wires = set()
    for node, signals in enumerate(fanins):
        for source, is_inverted in (divmod(signal, 2) for signal in signals):
            last = layers[node] - 1
            for layer in range(layers[source], last):
                wires.add(((layer, source), (layer + 1, source), False))
            wires.add(((last, source), (last + 1, node), bool(is_inverted)))
    return sorted(wires)


def _places(widths: dict[_Slot, int], wires: list[_Wire]) -> tuple[dict[_Slot, float], int]:
    """Each slot's place from the left, and the width. Slots move towards their neighbours."""
    rows, neighbours = defaultdict(list), defaultdict(list)
    for slot in sorted(widths):
        rows[slot[0]].append(slot)
    for source, target, _ in wires:
        neighbours[target, True].append(source)
        neighbours[source, False].append(target)
    width = max((sum(widths[slot] for slot in row) for row in rows.values()), default=0) + 20
    places: dict[_Slot, float] = {}

    def spread(row: list[_Slot]) -> None:
        left = (width - sum(widths[slot] for slot in row)) / 2
        for slot in row:
            places[slot], left = left + widths[slot] / 2, left + widths[slot]

    def mean(slots: list[_Slot]) -> float:
        return sum(places[slot] for slot in slots) / len(slots)

    for row in rows.values():
        spread(row)
    for sweep in range(_SWEEPS):
        downwards = sweep % 2 == 0
        for layer in sorted(rows, reverse=not downwards)[1:-1]:
            wishes = {slot: mean(neighbours[slot, downwards] or [slot]) for slot in rows[layer]}
            spread(sorted(wishes, key=wishes.__getitem__))
    return places, width


def _text(x: float, y: float, text: str) -> str:
    visible = "".join(filter(str.isprintable, text))
    return f'<text x="{x}" y="{y + 4}">{escape(visible)}</text>'


def _gate(x: float, y: float, is_and: bool) -> str:
    r = _RADIUS
    if is_and:
        box = f'x="{x - r - 6}" y="{y - r}" width="{2 * r + 12}" height="{2 * r}"'
        return f'<rect {box} rx="3" fill="#f4b183" stroke="black"/>' + _text(x, y, "AND")
    circle = f'<circle cx="{x}" cy="{y}" r="{r}" fill="white" stroke="black"/>'
    return circle + f'<path d="M{x - r} {y}h{2 * r}M{x} {y - r}v{2 * r}" stroke="black"/>'
