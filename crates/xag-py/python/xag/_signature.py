"""The values of a traced circuit: their names, and the range of each."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from . import _native
from ._tracing.bounds import Bounds


def is_nested(value: object) -> bool:
    """NumPy's arrays are known by `ndim`, so that it is not imported."""
    return isinstance(value, (list, tuple)) or bool(getattr(value, "ndim", 0))


def leaves(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """The items of nested lists, as `name_0`, `name_1_0` and so on."""
    if is_nested(value):
        for place, item in enumerate(value):
            yield from leaves(f"{name}_{place}", item)
    else:
        yield name, value


@dataclass(frozen=True)
class Signature:
    inputs: dict[str, Bounds]
    outputs: dict[str, Bounds]
    # What each call of `fixed` has set since.
    settings: tuple[list[str], ...] = ()
    # Else it only gives ranges to the ports of a block.
    is_traced: bool = True

    def ports(self, name: str) -> _native.Netlist:
        """A circuit without gates."""
        inputs, outputs = (
            [(port, bounds.width, bounds.least < 0) for port, bounds in side.items()]
            for side in (self.inputs, self.outputs)
        )
        ports = _native.ports(name, inputs, outputs)
        for settings in self.settings:
            ports = ports.fixed(settings)
        return ports

    def bounds_of(self, label: str, width: int) -> Bounds | None:
        """The range of these wires, if they are a whole input."""
        bounds = self.inputs.get(label)
        return bounds if bounds is not None and bounds.width == width else None

    def signed(self, outputs: list[int]) -> list[int]:
        """The values that these bits stand for."""
        return [
            bits - (bits >> bounds.width - 1 << bounds.width) if bounds.least < 0 else bits
            for bits, bounds in zip(outputs, self.outputs.values())
        ]


def of_residues(modulus: int, widths: list[int]) -> Signature | None:
    """That of a modular block with these operands, unless they have bits to spare."""
    residues = Bounds(0, modulus - 1)
    operands = dict.fromkeys("ab"[: len(widths)], residues)
    signature = Signature(operands, {"y": residues}, is_traced=False)
    return signature if residues.width == widths[0] else None
