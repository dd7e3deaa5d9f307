"""Circuits: their files and pictures, and `build`, `optimize`, `verify` and `linear`."""

import itertools
import pickle
import random
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import xag

MAJORITY = "module m(input a, b, c, output y); assign y = a&b | a&c | b&c; endmodule"
MIXED = """module m(output [1:0] y, input signed [0:2] a, input c, output z);
    assign y = a + c; assign z = ~a[0] & c; endmodule"""
READABLE = [
    "text",
    "json",
    "verilog",
    "blif",
    "aiger",
    "aiger-binary",
    "bristol",
    "slp",
    "eqn",
    "bench",
    "aby",
]


def test_a_block_takes_and_gives_numbers_of_any_size():
    a, b = random.Random(0).getrandbits(100), 12345678901234567890
    divider = xag.build("div", 100, timeout=0)
    assert divider(a, b) == divider(b=b, a=a) == divmod(a, b)
    assert (divider.input_widths, divider.output_widths) == ([100, 100], [100, 100])
    assert xag.build("lt", 8, signed=True, timeout=0)(-3, 2) == 1
    assert xag.build("gfmul", 8, modulus=0x11D, timeout=0)(0x80, 2) == 0x1D
    assert xag.build("mod-inv", 17, modulus=65537, timeout=0)(1234) == pow(1234, -1, 65537)
    assert xag.build("sort", 8, count=3, timeout=0)(9, 200, 4) == (4, 9, 200)
    assert xag.build("add", 4, timeout=0)(0b1000, 0b1000, msb_first=True) == 0b0100


def test_wrong_values_are_refused():
    adder = xag.build("add", 4, timeout=0)
    with pytest.raises(ValueError, match="does not fit 4 bits"):
        adder(16, 0)
    with pytest.raises(ValueError, match="2 values"):
        adder(1)
    with pytest.raises(TypeError):
        adder(1.5, 2)


def test_wrong_blocks_are_refused():
    with pytest.raises(ValueError, match="mul-low"):
        xag.build("times", 4)
    with pytest.raises(ValueError, match="4096"):
        xag.build("add", 4097)


def test_a_depth_that_is_not_reached_is_a_warning():
    assert xag.build("add", 16, max_and_depth=4, timeout=0).and_depth == 4
    with pytest.warns(xag.Note, match="AND depth 2 is impossible"):
        result = xag.optimize(xag.build("eq", 8, timeout=0), max_and_depth=2, timeout=5)
    assert result.circuit.and_depth == result.least_and_depth == 3


@pytest.mark.parametrize("format", READABLE)
def test_what_is_exported_is_read_back(format):
    circuit = xag.build("mul", 3, timeout=0)
    content = circuit.export(format)
    assert isinstance(content, bytes if format == "aiger-binary" else str)
    assert xag.parse(content).table() == circuit.table()


def test_a_file_has_the_format_of_its_ending(tmp_path):
    circuit, path = xag.parse(MAJORITY), tmp_path / "vote.c"
    circuit.write(path, name="vote")
    assert path.read_text() == circuit.export("c", name="vote")
    assert "vote(" in path.read_text()
    with pytest.raises(ValueError, match="choose from"):
        circuit.write(path, "pascal")
    assert "vote(" in path.read_text()
    with pytest.raises(ValueError, match="names no format"):
        circuit.write(tmp_path / "vote.txt")
    with pytest.raises(FileNotFoundError):
        circuit.write(tmp_path / "missing" / "vote.v")
    with pytest.raises(FileNotFoundError):
        xag.read(tmp_path / "missing.v")
    circuit.write(path, "dot")
    with pytest.raises(ValueError, match="vote.c"):
        xag.read(path)


@pytest.mark.parametrize("format", [None, *READABLE])
def test_a_pickle_keeps_the_gates_and_the_ports(format):
    circuit = xag.parse(MIXED if format is None else xag.parse(MIXED).export(format))
    copy = pickle.loads(pickle.dumps(circuit))
    for written in ("verilog", "bristol", "text", "c"):
        assert copy.export(written) == circuit.export(written)


def test_a_pickled_result_keeps_its_claims():
    result = xag.synth("0xe8")
    copy = pickle.loads(pickle.dumps(result))
    assert (str(copy), str(copy.circuit)) == (str(result), str(result.circuit))


def test_optimize_keeps_the_function_and_the_ports(tmp_path):
    (tmp_path / "m.v").write_text(MAJORITY)
    result = xag.optimize(tmp_path / "m.v")
    assert (result.circuit.ands, result.converged) == (1, True)
    assert result.circuit.input_names == ["a", "b", "c"]
    assert xag.verify(tmp_path / "m.v", result.circuit).equivalent is True


def test_a_trade_off_has_fewer_ands_at_each_greater_depth():
    members = xag.optimize(xag.build("lt", 6, timeout=0), trade_off=True, timeout=5).trade_off
    assert len(members) > 1
    for shallow, deep in itertools.pairwise(members):
        assert shallow.and_depth < deep.and_depth and shallow.ands > deep.ands


def test_a_counterexample_tells_the_sides_apart():
    add, sub = (xag.build(block, 32, timeout=0) for block in ("add", "sub"))
    verdict = xag.verify(add, sub)
    assert not verdict and verdict.equivalent is False
    assert add(*verdict.counterexample) != sub(*verdict.counterexample)
    with pytest.raises(ValueError, match="64 inputs"):
        xag.verify(add, "0xe8")


def test_an_undecided_verdict_is_not_true():
    adders = (xag.build("add", 64, max_and_depth=depth, timeout=0) for depth in (None, 8))
    verdict = xag.verify(*adders, timeout=0)
    assert not verdict and verdict.equivalent is None
    assert verdict.proved_outputs == ()
    assert xag.verify("a & b", "b & a").proved_outputs == (0,)


def test_verify_names_the_keyword_for_reversed_bits():
    table, mirrored = [0, 1, 0, 0], [0, 0, 1, 0]
    assert "reverse='values'" in str(xag.verify(table, mirrored))
    assert xag.verify(table, mirrored, reverse="values")


ROWS = [[1, 1, 0, 0], [1, 1, 1, 0], [1, 1, 1, 1]]


@pytest.mark.parametrize("matrix", [ROWS, np.array(ROWS, dtype=bool), "1 1 0 0\n1 1 1 0\n1 1 1 1"])
def test_the_first_column_is_the_lowest_bit(matrix):
    result = xag.linear(matrix)
    assert (result.circuit.xors, result.optimal, result.xor_depth) == (3, True, 3)
    assert [result.circuit(1 << column) for column in range(4)] == [0b111, 0b111, 0b110, 0b100]


@pytest.mark.parametrize(
    ("matrix", "keywords", "message"),
    [
        ([[1, 2]], {}, "not 0 or 1"),
        ([[1, 0], [1]], {}, "row 1 has 1"),
        ([], {}, "empty"),
        ([[1] * 129], {}, "128"),
        (ROWS, {"max_xor_depth": 1}, "XOR depth 2"),
    ],
)
def test_wrong_matrices_are_refused(matrix, keywords, message):
    with pytest.raises(ValueError, match=message):
        xag.linear(matrix, **keywords)


def test_the_picture_has_every_gate_and_port():
    circuit = xag.parse(MAJORITY.replace("y", "\\y<&> "))
    picture = ElementTree.fromstring(circuit._repr_svg_())
    texts = [element.text for element in picture if element.tag.endswith("text")]
    assert sorted(texts) == ["AND"] * circuit.ands + ["a", "b", "c", "y<&>"]
    assert ">0<" in xag.synth([0, 0]).circuit._repr_svg_()
    assert xag.build("mul", 32, timeout=0)._repr_svg_() is None


ALU = """module alu(input mode, input [15:0] a, b, output [15:0] y, output less);
    assign y = mode ? a + b : a | ~b, less = a < b; endmodule"""


def test_fixed_inputs_and_layers_have_a_proof(tmp_path: Path) -> None:
    design = xag.parse(ALU)
    adder = design.fixed({"a[3:0]": 5}, mode=1)
    assert adder.input_widths == [12, 16] and adder(1, 2) == (0x17, 0)
    assert pickle.loads(pickle.dumps(adder))(1, 2) == (0x17, 0)
    out, proof = tmp_path / "out.bristol", tmp_path / "out.proof"
    assert xag.optimize(adder, output=out, layered=True, proof=proof, timeout=0.2).limit_met
    assert xag.check(adder, out, proof)
    assert adder.export("bristol", layered=True) != adder.export("bristol")
    assert "uint32_t" in adder.export("c", word="u32")
    assert adder.export("bristol", parties=["a/2,b/2"]).splitlines()[1] == "2 14 14"
    with pytest.raises(ValueError, match="no input `c`"):
        design.fixed(c=1)
    with pytest.warns(xag.Note):
        assert not xag.optimize(adder, max_and_depth=1, timeout=0).limit_met


def test_bytes_and_vectors(tmp_path: Path) -> None:
    design = xag.parse(ALU)
    assert design.on_bytes("little", 1, b"\xff\x00", -1) == (b"\xfe\x00", 1)
    assert design.on_bytes("big", mode=1, a=b"\x00\xff", b=1) == (b"\x01\x00", 0)
    with pytest.raises(ValueError, match="1 byte, not 2"):
        design.on_bytes("big", 1, b"\x01", 1)
    vectors = tmp_path / "vectors"
    vectors.write_text("1 2 3 -> 5 1\n1 2 3 -> 6 1\n")
    [failure] = design.failed_vectors(vectors)
    assert failure.endswith("line 2: y is 0x0005, and not 0x0006")
