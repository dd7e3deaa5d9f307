"""Circuits, and their files."""

from __future__ import annotations

import operator
import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Literal, SupportsIndex, TypeAlias, overload

from . import _native
from ._picture import MAX_NODES, svg
from ._tasks import finish, note

Parties: TypeAlias = "Iterable[str | Iterable[str]]"
Word: TypeAlias = Literal["u8", "u16", "u32", "u64"]
ByteOrder: TypeAlias = Literal["little", "big"]


class Circuit:
    """AND and XOR gates, with the names and the grouping of their ports. It never changes.

    Call it to run it. In a notebook, a small one shows as a picture.
    """

    __slots__ = ("_netlist",)

    def __init__(self, netlist: _native.Netlist) -> None:
        if not isinstance(netlist, _native.Netlist):
            raise TypeError("a Circuit comes from xag.read, xag.parse, xag.build or a result")
        self._netlist = netlist

    @property
    def ands(self) -> int:
        """The number of AND gates."""
        return self._netlist.ands

    @property
    def xors(self) -> int:
        """The number of XOR gates."""
        return self._netlist.xors

    @property
    def and_depth(self) -> int:
        """The most ANDs on any path."""
        return self._netlist.and_depth

    @property
    def inputs(self) -> int:
        """The number of input bits."""
        return self._netlist.shape[0]

    @property
    def outputs(self) -> int:
        """The number of output bits."""
        return self._netlist.shape[1]

    @property
    def input_names(self) -> list[str]:
        """The name of each input bit."""
        return self._netlist.names[0]

    @property
    def output_names(self) -> list[str]:
        """The name of each output bit."""
        return self._netlist.names[1]

    @property
    def input_widths(self) -> list[int]:
        """The bits of each input value."""
        return self._netlist.widths[0]

    @property
    def output_widths(self) -> list[int]:
        """The bits of each output value."""
        return self._netlist.widths[1]

    def __call__(
        self, /, *values: SupportsIndex, msb_first: bool = False, **named: SupportsIndex
    ) -> Any:
        """Runs the circuit on a number for each input value, or on a keyword for each port.

        It returns the output value as an int, or a tuple of them if there are several. A value's
        first wire is its lowest bit, unless `msb_first`. A negative number is in two's complement.
        """
        texts = [*map(_number, values), *_settings(named, _number)]
        outputs = tuple(int(text, 16) for text in self._netlist.evaluate(texts, msb_first, None))
        return outputs[0] if len(outputs) == 1 else outputs

    def on_bytes(
        self,
        byteorder: ByteOrder,
        /,
        *values: bytes | SupportsIndex,
        msb_first: bool = False,
        **named: bytes | SupportsIndex,
    ) -> Any:
        """As a call, but a value may also be `bytes` of its exact length. Each output value of
        whole bytes is returned as `bytes`."""
        texts = [*map(_bytes_or_number, values), *_settings(named, _bytes_or_number)]
        outputs = tuple(
            int(text, 16) if text.startswith("0x") else bytes.fromhex(text)
            for text in self._netlist.evaluate(texts, msb_first, byteorder)
        )
        return outputs[0] if len(outputs) == 1 else outputs

    def failed_vectors(
        self,
        path: str | os.PathLike[str],
        *,
        byteorder: ByteOrder | None = None,
        msb_first: bool = False,
    ) -> list[str]:
        """Runs a file with a vector such as `5 3 -> 8` on each line, and returns a sentence for
        each whose outputs differ. With `byteorder`, the values are strings of bytes in hex."""
        return self._netlist.differences(Path(path).read_bytes(), str(path), msb_first, byteorder)

    def fixed(
        self, ports: Mapping[str, SupportsIndex] | None = None, /, **named: SupportsIndex
    ) -> Circuit:
        """The circuit in which these inputs are constants, and no longer ports.

        Write `fixed(mode=1)`, or `fixed({"key[7:0]": 0x2a})` for a name that is no keyword.
        """
        settings = _settings(ports or {}, _number) + _settings(named, _number)
        return Circuit(self._netlist.fixed(settings))

    def table(self) -> list[int]:
        """The lookup table, for up to 16 inputs and 64 outputs. The first bits are the lowest."""
        return self._netlist.table()

    @overload
    def export(  # type: ignore[overload-overlap]
        self,
        format: Literal["aiger-binary", "aig"],
        *,
        name: str | None = None,
        vectors: bool = False,
        parties: Parties = (),
        layered: bool = False,
        word: Word | None = None,
    ) -> bytes: ...
    @overload
    def export(
        self,
        format: str = "text",
        *,
        name: str | None = None,
        vectors: bool = False,
        parties: Parties = (),
        layered: bool = False,
        word: Word | None = None,
    ) -> str: ...
    def export(
        self,
        format: str = "text",
        *,
        name: str | None = None,
        vectors: bool = False,
        parties: Parties = (),
        layered: bool = False,
        word: Word | None = None,
    ) -> str | bytes:
        """The circuit as text, with its function or module called `name`.

        The formats are text, json, c, c-header, rust, verilog, blif, aiger, bristol, bristol-old,
        dot, slp, eqn, bench, aby and qasm. aiger-binary gives bytes.

        With `vectors`, each value is a vector, and not a port for each bit. `parties` has the
        input ports of each party in Bristol or ABY, as in `[["key", "nonce"], "message"]`. A port
        may be a slice, and `"bids/8"` makes eight parties with equal shares. With `layered`, all
        ANDs of one AND depth stand together. `word` is the type of a word in C and Rust.
        """
        layout = (vectors, _listed(parties), layered, word)
        content, is_binary, notes = self._named(name).export(format, layout)
        note(notes)
        return content if is_binary else content.decode()

    def write(
        self,
        path: str | os.PathLike[str],
        format: str | None = None,
        *,
        name: str | None = None,
        vectors: bool = False,
        parties: Parties = (),
        layered: bool = False,
        word: Word | None = None,
    ) -> None:
        """Writes a file, by default in the format of its ending. An old file is replaced only
        when the new one is whole. The keywords are those of `export`."""
        note(self._named(name).write(path, format, (vectors, _listed(parties), layered, word)))

    def _named(self, name: str | None) -> _native.Netlist:
        return self._netlist if name is None else self._netlist.renamed(name)

    def __str__(self) -> str:
        return self.export()

    def __repr__(self) -> str:
        counts = ("inputs", "outputs", "ands", "xors", "and_depth")
        return f"<Circuit {' '.join(f'{count}={getattr(self, count)}' for count in counts)}>"

    def _repr_svg_(self) -> str | None:
        if self.inputs + self.ands + self.xors + self.outputs > MAX_NODES:
            return None
        return svg(*self._netlist.names, *self._netlist.gates())

    def __reduce__(self) -> tuple[Callable[..., Circuit], tuple[object, ...]]:
        netlist = self._netlist
        return _restore, (netlist.ports(), netlist.gates(), netlist.name, netlist.comment)


def _restore(*state: Any) -> Circuit:
    return Circuit(_native.restore(*state))


def _number(value: SupportsIndex) -> str:
    return hex(operator.index(value))


def _bytes_or_number(value: bytes | SupportsIndex) -> str:
    if isinstance(value, (bytes, bytearray)):
        # The colon keeps a byte such as 12 from being read as a number for a port of odd width.
        return value.hex() + ":"
    return _number(value)


def _settings(values: Mapping[str, Any], text: Callable[[Any], str]) -> list[str]:
    return [f"{name}={text(value)}" for name, value in values.items()]


def _listed(parties: Parties) -> list[str]:
    """The ports of each party, with commas between them."""
    if isinstance(parties, str):
        return [parties]
    return [party if isinstance(party, str) else ",".join(party) for party in parties]


def read(path: str | os.PathLike[str], *, dimacs: bool = False) -> Circuit:
    """Reads a circuit file in any format that the command reads. The content tells which.

    With `dimacs`, the file is a formula, and the circuit gives 1 where it holds.
    """
    return _parsed(Path(path).read_bytes(), str(path), dimacs)


def parse(content: str | bytes, *, dimacs: bool = False) -> Circuit:
    """Reads a circuit from the content of such a file, such as a Verilog module."""
    return _parsed(content.encode() if isinstance(content, str) else content, "the text", dimacs)


def _parsed(content: bytes, place: str, dimacs: bool) -> Circuit:
    circuit = finish(_native.parse(content, place, dimacs), Circuit)
    note(f"{place}: {text}" for text in circuit._netlist.notes)
    return circuit
