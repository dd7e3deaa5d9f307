"""The searches."""

from __future__ import annotations

import json
import operator
import os
from collections.abc import Iterable
from typing import Any, Literal

from . import _native
from ._arguments import Function, Matrix, exponents, given, matrix_rows
from ._circuit import Circuit, read
from ._modules import by_module
from ._results import AffineClass, Optimized, Program, Structure, Synthesis, Verdict
from ._signature import of_residues
from ._tasks import Listener, finish, note

_Effort = Literal["none", "quick", "best"]
_Path = str | os.PathLike[str]
_Known = Circuit | _Path | Iterable[Circuit | _Path]
_Reversal = Literal["values", "inputs", "outputs", "all"]


def _circuit(call: str, circuit: Circuit | _Path) -> Circuit:
    if not isinstance(circuit, (Circuit, str, os.PathLike)):
        raise TypeError(f"{call} takes a Circuit or its file, not {type(circuit).__name__}")
    return circuit if isinstance(circuit, Circuit) else read(circuit)


def _known(known: _Known) -> tuple[list[_Path], list[_native.Netlist]]:
    items = [known] if isinstance(known, (Circuit, str, os.PathLike)) else list(known)
    paths = [it for it in items if isinstance(it, (str, os.PathLike))]
    netlists = [it._netlist for it in items if isinstance(it, Circuit)]
    if len(paths) + len(netlists) < len(items):
        raise TypeError("known takes Circuits, their files, or folders of those")
    for path in paths:
        os.stat(path)  # Raises the OSError that a caller expects.
    return paths, netlists


def _require_own_file(what: str, path: _Path | None, *others: object) -> None:
    paths = [os.path.realpath(it) for it in others if isinstance(it, (str, os.PathLike))]
    if path is not None and os.path.realpath(path) in paths:
        raise ValueError(f"{os.fspath(path)}: the {what} needs a file of its own")


def synth(
    function: Function,
    *,
    sbox: bool = False,
    inputs: int | None = None,
    outputs: int | None = None,
    care: Function | None = None,
    incomplete: bool = False,
    max_and_depth: int | None = None,
    xor: _Effort = "quick",
    engine: Literal["auto", "sat", "span"] = "auto",
    class_tables: bool = True,
    known: _Known = (),
    timeout: float | None = 60,
    seed: int = 0,
    threads: int | None = None,
    progress: Listener | None = None,
) -> Synthesis:
    """Finds a circuit with the fewest ANDs for a function of up to 16 inputs, and a lower bound.

    Args:
        function: A lookup table, as a list, bytes, a NumPy array or SageMath's SBox. Or SageMath's
            BooleanFunction; a truth table as an int, with `inputs`; a str as on the command line,
            such as "0xe8" or "a&b ^ c"; a Circuit to start from; or the Path of a file.
        sbox: Whether a str or a file is a lookup table, such as "C56B90AD3EF84712".
        inputs: The number of input bits, where the function does not show it.
        outputs: The number of output bits. By default, those of the largest entry.
        care: A function of one output that is 1 on the rows that matter.
        incomplete: Whether a lookup table may have fewer than 2^n entries. The other rows are free.
        max_and_depth: The most ANDs on any path. ValueError says if that is impossible.
        xor: The effort on XORs, once the ANDs are settled.
        engine: The exact method. "auto" uses whatever is fastest.
        class_tables: Whether functions of up to six inputs may be looked up.
        known: Circuits, files or folders to start from, wherever one fits up to affine maps.
        progress: Called on this thread with a Progress, at most ten times a second.
    """

    def wrap(raw: Any) -> Synthesis:
        best, optimal, bound, proof, xors_optimal, structure, witness, notes = raw
        note(notes)
        witness = witness and json.loads(witness)
        return Synthesis(Circuit(best), optimal, bound, proof, xors_optimal, structure, witness)

    target = given(function, sbox, inputs, outputs, incomplete)
    rows = None if care is None else given(care, False, target.shape[0], None)
    method, limits = (engine, xor, class_tables), (timeout, seed, threads)
    task = _native.synth(target, rows, max_and_depth, method, _known(known), limits)
    return finish(task, wrap, progress)


def optimize(
    circuit: Circuit | str | os.PathLike[str],
    *,
    goal: Literal["ands", "depth", "fhe"] = "ands",
    max_and_depth: int | None = None,
    keep_and_depth: bool = False,
    trade_off: bool = False,
    known: _Known = (),
    proof: _Path | None = None,
    output: _Path | None = None,
    layered: bool = False,
    timeout: float | None = 60,
    seed: int = 0,
    threads: int | None = None,
    progress: Listener | None = None,
) -> Optimized:
    """Takes ANDs or AND depth out of a circuit of any size, until it stops gaining.

    Args:
        circuit: A Circuit, or the name of its file. One with calls keeps them, and each module is
            searched once, unless depth or a proof is asked for.
        goal: The fewest ANDs; the least AND depth; or for "fhe" the least ANDs × depth².
        max_and_depth: The most ANDs on any path. If that is not reached, the result is the
            shallowest circuit found, with a Note.
        keep_and_depth: Whether the AND depth must not grow.
        trade_off: Whether to keep the best circuit for each AND depth.
        known: Circuits, files or folders to start from, wherever one fits up to affine maps.
        proof: A file for the steps that lead to the result, which `check` replays.
        output: A file for the result, in the format of its ending. The proof is then about that
            file, and not about the Circuit that is returned.
        layered: Whether `output` has all ANDs of one AND depth together.
        progress: Called on this thread with a Progress, at most ten times a second.
    """

    def wrap(raw: Any) -> Optimized:
        best, converged, least_and_depth, members, notes = raw
        note(notes)
        result = source._with_gates(best)
        if output is not None:
            result.write(output, layered=layered)
        limit_met = max_and_depth is None or result.and_depth <= max_and_depth
        trade_off = tuple(map(source._with_gates, members))
        return Optimized(result, converged, least_and_depth, trade_off, limit_met)

    if layered and output is None:
        raise ValueError("layered is about a file; give output=, or pass it to Circuit.write")
    source = _circuit("optimize", circuit)
    _require_own_file("proof", proof, circuit, output)
    _require_own_file("result", output, circuit)
    depth, files = (max_and_depth, keep_and_depth), (proof, output, layered, _known(known))

    def start(netlist: _native.Netlist, seconds: float | None) -> _native.Task[Any]:
        return _native.optimize(netlist, goal, depth, trade_off, files, (seconds, seed, threads))

    # Depth and proofs are about the whole circuit, which is then unfolded.
    if source._design and (goal, depth, trade_off, proof) == ("ands", (None, False), False, None):
        if output is not None:
            source._design.require_writable(output, layered)
        return by_module(source._design, start, wrap, timeout, progress)
    return finish(start(source._netlist, timeout), wrap, progress)


def verify(
    first: Function,
    second: Function,
    *,
    sbox: bool = False,
    inputs: int | None = None,
    outputs: int | None = None,
    by_position: bool = False,
    reverse: _Reversal | None = None,
    proof: _Path | None = None,
    timeout: float | None = 60,
    seed: int = 0,
    threads: int | None = None,
) -> Verdict:
    """Proves that two sides compute the same, or finds an input on which they differ.

    Args:
        first, second: Circuits of any size, or functions in any form that `synth` takes.
        sbox, inputs, outputs: As in `synth`.
        by_position: Match the ports by position, even where both sides have the same names.
        reverse: The bits that one side has in the opposite order.
        proof: A file for the proof, if the sides are equivalent circuits. `check` replays it.
    """

    def wrap(raw: Any) -> Verdict:
        equivalent, values, proved, text, notes = raw
        note(notes)
        numbers = None if values is None else tuple(int(value, 16) for value in values)
        return Verdict(equivalent, numbers, text, tuple(proved))

    a, b = (given(side, sbox, inputs, outputs) for side in (first, second))
    _require_own_file("proof", proof, first, second)
    task = _native.verify(a, b, by_position, reverse, proof, (timeout, seed, threads))
    return finish(task, wrap)


def check(
    first: Circuit | _Path,
    second: Circuit | _Path,
    proof: _Path,
    *,
    by_position: bool = False,
    reverse: _Reversal | None = None,
    timeout: float | None = None,
) -> Verdict:
    """Replays a proof that `optimize` or `verify` wrote, with no search and no solver.

    The verdict is true if the proof holds. Otherwise its `equivalent` is None, since the circuits
    may be equivalent all the same, and `print` says what is wrong with the proof.

    Args:
        first, second: The Circuits, or their files, in the order that the proof was made for.
        proof: The file.
        by_position, reverse: As they were given to `verify`.
        timeout: The seconds after which it raises TimeoutError.
    """

    def wrap(raw: Any) -> Verdict:
        objection, notes = raw
        note(notes)
        if objection is None:
            return Verdict(True, None, "equivalent")
        return Verdict(None, None, f"not proved: {objection}")

    a = _circuit("check", first)._netlist.given("the first circuit")
    b = _circuit("check", second)._netlist.given("the second circuit")
    return finish(_native.check(a, b, by_position, reverse, proof, (timeout, 0, 1)), wrap)


def build(
    block: str,
    bits: int,
    *,
    signed: bool = False,
    modulus: int | None = None,
    count: int | None = None,
    max_and_depth: int | None = None,
    timeout: float | None = 60,
    seed: int = 0,
    threads: int | None = None,
    progress: Listener | None = None,
) -> Circuit:
    """Builds an arithmetic block, and polishes it until it stops gaining. `timeout=0` skips that.

    Args:
        block: add, sub, lt, eq, min, max, select, shl, shr, popcount, mul, mul-low, square, div,
            sqrt, clmul, gfmul, gfinv, mod-add, mod-sub, mod-mul, mont-mul, mod-inv, fadd, fmul,
            fdiv, fsqrt, flt, feq or sort. `xag build --help` describes each.
        bits: The width of each operand, from 1 to 4096. Floats have 16, 32 or 64.
        signed: Whether the operands are in two's complement.
        modulus: The number P of the modular blocks, or the polynomial of "gfmul" and "gfinv", such
            as 0x11b.
        count: How many values "sort" takes.
        max_and_depth: As in `optimize`.
        progress: Called on this thread with a Progress, at most ten times a second.
    """

    def wrap(raw: Any) -> Circuit:
        netlist, notes = raw
        note(notes)
        circuit = Circuit(netlist)
        if modulus is not None and not block.startswith("gf"):
            circuit._signature = of_residues(operator.index(modulus), circuit.input_widths)
        return circuit

    ones = None if modulus is None else exponents(modulus)
    limits = (timeout, seed, threads)
    task = _native.build(block, bits, signed, (ones, count), max_and_depth, limits)
    return finish(task, wrap, progress)


def linear(
    matrix: Matrix,
    *,
    xor: _Effort = "quick",
    max_xor_depth: int | None = None,
    timeout: float | None = 60,
    seed: int = 0,
    threads: int | None = None,
) -> Program:
    """Finds a circuit with few XORs for y = Mx. The first column stands for the lowest bit of x.

    Args:
        matrix: Up to 128 rows of up to 128 bits, as lists, a NumPy array or a SageMath matrix over
            GF(2). Or such rows as a str, or the Path of their file.
        xor: The effort. "best" takes about ten times as long as "quick".
        max_xor_depth: The most XORs on any path. ValueError says if that is impossible.
    """
    task = _native.linear(matrix_rows(matrix), xor, max_xor_depth, (timeout, seed, threads))
    return finish(task, lambda raw: Program(Circuit(raw[0]), *raw[1:]))


def classify(
    function: Function,
    *,
    sbox: bool = False,
    inputs: int | None = None,
    outputs: int | None = None,
    timeout: float | None = 60,
    seed: int = 0,
    threads: int | None = None,
) -> AffineClass | Structure:
    """For one output of up to six dimensions, its affine class. For several, their structure.

    The function and its keywords are as in `synth`. It raises TimeoutError if the time ends before
    the search for a structure does, and none was found.
    """
    target = given(function, sbox, inputs, outputs)
    if target.shape[1] > 1:
        task = _native.structure(target, (timeout, seed, threads))
        return finish(task, lambda raw: Structure(*raw))
    number, representative, ands, proof, transform, text, witness = _native.affine_class(target)
    matrix, shift, terms, inverted = transform
    facts = json.loads(witness) if witness else None
    return AffineClass(
        number, representative, ands, proof, tuple(matrix), shift, terms, inverted, text, facts
    )
