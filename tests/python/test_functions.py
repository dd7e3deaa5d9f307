"""`synth` and `classify`, on every form of a function."""

import random

import numpy as np
import pytest

import xag

PRESENT = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2]
MAJORITY = [0, 0, 0, 1, 0, 1, 1, 1]


@pytest.mark.parametrize(
    "table",
    [
        PRESENT,
        tuple(PRESENT),
        bytes(PRESENT),
        np.array(PRESENT, dtype=np.uint8),
        list(np.array(PRESENT)),
        iter(PRESENT),
    ],
    ids=lambda table: type(table).__name__,
)
def test_a_lookup_table_is_any_sequence_of_integers(table):
    result = xag.synth(table)
    assert (result.optimal, result.lower_bound, result.circuit.ands) == (True, 4, 4)
    assert [result.circuit(x) for x in range(16)] == PRESENT == result.circuit.table()


@pytest.mark.parametrize(
    ("function", "keywords"),
    [
        ("0xe8", {}),
        ("a&b | a&c | b&c", {}),
        (0xE8, {"inputs": 3}),
        (np.array(MAJORITY, dtype=bool), {}),
        (list(np.array(MAJORITY, dtype=bool)), {}),
        ("0,0,0,1,0,1,1,1", {"sbox": True}),
    ],
)
def test_the_forms_of_one_output_agree(function, keywords):
    result = xag.synth(function, **keywords)
    assert (result.circuit.table(), result.circuit.ands) == (MAJORITY, 1)
    assert "Optimal: degree 2" in str(result)


def test_the_lowest_bit_of_a_number_is_row_0():
    assert xag.synth(0b0010, inputs=2).circuit.table() == [0, 1, 0, 0]


def test_a_file_holds_a_table_or_a_circuit(tmp_path):
    (tmp_path / "table.txt").write_text(", ".join(map(str, PRESENT)))
    circuit = xag.synth(tmp_path / "table.txt", sbox=True).circuit
    circuit.write(tmp_path / "circuit.v")
    assert xag.synth(tmp_path / "circuit.v").circuit.table() == PRESENT
    with pytest.raises(ValueError, match="pathlib.Path"):
        xag.synth(str(tmp_path / "table.txt"))


def test_an_expression_keeps_its_names():
    circuit = xag.synth("out = s&a | ~s&b").circuit
    assert (sorted(circuit.input_names), circuit.output_names) == (["a", "b", "s"], ["out"])
    assert [circuit(s=s, a=1, b=0) for s in (0, 1)] == [0, 1]


def test_rows_that_do_not_matter_save_ands():
    result = xag.synth([0, 0, 0, 1], care=[1, 1, 0, 1])
    assert result.circuit.ands == 0
    assert [result.circuit(x) for x in (0, 1, 3)] == [0, 0, 1]
    assert "on the rows that matter" in str(result)


def test_a_depth_limit_is_kept_or_refused():
    assert xag.synth(PRESENT, max_and_depth=2).circuit.and_depth == 2
    with pytest.raises(ValueError, match="no circuit has AND depth 1"):
        xag.synth(PRESENT, max_and_depth=1)


def test_a_timeout_leaves_a_right_circuit_and_no_claim():
    table = random.Random(1).sample(range(256), 256)
    result = xag.synth(table, timeout=0.2)
    assert result.circuit.table() == table
    assert not result.optimal and result.lower_bound < result.circuit.ands


def test_a_doubtful_reading_is_a_warning_at_the_caller():
    with pytest.warns(xag.Note, match="sbox=True") as notes:
        assert xag.synth("C56B90AD3EF84712").circuit.inputs == 6
    assert notes[0].filename == __file__


@pytest.mark.parametrize(
    ("function", "keywords", "error", "message"),
    [
        ([0, 1, 2], {}, ValueError, "3 rows"),
        ([], {}, ValueError, "0 rows"),
        ([1, -1, -1, 1], {}, ValueError, "entry 1 is negative"),
        ([0, 1 << 64], {}, ValueError, "64 bits"),
        ([0, 1.0], {}, TypeError, "entry 1 is float"),
        ([[0, 1], [1, 0]], {}, TypeError, "entry 0 is list"),
        (np.eye(2, dtype=int), {}, ValueError, "flatten"),
        ({0: 1, 1: 0}, {}, TypeError, "not dict"),
        ({0, 1}, {}, TypeError, "not set"),
        (None, {}, TypeError, "not NoneType"),
        (0xE8, {}, ValueError, "give inputs="),
        (0x1E8, {"inputs": 3}, ValueError, "has 8 bits"),
        (PRESENT, {"inputs": 5}, ValueError, "has 4"),
        (PRESENT, {"outputs": 3}, ValueError, "12 does not fit"),
        (PRESENT, {"care": PRESENT}, ValueError, "0 or 1"),
        (PRESENT, {"xor": "most"}, ValueError, "none, quick, best"),
        (PRESENT, {"timeout": -1}, ValueError, "timeout"),
        (PRESENT, {"threads": 0}, ValueError, "threads"),
        ("a & ", {}, ValueError, "column"),
    ],
)
def test_bad_input_is_an_ordinary_exception(function, keywords, error, message):
    with pytest.raises(error, match=message):
        xag.synth(function, **keywords)


@pytest.mark.parametrize("inputs", [3, 5, 6])
def test_the_transform_of_a_class_gives_the_function(inputs):
    function = random.Random(inputs).getrandbits(2**inputs)
    found = xag.classify(function, inputs=inputs)
    assert found.ands == xag.synth(function, inputs=inputs).circuit.ands
    for x in range(2**inputs):
        row = sum((mask & x).bit_count() % 2 << bit for bit, mask in enumerate(found.matrix))
        value = int(found.representative, 16) >> (row ^ found.shift)
        assert (value + (found.linear & x).bit_count() + found.inverted) % 2 == function >> x & 1


def test_several_outputs_have_a_structure():
    found = xag.classify(xag.build("gfmul", 4, timeout=0))
    assert (found.description, found.ands_at_most) == ("a product in GF(2^4)", 9)
