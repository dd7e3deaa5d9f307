"""SageMath's own classes, from passagemath."""

import pytest
from sage.all__sagemath_modules import GF, ZZ, RealNumber, matrix, vector
from sage.crypto.boolean_function import BooleanFunction
from sage.crypto.sbox import SBox
from sage.crypto.sboxes import DES_S1_1, PRESENT

import xag


@pytest.mark.parametrize(
    "sbox", [PRESENT, DES_S1_1, SBox([1, 0, 3, 3, 2, 0, 1, 1]), SBox(PRESENT, big_endian=False)]
)
def test_a_circuit_gives_what_the_sbox_gives(sbox):
    circuit = xag.synth(sbox, timeout=RealNumber("10"), seed=ZZ(1)).circuit
    assert (circuit.inputs, circuit.outputs) == (sbox.input_size(), sbox.output_size())
    assert all(circuit(ZZ(x)) == sbox(x) for x in range(2 ** sbox.input_size()))
    assert xag.verify(circuit, sbox)


def test_a_boolean_function_keeps_the_order_of_its_variables():
    function = BooleanFunction("0123456789abcdef")
    circuit = xag.synth(function).circuit
    for x in range(64):
        assert circuit(x) == function([x >> bit & 1 for bit in range(6)])
    assert xag.classify(function).ands == circuit.ands


@pytest.mark.parametrize("ring", [GF(2), ZZ])
def test_a_matrix_multiplies_a_column(ring):
    rows = matrix(ring, [[1, 1, 0], [0, 1, 1], [1, 1, 1], [0, 0, 1]])
    circuit = xag.linear(rows).circuit
    for x in range(8):
        product = rows * vector(ring, [x >> bit & 1 for bit in range(3)])
        assert circuit(x) == sum(int(bit) % 2 << place for place, bit in enumerate(product))


def test_a_matrix_over_another_field_is_refused():
    with pytest.raises(ValueError, match="size 3"):
        xag.linear(matrix(GF(3), [[1, 1], [0, 1]]))
