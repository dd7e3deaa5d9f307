"""The argument `known` of `synth` and `optimize`."""

import warnings

import pytest

import xag

PRODUCT = "y1 = x1 & x2\n"
MAJORITY = "y1 = x1 & x2 ^ x1 & x3 ^ x2 & x3\n"


def test_a_known_circuit_that_fits_nowhere_gets_a_note(tmp_path):
    (tmp_path / "cubic.txt").write_text("y1 = x1 & x2 & x3\n")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert xag.synth("0xe8", known=xag.parse(PRODUCT)).circuit.ands == 1
    with pytest.warns(xag.Note, match="cubic.txt: this known circuit fitted nowhere"):
        result = xag.optimize(xag.parse(MAJORITY), known=[tmp_path, xag.parse(PRODUCT)])
    assert result.circuit.ands == 1


def test_a_known_file_must_be_a_circuit_and_stays(tmp_path):
    path = tmp_path / "product.eqn"
    with pytest.raises(FileNotFoundError):
        xag.synth("0xe8", known=path)
    with pytest.raises(TypeError, match="known takes"):
        xag.synth("0xe8", known=[7])
    xag.parse(PRODUCT).write(path)
    with pytest.raises(ValueError, match="could replace this known circuit"):
        xag.optimize(xag.parse(MAJORITY), known=tmp_path, output=path)
