import pickle

import pytest

import xag

PRESENT = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2]


def test_a_short_circuit_is_proved_least():
    result = xag.gates("0xe8", "avx512")
    assert (result.cost, result.optimal, result.converged, result.depth) == (1, True, True, 1)
    assert result.cells == [("lut3", *result.cells[0][1:4], 0xE8)]
    assert result.outputs == [(4, False)]
    assert "Optimal" in str(result)


def test_a_result_is_written_with_its_cells_also_after_pickling(tmp_path):
    costs = []
    result = xag.gates(PRESENT, "neon", timeout=0.3, progress=costs.append)
    assert result.circuit.table() == PRESENT
    assert costs[-1] == result.cost == len(result.cells)
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result
    code = copy.export("c", name="present", intrinsics="neon")
    assert "xag_present(const uint32x4_t in[4]" in code and code.count("q_u32(") >= result.cost
    copy.write(tmp_path / "present.rs", word="u32")
    assert xag.read(tmp_path / "present.rs").table() == PRESENT


def test_a_large_circuit_is_taken():
    adder = xag.build("add", 32, timeout=0)
    assert xag.gates(adder, "avx2", timeout=0.1).circuit(2**32 - 1, 6) == 5


def test_bad_arguments_are_refused():
    with pytest.raises(ValueError, match="no cell"):
        xag.gates(PRESENT, "mux")
    with pytest.raises(ValueError, match="cannot compute"):
        xag.gates(PRESENT, "and,xor")
    result = xag.gates("0x8")
    with pytest.raises(ValueError, match="only C"):
        result.export("rust", intrinsics="avx2")
    with pytest.raises(ValueError, match="no such cells"):
        result.export("bristol")
