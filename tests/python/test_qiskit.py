"""Qiskit loads the oracles, and its simulation agrees with the truth table. `xag` must be on PATH."""

import random
import re
import subprocess

import numpy as np
import pytest
from qiskit import qasm2
from qiskit.quantum_info import Statevector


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
