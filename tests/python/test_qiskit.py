"""Qiskit loads the oracles, and by its gates they are right. `xag` must be on PATH."""

import doctest
import random
import re
import subprocess
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest
from qiskit import qasm2, qasm3
from qiskit.quantum_info import Statevector

import xag


def load(text):
    return qasm3.loads(text) if text.startswith("OPENQASM 3") else qasm2.loads(text, strict=True)


def evolve(state, circuit, places, bits, outcomes):
    """Runs `circuit` on a dict of amplitudes. Each outcome must have a chance of one half."""
    for step in circuit.data:
        qubits = [places[circuit.find_bit(qubit).index] for qubit in step.qubits]
        if step.name == "measure":
            outcome = bits[step.clbits[0]] = outcomes()
            state = {b: a * 2**0.5 for b, a in state.items() if b >> qubits[0] & 1 == outcome}
        elif step.name == "if_else":
            bit, value = step.operation.condition
            if bits[bit] == value:
                state = evolve(state, step.operation.blocks[0], qubits, bits, outcomes)
        else:
            matrix, after = step.matrix, defaultdict(complex)
            for basis, amplitude in state.items():
                column = sum((basis >> qubit & 1) << i for i, qubit in enumerate(qubits))
                for row in map(int, np.flatnonzero(matrix[:, column])):
                    flips = sum(((row ^ column) >> i & 1) << q for i, q in enumerate(qubits))
                    after[basis ^ flips] += matrix[row, column] * amplitude
            state = {b: a for b, a in after.items() if abs(a) > 1e-9}
    return state


def assert_maps(text, circuit, phase=False):
    """Each input has an amplitude of its own, so one run follows them all, with their phases."""
    program, rng, before, wanted = load(text), random.Random(1), {}, {}
    for x, value in enumerate(circuit.table()):
        y = 0 if phase else rng.getrandbits(circuit.outputs)
        before[x | y << circuit.inputs] = x + 1
        if phase:
            wanted[x] = (-1) ** value * (x + 1)
        else:
            wanted[x | (y ^ value) << circuit.inputs] = x + 1
    for outcomes in (lambda: 0, lambda: 1, lambda: rng.getrandbits(1)):
        after = evolve(before, program, range(program.num_qubits), {}, outcomes)
        assert after == pytest.approx(wanted)
    return program


@pytest.mark.parametrize("seed", range(12))
def test_an_oracle_maps_every_input_and_clears_its_ancillas(seed):
    rng = random.Random(seed)
    inputs, outputs = rng.randint(2, 4), rng.randint(1, 3)
    table = [rng.getrandbits(outputs) for _ in range(2**inputs)]
    command = ["xag", "synth", "--sbox", ",".join(map(str, table)), "--outputs", str(outputs)]
    text = subprocess.check_output([*command, "--format", "qasm"], text=True)
    oracle = qasm2.loads(text, strict=True)
    header = re.search(r"Qubits: (\d+) .* Toffolis: (\d+)", text)
    assert header is not None
    assert (oracle.num_qubits, oracle.count_ops().get("ccx", 0)) == tuple(map(int, header.groups()))

    # Each pair of x and y has an amplitude of its own, so one run follows them all.
    before, wanted = np.zeros((2, 2**oracle.num_qubits))
    for state in range(2 ** (inputs + outputs)):
        before[state] = wanted[state ^ table[state % 2**inputs] << inputs] = state + 1
    norm = np.linalg.norm(before)
    assert np.allclose(Statevector(before / norm).evolve(oracle).data, wanted / norm)


@pytest.mark.parametrize("format", ["qasm", "qasm3"])
@pytest.mark.parametrize(
    "block, bits, phase, saved",
    [("mul", 3, False, 0), ("div", 3, False, 2), ("lt", 3, True, 0), ("eq", 4, True, 0)],
)
def test_the_phases_and_the_counts_are_right(format, block, bits, phase, saved):
    circuit = xag.build(block, bits, timeout=0)
    limit = xag.oracle(circuit, phase=phase).qubits - saved
    oracle = xag.oracle(circuit, format, max_qubits=limit, phase=phase)
    program = assert_maps(oracle.qasm, circuit, phase)
    counts = defaultdict(int, program.count_ops())
    assert program.num_qubits == oracle.qubits <= limit
    assert (counts["ccx"], counts["cx"]) == (oracle.toffolis, oracle.cnots)
    assert counts["measure"] == oracle.measurements and (format == "qasm3") == (
        "if (" in oracle.qasm
    )
    assert program.depth(lambda step: step.name == "ccx") == oracle.toffoli_depth


def test_a_missing_correction_is_noticed():
    circuit = xag.synth("a & b & c").circuit
    text = xag.oracle(circuit, "qasm3").qasm
    assert_maps(text, circuit)
    with pytest.raises(AssertionError):
        assert_maps(re.sub(r"cz [^;]*;", "", text), circuit)


def test_an_oracle_is_written_and_refused_as_by_the_command(tmp_path):
    circuit = xag.build("add", 4, timeout=0)
    oracle = xag.oracle(circuit, "qasm3")
    oracle.write(tmp_path / "add.qasm")
    assert (tmp_path / "add.qasm").read_text() == oracle.qasm
    assert circuit.export("qasm3").endswith(oracle.qasm.split("// Maps")[1])
    with pytest.raises(ValueError, match="OpenQASM 2"):
        xag.oracle(xag.build("lt", 2, timeout=0)).write(tmp_path / "lt.qasm3")
    with pytest.raises(ValueError, match="the fewest found is 13"):
        xag.oracle(circuit, max_qubits=12)
    assert assert_maps(xag.oracle(circuit, "qasm3", max_qubits=13).qasm, circuit).num_qubits == 13
    with pytest.raises(ValueError, match="one output"):
        xag.oracle(circuit, phase=True)
    with pytest.raises(ValueError, match="qasm3"):
        xag.oracle(circuit, "verilog")
    with pytest.raises(TypeError):
        xag.oracle("a & b")


def test_the_search_in_the_manual():
    page = (Path(__file__).parents[2] / "docs" / "quantum.md").read_text()
    examples = "\n".join(re.findall(r"```pycon\n(.*?)```", page, re.DOTALL))
    test = doctest.DocTestParser().get_doctest(examples, {}, "quantum.md", None, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert failed == 0 and attempted > 10
