"""Circuits, and their files."""

from __future__ import annotations

import operator
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, SupportsIndex, TypeAlias, overload

from . import _native
from ._picture import MAX_NODES, svg
from ._signature import Signature, leaves
from ._tasks import finish, note
from ._tracing.bounds import Bounds, unsigned
from ._tracing.calls import Argument, call
from ._tracing.secret import Secret

Parties: TypeAlias = "Iterable[str | Iterable[str]]"
Word: TypeAlias = Literal["u8", "u16", "u32", "u64"]
ByteOrder: TypeAlias = Literal["little", "big"]
Value: TypeAlias = "SupportsIndex | Sequence[Value]"


class Circuit:
    """AND and XOR gates, with the names and the grouping of their ports. It never changes.

    Call it to run it. In a notebook, a small one shows as a picture.
    """

    __slots__ = ("_callee", "_design", "_places", "_ports", "_signature")

    def __init__(self, netlist: _native.Netlist) -> None:
        if not isinstance(netlist, _native.Netlist):
            raise TypeError("a Circuit comes from xag.read, xag.parse, xag.build or a result")
        # A circuit with calls has its gates in the design, and none behind the ports.
        self._ports = netlist
        self._design: _native.Design | None = None
        self._signature: Signature | None = None
        self._callee: _native.Design | None = None
        # The wires of each value, by the keywords of the last call.
        self._places: tuple[list[str], list[tuple[str, int, str]]] | None = None

    @property
    def _netlist(self) -> _native.Netlist:
        """The ports with all gates. Calls are unfolded, or refused if they are too many."""
        return self._ports if self._design is None else self._design.unfolded(self._ports, False)

    def _as_design(self) -> _native.Design:
        """The same object each time, so that all calls of this circuit share one module."""
        self._callee = self._callee or self._design or _native.Design.of(self._ports)
        return self._callee

    def _with_gates(self, gates: _native.Netlist | _native.Design) -> Circuit:
        """An equivalent circuit, which keeps the ranges of this one."""
        if isinstance(gates, _native.Design):
            return of_design(gates, self._ports, self._signature)
        circuit = Circuit(gates)
        circuit._signature = self._signature
        return circuit

    @property
    def ands(self) -> int:
        """The number of AND gates."""
        return (self._design or self._ports).ands

    @property
    def xors(self) -> int:
        """The number of XOR gates."""
        return (self._design or self._ports).xors

    @property
    def and_depth(self) -> int:
        """The most ANDs on any path."""
        if self._design is None:
            return self._ports.and_depth
        return finish(self._design.and_depth(), int)

    @property
    def inputs(self) -> int:
        """The number of input bits."""
        return self._ports.shape[0]

    @property
    def outputs(self) -> int:
        """The number of output bits."""
        return self._ports.shape[1]

    @property
    def input_names(self) -> list[str]:
        """The name of each input bit."""
        return self._ports.names[0]

    @property
    def output_names(self) -> list[str]:
        """The name of each output bit."""
        return self._ports.names[1]

    @property
    def input_widths(self) -> list[int]:
        """The bits of each input value."""
        return self._ports.widths[0]

    @property
    def output_widths(self) -> list[int]:
        """The bits of each output value."""
        return self._ports.widths[1]

    def __call__(self, /, *values: Value, msb_first: bool = False, **named: Value) -> Any:
        """Runs the circuit on a number for each input value, or on a keyword for each port.

        It returns the output value as an int, or a tuple of them if there are several. A value's
        first wire is its lowest bit, unless `msb_first`. A negative number is in two's complement.
        A list stands for its items. A traced circuit takes only values in range, and may return
        negative ones. Inside `trace`, the call becomes part of the new circuit.
        """
        given = [("", value) for _, value in leaves("", values)]
        given += [(f"{port}=", it) for name in named for port, it in leaves(name, named[name])]
        signature = None if msb_first else self._signature
        if any(isinstance(value, Secret) for _, value in given):
            plain = (unsigned(width) for width in self.output_widths if width)
            results = list(signature.outputs.values() if signature else plain)
            outputs = call(self._as_design(), self._arguments(given, signature), results, msb_first)
        else:
            texts = [prefix + _number(value) for prefix, value in given]
            for label, _, value, bounds in self._arguments(given, signature) if signature else ():
                _require_within(label, value, bounds)
            outputs = [int(text, 16) for text in self._evaluate(texts, msb_first, None)]
            outputs = signature.signed(outputs) if signature else outputs
        return outputs[0] if len(outputs) == 1 else tuple(outputs)

    def _arguments(self, given: list[tuple[str, Any]], ranges: Signature | None) -> list[Argument]:
        """The values in the order of their wires. Each is given after `NAME=`, or after nothing."""
        texts, last = [f"{it[0]}{place}" for place, it in enumerate(given)], self._places
        if last is None or last[0] != texts:
            last = self._places = texts, self._ports.places(texts)
        bounds_of = (ranges or Signature({}, {})).bounds_of
        return [
            Argument(label, width, given[int(at)][1], bounds_of(label, width))
            for label, width, at in last[1]
        ]

    def _evaluate(self, texts: list[str], msb_first: bool, order: ByteOrder | None) -> list[str]:
        if self._design is None:
            return self._ports.evaluate(texts, msb_first, order)
        return finish(self._design.evaluate(self._ports, texts, msb_first, order), list)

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
        texts = [_bytes_or_number(value) for value in values]
        texts += [f"{name}={_bytes_or_number(value)}" for name, value in named.items()]
        outputs = tuple(
            int(text, 16) if text.startswith("0x") else bytes.fromhex(text)
            for text in self._evaluate(texts, msb_first, byteorder)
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
        vectors = (Path(path).read_bytes(), str(path), msb_first, byteorder)
        if self._design is None:
            return self._ports.differences(*vectors)
        return finish(self._design.differences(self._ports, *vectors), list)

    def fixed(self, ports: Mapping[str, SupportsIndex] | None = None, /, **named: Value) -> Circuit:
        """The circuit in which these inputs are constants, and no longer ports.

        Write `fixed(mode=1)`, or `fixed({"key[7:0]": 0x2a})` for a name that is no keyword.
        """
        pairs = [*(ports or {}).items(), *named.items()]
        given = [leaf for name, value in pairs for leaf in leaves(name, value)]
        settings = [f"{name}={_number(value)}" for name, value in given]
        circuit = Circuit(self._ports.fixed(settings))
        if (signature := self._signature) is None:
            return circuit
        for name, value in given:
            _require_within(name, value, signature.inputs.get(name))
        circuit._signature = replace(signature, settings=(*signature.settings, settings))
        if self._design is None:
            return circuit
        return circuit._with_gates(self._design.fixed(self._ports, settings))

    def unfolded(self) -> Circuit:
        """The circuit with its calls copied in. Gates that constants settle, that are repeated or
        that nothing reads are left out, and `optimize` can then work across the calls."""
        if self._design is None:
            return self
        return self._with_gates(self._design.unfolded(self._ports, True))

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
        dot, slp, eqn, bench, aby, qasm and qasm3. aiger-binary gives bytes.

        With `vectors`, each value is a vector, and not a port for each bit. `parties` has the
        input ports of each party in Bristol or ABY, as in `[["key", "nonce"], "message"]`. A port
        may be a slice, and `"bids/8"` makes eight parties with equal shares. With `layered`, all
        ANDs of one AND depth stand together. `word` is the type of a word in C and Rust.
        """
        layout = (vectors, _listed(parties), layered, word)
        content, is_binary, notes = _named(self._netlist, name).export(format, layout)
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
        ports, layout = _named(self._ports, name), (vectors, _listed(parties), layered, word)
        if self._design is None:
            note(ports.write(path, format, layout))
        else:
            finish(self._design.write(ports, path, format, layout), _written)

    def __str__(self) -> str:
        return self.export()

    def __repr__(self) -> str:
        # The depth of calls can take long to find.
        counts = ["inputs", "outputs", "ands", "xors"] + ["and_depth"] * (self._design is None)
        return f"<Circuit {' '.join(f'{count}={getattr(self, count)}' for count in counts)}>"

    def _repr_svg_(self) -> str | None:
        if self.inputs + self.ands + self.xors + self.outputs > MAX_NODES:
            return None
        return svg(*self._netlist.names, *self._netlist.gates())

    def __reduce__(self) -> tuple[Callable[..., Circuit], tuple[object, ...]]:
        netlist = self._ports
        if self._signature is not None and self._signature.is_traced:
            modules = self._as_design().pickled()
            return _restore_traced, (modules, self._signature, netlist.name or "")
        state = netlist.ports(), netlist.gates(), netlist.name, netlist.comment
        return _restore, (*state, self._signature)


def of_design(
    design: _native.Design, ports: _native.Netlist, signature: Signature | None
) -> Circuit:
    circuit = Circuit(ports if design.has_calls else design.unfolded(ports, False))
    circuit._design = design if design.has_calls else None
    circuit._signature = signature
    return circuit


def _restore_traced(modules: Any, signature: Signature, name: str) -> Circuit:
    return of_design(_native.Design.restore(modules), signature.ports(name), signature)


def _restore(
    ports: Any, gates: Any, name: Any, comment: Any, signature: Signature | None = None
) -> Circuit:
    circuit = Circuit(_native.restore(ports, gates, name, comment))
    circuit._signature = signature
    return circuit


def _written(outcome: tuple[list[str], OSError | None]) -> None:
    notes, error = outcome
    if error is not None:
        raise error
    note(notes)


def _named(netlist: _native.Netlist, name: str | None) -> _native.Netlist:
    return netlist if name is None else netlist.renamed(name)


def _require_within(label: str, value: SupportsIndex, bounds: Bounds | None) -> None:
    if bounds is not None and not bounds.least <= operator.index(value) <= bounds.greatest:
        raise ValueError(f"{label} is out of range; the circuit is for {bounds}")


def _number(value: SupportsIndex) -> str:
    return hex(operator.index(value))


def _bytes_or_number(value: bytes | SupportsIndex) -> str:
    if isinstance(value, (bytes, bytearray)):
        # The colon keeps a byte such as 12 from being read as a number for a port of odd width.
        return value.hex() + ":"
    return _number(value)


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
