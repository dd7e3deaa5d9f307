"""Prints the table of docs/quantum.md that sets our oracles beside those of Qiskit's synthesis."""

from qiskit import QuantumCircuit, qasm2, transpile  # type: ignore[import-untyped]
from qiskit.circuit.library import BitFlipOracleGate  # type: ignore[import-untyped]

import xag

FORMULA = "(a | b | ~c) & (~a | d) & (c | ~e) & (b ^ d) & (e | f) & (~b | ~f) & (c ^ f) & (a | ~b)"
PRESENT = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2]


def aes() -> list[int]:
    product = xag.build("gfmul", 8, timeout=0).table()
    inverses = [0] + [product[256 * x : 256 * x + 256].index(1) for x in range(1, 256)]
    spread = [x ^ x << 1 ^ x << 2 ^ x << 3 ^ x << 4 for x in inverses]
    return [(x ^ x >> 8) & 0xFF ^ 0x63 for x in spread]


def by_qiskit(circuit: xag.Circuit, qubits: int) -> QuantumCircuit:
    """One gate for each output. Qiskit works from the truth table, so the formula's form is free."""
    names, program = [f"x{bit}" for bit in range(circuit.inputs)], QuantumCircuit(qubits)
    for output in range(circuit.outputs):
        rows = [row for row, value in enumerate(circuit.table()) if value >> output & 1]
        terms = (
            " & ".join(name if row >> bit & 1 else f"~{name}" for bit, name in enumerate(names))
            for row in rows
        )
        gate = BitFlipOracleGate(" | ".join(terms), names)
        program.append(gate, [*range(circuit.inputs), circuit.inputs + output])
    return program


def cnots(program: QuantumCircuit, ports: int) -> int:
    # The Hadamards keep the transpiler from taking a port for a clean ancilla.
    whole = QuantumCircuit(program.num_qubits)
    whole.h(range(ports))
    whole.compose(program, inplace=True)
    plain = transpile(whole, basis_gates=["cx", "u"], optimization_level=2, seed_transpiler=0)
    return int(plain.count_ops().get("cx", 0))


def main() -> None:
    majority = [int(row.bit_count() > 3) for row in range(128)]
    tables = {"Majority of 7": majority, "PRESENT S-box": PRESENT, "AES S-box": aes()}
    circuits = {"The formula above": xag.synth(FORMULA, threads=1).circuit}
    for name, table in tables.items():
        circuits[name] = xag.synth(table, timeout=5, threads=1).circuit
    for block in ("lt", "add", "mul", "gfmul"):
        circuits[f"`{block}`, 4 bits"] = xag.build(block, 4, timeout=5, threads=1)
    for name, circuit in circuits.items():
        oracle, ports = xag.oracle(circuit), circuit.inputs + circuit.outputs
        ours = [oracle.qubits, oracle.toffolis, cnots(qasm2.loads(oracle.qasm), ports)]
        theirs = [cnots(by_qiskit(circuit, qubits), ports) for qubits in (ports, oracle.qubits)]
        print(f"| {name} |", " | ".join(f"{count:,}" for count in [*ours, ports, *theirs]), "|")


if __name__ == "__main__":
    main()
