"""The fewest gates of all kinds."""

from __future__ import annotations

import json
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from . import _native
from ._arguments import Function, given
from ._calls import _Known, _known, _Path
from ._circuit import Circuit, Word
from ._tasks import Progress, finish, note

Intrinsics: TypeAlias = Literal["avx2", "avx512", "neon"]
_COPIED = ("cost", "optimal", "lower_bound", "depth", "live_values", "set")


@dataclass(frozen=True)
class Gates:
    """A circuit of cells, and what is known of its cost. `print` gives that in words."""

    cost: int
    """The sum of the costs of its cells, which is their number unless the set has other costs."""
    optimal: bool
    """Whether it is proved that no circuit of these cells costs less."""
    lower_bound: int
    """No circuit of these cells costs less."""
    converged: bool
    """Whether the search ended by itself, and not at its timeout."""
    depth: int
    """The most cells on any path."""
    live_values: int
    """The most values that are held between two cells."""
    set: str
    """The cells that were allowed."""
    cells: list[tuple[Any, ...]] = field(repr=False)
    """As in the command's JSON, such as `("andn", 1, 2)`. Node 0 is the constant 0, the inputs
    follow, and each cell is the next node."""
    outputs: list[tuple[int, bool]] = field(repr=False)
    """The node of each output, and whether it is inverted."""
    circuit: Circuit = field(repr=False, compare=False)
    """The same function in ANDs and XORs, to call, verify or write in other formats."""
    _json: str = field(repr=False)

    def export(
        self,
        format: str = "text",
        *,
        name: str | None = None,
        word: Word | None = None,
        intrinsics: Intrinsics | None = None,
    ) -> str:
        """One statement for each cell, as text, json, c, c-header, rust, verilog or blif.

        `word` is the type of a word in C and Rust. With `intrinsics`, C has vectors instead.
        """
        return self._text("", format, (name, word, intrinsics))

    def write(
        self,
        path: str | os.PathLike[str],
        format: str | None = None,
        *,
        name: str | None = None,
        word: Word | None = None,
        intrinsics: Intrinsics | None = None,
    ) -> None:
        """Writes a file, by default in the format of its ending. An old file is replaced only
        when the new one is whole."""
        _native.write_text(path, self._text(path, format, (name, word, intrinsics)))

    def _text(
        self, path: _Path, format: str | None, style: tuple[str | None, str | None, str | None]
    ) -> str:
        claims = (self.set, self.cost, self.lower_bound)
        ports = self.circuit._netlist
        return _native.export_cells(ports, self._json, claims, style, path, format)

    def __str__(self) -> str:
        return self.circuit._netlist.comment


def gates(
    function: Function,
    set: str = "c",
    *,
    sbox: bool = False,
    inputs: int | None = None,
    outputs: int | None = None,
    care: Function | None = None,
    incomplete: bool = False,
    known: _Known = (),
    timeout: float | None = 60,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[int], object] | None = None,
) -> Gates:
    """Finds a circuit with the fewest gates of all kinds, for bitsliced code.

    Args:
        function: What `synth` takes, or a Circuit of any size. The keywords are those of `synth`.
        set: "c", "avx2", "neon", "avx512" or "xaig", or a list of cells such as "and=4,xor,not".
            ValueError says if they cannot compute the function.
        progress: Called on this thread with the best cost so far, at most ten times a second.
    """

    def wrap(raw: Any) -> Gates:
        netlist, text, converged, notes = raw
        note(notes)
        record = json.loads(text)
        return Gates(
            **{key: record[key] for key in _COPIED},
            converged=converged,
            cells=[tuple(cell) for cell in record["cells"]],
            outputs=[(it["node"], it["inverted"]) for it in record["outputs"]],
            circuit=Circuit(netlist),
            _json=text,
        )

    def report(status: Progress) -> object:
        return progress and progress(status.ands)

    target = given(function, sbox, inputs, outputs, incomplete)
    rows = None if care is None else given(care, False, target.shape[0], None)
    task = _native.gates(target, rows, set, _known(known), (timeout, seed, threads))
    return finish(task, wrap, report)
