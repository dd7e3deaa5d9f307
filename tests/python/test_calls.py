"""Circuits that call circuits."""

import itertools
import os
import pickle
import random
import signal
import threading

import pytest

import xag

# Four ANDs, where one will do.
MAJORITY = xag.parse(
    "module m(input a, b, c, output y); assign y = (a & b) | (c & (a | b)); endmodule"
)
STEP = xag.trace(lambda x, k: ((x * k + 1) % 11, x - k), x=xag.below(11), k=3)
CASES = list(itertools.product(range(11), range(8)))


def program(x, k):
    x, gap = STEP(x, k=k)
    x, _ = STEP(k=5, x=x)
    return x, gap + MAJORITY(x & 1, k & 1, gap < 0)


def traced():
    return xag.trace(program, x=xag.below(11), k=3)


def nested(levels, part=MAJORITY):
    def loop(a, b, c):
        for _ in range(100):
            a, b, c = b, c, part(a, b, c)
        return c

    for _ in range(levels):
        part = xag.trace(loop, a=1, b=1, c=1)
    return part


def test_a_circuit_with_calls_is_a_circuit_like_any_other(tmp_path):
    circuit = traced()
    flat = circuit.unfolded()
    assert flat.ands < circuit.ands
    for other in (circuit, flat, pickle.loads(pickle.dumps(circuit))):
        assert [other(*case) for case in CASES] == [program(*case) for case in CASES]
    assert circuit.table() == flat.table() and xag.verify(circuit, flat)
    assert circuit.on_bytes("little", 3, 2) == program(3, 2)
    fixed = pickle.loads(pickle.dumps(circuit.fixed(k=6)))
    assert [fixed(x) for x in range(11)] == [program(x, 6) for x in range(11)]
    (tmp_path / "vectors").write_text("3 2 -> 3 1\n3 2 -> 4 1\n")
    assert ["line 2" in it for it in circuit.failed_vectors(tmp_path / "vectors")] == [True]


@pytest.mark.filterwarnings("ignore::xag.Note")
@pytest.mark.parametrize(
    "format", ["bristol", "bristol-old", "aby", "verilog", "blif", "eqn", "aig", "slp", "json"]
)
def test_its_file_has_its_function_and_its_counts(format, tmp_path):
    circuit = traced()
    circuit.write(tmp_path / "file", format)
    read = xag.read(tmp_path / "file")
    assert read.table() == circuit.table()
    if format == "bristol":
        lines = (tmp_path / "file").read_text()
        assert (lines.count("AND"), read.input_widths) == (circuit.ands, [4, 3])
        assert circuit.and_depth == xag.parse(circuit.export("blif")).and_depth


def test_the_options_of_a_file_apply(tmp_path):
    circuit, path = traced(), tmp_path / "file.bristol"
    for layered in (False, True):
        circuit.write(path, parties=["k", "x"], layered=layered)
        assert xag.read(path)(2, 3) == program(3, 2)
    with pytest.raises(ValueError, match="reads `x.2.`"):
        circuit.write(path, parties=["k", "x[1:0]"])
    with pytest.raises(FileNotFoundError):
        circuit.write(tmp_path / "missing" / "file.bristol")


def test_a_call_that_is_repeated_or_unread_is_left_out():
    def calls(a, b):
        MAJORITY(a, a, b)
        return MAJORITY(a, b, 1) ^ MAJORITY(b=b, a=a, c=1) << 1, MAJORITY(0, 1, 1)

    circuit = xag.trace(calls, a=1, b=1)
    assert (circuit.ands, circuit(0, 1)) == (MAJORITY.ands, (3, 1))


def test_an_argument_must_fit_its_port():
    with pytest.raises(ValueError, match="k has 3 bits.*1 to 8"):
        xag.trace(lambda k: STEP(0, k + 1), k=3)
    with pytest.raises(ValueError, match="takes 2 values"):
        xag.trace(lambda k: STEP(k), k=3)
    with pytest.warns(xag.Note, match="x is for 0 to 10"):
        xag.trace(lambda x: STEP(x, 0), x=4)


@pytest.mark.filterwarnings("error")
def test_a_modular_block_knows_its_range():
    product, inverse = (xag.build(it, 4, modulus=11, timeout=0) for it in ("mod-mul", "mod-inv"))
    text, product = product.export("verilog"), pickle.loads(pickle.dumps(product))
    assert product.export("verilog") == text
    assert xag.trace(lambda a: STEP(product(a, inverse(a)), 2), a=xag.below(11))(7) == (3, -1)
    assert product.fixed(b=3)(5) == xag.build("mod-mul", 6, modulus=11, timeout=0)(3, 5) == 4
    with pytest.warns(xag.Note, match="a is for 0 to 10"):
        xag.trace(inverse, a=4)
    with pytest.raises(ValueError, match="out of range"):
        product(11, 1)


def test_too_many_calls_end_the_loop_that_makes_them(monkeypatch):
    monkeypatch.setattr("xag._tracing.graph.MAX_BIT_OPERATIONS", 300)
    turns = []

    def loop(a, b, c):
        for turn in range(2000):
            a, b, c = b, MAJORITY(a, b, c), MAJORITY(a, b, c) ^ a
            turns.append(turn)
        return c

    with pytest.raises(ValueError, match="trace the innermost first"):
        xag.trace(loop, a=1, b=1, c=1)
    assert len(turns) == 100


def test_a_loop_of_calls_is_folded_and_outlasts_the_limits(monkeypatch):
    monkeypatch.setattr("xag._tracing.graph.MAX_BIT_OPERATIONS", 1000)
    monkeypatch.setattr("xag._tracing.graph.MAX_NODES", 500)
    monkeypatch.setattr("xag._tracing.folding.RUN_LENGTH", 90)
    turn = xag.trace(lambda x, k: ((x * k + 1) % 11, k + 1 & 7), x=xag.below(11), k=3)

    def loops(x, k):
        for _ in itertools.product(range(10), range(10), range(10)):
            x, k = turn(x, k)
        return x, k

    circuit = xag.trace(loops, x=xag.below(11), k=3)
    assert circuit.ands == 1000 * turn.ands and len(circuit._design.bodies()) == 3
    assert [circuit(*case) for case in CASES[::9]] == [loops(*case) for case in CASES[::9]]


def test_equal_runs_on_the_same_values_are_one_call(monkeypatch):
    monkeypatch.setattr("xag._tracing.folding.RUN_LENGTH", 2)

    def twice(a, b, c):
        first, second, _ = (MAJORITY(a, b, c) for _ in range(3))
        return first, second

    circuit = xag.trace(twice, a=1, b=1, c=1)
    assert (circuit.ands, circuit(0, 1, 1), circuit(0, 0, 1)) == (MAJORITY.ands, (1, 1), (0, 0))


@pytest.mark.parametrize("seed", range(60))
def test_a_fold_keeps_each_value_that_is_still_held(seed, monkeypatch):
    monkeypatch.setattr("xag._tracing.folding.RUN_LENGTH", 1 + seed % 20)
    small = range(-4, 4)
    mix = xag.trace(lambda a, b: ((a * b + 3) % 8 - 4, a ^ b, 2), a=small, b=small)
    shuffle = xag.trace(lambda a, b: a + 3 * b & 7, a=3, b=3)

    def program(a, b):
        rng, values = random.Random(seed), [a, b, a + b >> 1, -3, 1]
        period = [(rng.random(), rng.choices(range(5), k=4)) for _ in range(rng.randint(1, 9))]
        bits = a & 7
        for kind, (w, x, y, z) in period * 12:
            if kind < 0.7:
                values[w], values[x], _ = mix(values[y], values[z])
            elif kind < 0.9:
                bits = shuffle(b=w, a=bits, msb_first=x < 3)
            else:
                values[w] = (values[x] + bits) % 8 - 4
        return [*values[: rng.randint(1, 5)], bits]

    circuit = xag.trace(program, a=small, b=small)
    for case in itertools.product(small, small):
        assert list(circuit(*case)) == program(*case)


def test_optimize_searches_each_module_once(tmp_path):
    circuit, seen = nested(3), []
    calls = circuit.ands // MAJORITY.ands
    assert calls == 10**6
    result = xag.optimize(circuit, timeout=None, threads=1, progress=seen.append)
    assert (result.circuit.ands, result.converged) == (calls, True)
    assert all(calls <= status.ands <= circuit.ands for status in seen)

    path = tmp_path / "small.bristol"
    small = xag.optimize(traced(), timeout=0.5, output=path).circuit
    assert small.ands < traced().ands and xag.verify(path, traced())
    assert [small(*case) for case in CASES] == [program(*case) for case in CASES]


def test_a_body_that_reads_a_result_too_early_is_not_taken():
    circuit = xag.trace(lambda a, b: MAJORITY(a, b, a ^ b), a=1, b=1)
    (callee, _), _ = circuit._design.bodies()
    # The same function of a, b and the result r, but the last argument goes through r.
    wires = "module m(input a, b, r, output y, p, q, s); wire t = a ^ r, u = b ^ r;"
    cyclic = xag.parse(wires + "assign y = r, p = a, q = b, s = t ^ u; endmodule")
    assert cyclic.xors > circuit.xors
    kept = circuit._with_gates(circuit._design.with_bodies([callee, cyclic._netlist]))
    assert (kept.xors, kept.table()) == (circuit.xors, [0, 1, 1, 1])


@pytest.mark.parametrize("work", [lambda it, path: it(0, 0, 0), lambda it, path: it.write(path)])
def test_ctrl_c_ends_long_work_and_leaves_no_file(work, tmp_path):
    circuit = nested(4)
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        work(circuit, tmp_path / "long.bristol")
    assert caught.value.result is None and not list(tmp_path.iterdir())


def test_depth_and_proofs_unfold(tmp_path):
    circuit, proof = traced(), tmp_path / "proof"
    result = xag.optimize(circuit, keep_and_depth=True, proof=proof, timeout=0.3).circuit
    assert result.and_depth <= circuit.and_depth and result(0, 7) == program(0, 7)
    assert xag.check(circuit, result, proof)


def test_past_a_limit_no_work_is_begun(tmp_path):
    huge, path = nested(7), tmp_path / "kept.bristol"
    assert huge.ands == MAJORITY.ands * 100**7 and f"ands={huge.ands}" in repr(huge)
    assert len(pickle.dumps(huge)) < 50_000
    path.write_text("old")
    for work, limit in [
        (lambda: huge(0, 0, 0), 40),
        (lambda: huge.and_depth, 40),
        (lambda: nested(5).write(path), 31),
        (lambda: xag.optimize(nested(5), output=path), 31),
        (lambda: nested(4).write(path, layered=True), 25),
        (lambda: nested(4).export("c"), 25),
        (lambda: xag.verify(huge, MAJORITY), 25),
        (lambda: xag.optimize(huge, goal="depth"), 25),
        (lambda: nested(3, huge), 62),
    ]:
        with pytest.raises(ValueError, match=rf"2\^{limit}"):
            work()
    assert [it.read_text() for it in tmp_path.iterdir()] == ["old"]
