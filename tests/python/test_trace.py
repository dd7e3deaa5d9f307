"""`trace`: its inputs and outputs, what it costs, and what it refuses."""

import collections
import copy
import functools
import itertools
import math
import operator
import pickle
import random

import numpy as np
import pytest

import xag

pytestmark = pytest.mark.filterwarnings("error")

MASK = 2**32 - 1
P = 2**61 - 1


def ands(function, **inputs):
    """The cost, once the circuit has agreed with the function on some inputs."""
    circuit, rng = xag.trace(function, **inputs), random.Random(1)
    ranges = {name: it if isinstance(it, range) else range(2**it) for name, it in inputs.items()}
    for pick in [lambda it: it[-1]] + [lambda it: rng.randrange(it.start, it.stop)] * 4:
        values = {name: pick(it) for name, it in ranges.items()}
        assert circuit(**values) == function(**values)
    return circuit.ands


def test_the_same_function_runs_on_ints():
    def step(a, b, c):
        return xag.where(a < b, a * b + c, a - b) % P

    circuit = xag.trace(step, c=16, b=xag.below(P), a=xag.below(P))
    assert circuit(5, 3, 1) == step(5, 3, 1) == 2
    assert circuit(P - 2, P - 1, 7) == circuit(c=7, a=P - 2, b=P - 1) == 9
    assert (circuit.input_widths, circuit.output_widths) == ([61, 61, 16], [61])
    assert "module step (a, b, c, out);" in circuit.export("verilog")
    for values in [(P, 0, 0), (0, 0, -1)]:
        with pytest.raises(ValueError, match="out of range"):
            circuit(*values)


def test_negative_values_stay_so_through_every_call():
    traced = xag.trace(lambda a, b, out: (a - b, a < b, out), a=range(-4, 4), b=1, out=1)
    assert "output signed [3:0] out__0;" in traced.export("verilog")
    copied = pickle.loads(pickle.dumps(traced))
    assert copied.export("verilog") == traced.export("verilog")
    for circuit in (traced, copied, xag.optimize(traced, timeout=0.1).circuit):
        assert circuit(-4, 1, 0) == (-5, 1, 0)
    assert pickle.loads(pickle.dumps(traced.fixed(a=-3)))(1, 1) == (-4, 1, 1)
    assert xag.parse(traced.export("bristol"))(-4, 1, 0) == (0b1011, 1, 0)
    with pytest.raises(ValueError, match="out of range"):
        traced.fixed(a=7)


def test_lists_go_in_and_out():
    def product(matrix, vector):
        return [sum(map(operator.mul, row, vector)) for row in copy.deepcopy(matrix)]

    circuit = xag.trace(product, matrix=[[3, 3], [3, 3]], vector=(2, range(-2, 2)))
    assert circuit.input_names[:4] == [*(f"matrix_0_0[{i}]" for i in range(3)), "matrix_0_1[0]"]
    assert circuit([[1, 2], [3, 7]], (3, -2)) == circuit(1, 2, 3, 7, 3, -2) == (-1, -5)
    assert circuit(vector=np.array([3, -2]), matrix=[[1, 2], [3, 7]]) == (-1, -5)
    assert circuit.fixed(matrix=[[1, 2], [3, 7]])(3, -2) == (-1, -5)
    weights = np.array([2, -3])
    assert xag.trace(lambda x: (weights @ x, weights * x[0]), x=[4, 4])(5, 1) == (7, 10, -15)


def test_any_callable_will_do():
    assert xag.trace(operator.sub, b=2, a=3)(7, 1) == 6
    assert xag.trace(lambda first, *rest: first - sum(rest), y=2, first=3, z=1)(7, 2, 1) == 4
    assert xag.trace(lambda first, *rest: first - sum(rest), first=3, rest=[2, 1])(7, 2, 1) == 4
    assert xag.trace(lambda *a, **more: sum(a) - more["b"], b=2, a=[4, 4])(a=[5, 3], b=1) == 7
    assert xag.trace(lambda a, scale=3: a * scale, a=2)(2) == 6
    assert xag.trace(lambda: -5)() == -5
    assert xag.trace(lambda a: a, a=xag.below(1))(0) == 0


def test_choices_take_rows_and_negative_indices():
    rows = [(1, [2]), (3, [4]), (5, [6])]

    def choose(i, a):
        return xag.where(a & 1, xag.lookup(rows, i), (a, [-a]))

    circuit = xag.trace(choose, i=range(-3, 3), a=2)
    for i, a in itertools.product(range(-3, 3), range(4)):
        first, [second] = choose(i, a)
        assert circuit(i, a) == (first, second)


def test_a_table_is_read_only_where_the_index_reaches():
    cubes = {i: i**3 for i in range(-9, 20)}
    for table in (
        cubes,
        collections.defaultdict(int, cubes),
        range(7, 2**40, 3),
        b"0123456789" * 2,
    ):
        for least, greatest in itertools.combinations((-9, -4, -1, 0, 3, 8, 19), 2):
            reach = range(least, greatest + 1)
            circuit = xag.trace(functools.partial(xag.lookup, table), index=reach)
            assert [circuit(i) for i in reach] == [table[i] for i in reach]
    assert xag.trace(lambda i: xag.lookup(range(2**40), i + 2**30), i=4)(5) == 2**30 + 5


def test_a_choice_gives_the_same_on_ints_and_on_secrets():
    sbox, rows = np.array([200, 7], dtype=np.uint8), np.array([[1, 200], [3, 4]], dtype=np.uint8)

    def choose(i):
        lists = [[1], [2]]
        xag.lookup(lists, i)[0] = xag.where(i, *lists)[0] = 9
        doubled = xag.lookup(rows, i) * 2 + xag.where(i, *rows)
        return xag.lookup(sbox, i) << 8, *doubled, xag.where(i, np.True_, 5), *lists[0], *lists[1]

    circuit = xag.trace(choose, i=1)
    assert circuit(0) == choose(0) == (200 << 8, 5, 404, 5, 1, 2)
    assert circuit(1) == choose(1) == (7 << 8, 7, 208, 1, 1, 2)


def test_a_secret_passes_for_an_int():
    def scaled(x):
        return math.floor(copy.copy(x)) * 3 if isinstance(x, int) else x

    assert xag.trace(scaled, x=4)(5) == 15
    with pytest.warns(xag.Note, match="text"):
        xag.trace(lambda a: len(f"{a}"), a=4)


def test_what_the_ranges_decide_is_a_plain_int():
    def checked(a):
        assert 0 <= a < 10 and a - a == 0
        return a

    assert xag.trace(checked, a=xag.below(10))(9) == 9


def test_no_bit_is_built_that_a_mask_drops():
    low_product = xag.build("mul-low", 32, timeout=0).ands
    assert ands(lambda a, b: a * b & MASK, a=128, b=128) <= low_product
    assert ands(lambda a, b, c: (a * b * c >> 8) % 2**24, a=64, b=64, c=64) <= 2 * low_product
    assert ands(lambda a, b, c: ((a + b & MASK) + c) & MASK, a=32, b=32, c=32) == 61
    assert ands(lambda a, b: (a + b) & 0xF0, a=64, b=64) == 7
    assert ands(lambda a: (~a & MASK, a << 7 | a % 128, a // 16, a * 8, -1 - a), a=32) == 0


def test_a_value_may_grow_without_bound_before_its_mask():
    def squares(x):
        for _ in range(64):
            x = x * x + 1
        return x

    for modulus in (256, 251):
        expected = 3
        for _ in range(64):
            expected = (expected * expected + 1) % modulus
        assert xag.trace(lambda x: squares(x) % modulus, x=8)(3) == expected  # noqa: B023
    assert xag.trace(lambda n: (1 << n) & 255, n=32)(5) == 32
    with pytest.raises(ValueError, match="more than 65536 bits"):
        xag.trace(squares, x=8)


def test_a_sum_of_products_is_reduced_once():
    q = dict.fromkeys("abcd", xag.below(3329))
    once = ands(lambda a, b, c, d: (a * b + c * d) % 3329, **q)
    assert ands(lambda a, b, c, d: (a * b % 3329 + c * d % 3329) % 3329, **q) == once
    one_product = ands(lambda a, b, c, d: a * b % 3329, **q)
    assert once < 2 * one_product - 50
    assert ands(lambda a, b, c, d: a * b * c * d % 3329, **q) <= 3 * one_product


def test_a_comparison_narrows_its_branches():
    def widths(function):
        return xag.trace(function, a=xag.below(200), b=xag.below(200)).output_widths

    assert widths(lambda a, b: xag.where(a + b >= 200, a + b - 200, a + b)) == [8]
    assert widths(lambda a, b: xag.where(a < b, b - a, 0)) == [8]
    assert ands(lambda a, b: xag.where(a >= b, a - b, b - a), a=32, b=32) <= 63
    assert widths(lambda a, b: xag.where(a < 16, a, 15)) == [4]
    assert ands(lambda a, b: a // xag.where(b == 0, 1, b), a=4, b=4) > 0


def test_a_table_costs_its_index_and_not_its_entries():
    table = [random.Random(row).getrandbits(100) for row in range(64)]
    assert ands(lambda i: xag.lookup(table, i), i=6) <= 2**6 - 6 - 1


def test_powers():
    assert ands(lambda a: pow(a, 2**40 + 12345, 251), a=8) > 0
    inverse = ands(lambda a: pow(a, -1, 65521), a=range(1, 65521))
    assert ands(lambda a: pow(a, 65519, 65521), a=range(1, 65521)) == inverse
    assert ands(lambda a: pow(a, 13, 15), a=4) > 0


def test_a_constant_is_raised_and_shifted_by_tables():
    product = ands(lambda a, b: a * b % 251, a=xag.below(251), b=xag.below(251))
    table = ands(lambda a: pow(3, a, 251), a=8)
    assert table < product and ands(lambda a: pow(3, a, 251), a=40) <= 5 * (table + product)
    assert ands(lambda a: 1 << a, a=4) <= 2**4 - 4 - 1
    assert ands(lambda a: 1 << a & 255, a=6) <= 19
    for base, modulus, reach in itertools.product(
        (0, -2, 6), (1, -7, 12), (range(250, 520), range(256, 258), range(3))
    ):
        circuit = xag.trace(lambda e: pow(base, e, modulus), e=reach)  # noqa: B023
        assert [circuit(e) for e in reach] == [pow(base, e, modulus) for e in reach]


def test_the_lesser_and_the_greater_share_one_comparison():
    def ordered(a, b):
        return xag.where(a < b, a, b), xag.where(a > b, a, b), xag.where(a >= b, b, a)

    assert ands(ordered, a=32, b=32) == 64


@pytest.mark.parametrize(
    "function",
    [
        lambda a: 1 if a else 0,
        lambda a: min(a, 3),
        lambda a: a > 1 and a < 3,
        lambda a: not a,
        lambda a: a in (1, 2),
        lambda a: [1, 2, 3, 4][a],
        lambda a: {1: 2}[a],
        lambda a: sum(range(a)),
        lambda a: int(a < 2),
    ],
)
def test_a_branch_on_a_secret_names_the_way_out(function):
    with pytest.raises(TypeError, match=r"xag\.where"):
        xag.trace(function, a=4)


@pytest.mark.parametrize(
    ("function", "error", "text"),
    [
        (lambda a: a / 2, TypeError, "//"),
        (lambda a: a == 1.0, TypeError, "float"),
        (lambda a: "text", TypeError, "str"),
        (lambda a: None, TypeError, "returns nothing"),
        (lambda a: [], TypeError, "returns nothing"),
        (lambda a, b: a, TypeError, "'b'"),
        (lambda a: a % 0, ZeroDivisionError, "zero"),
        (lambda a: 1 << a - 1, ValueError, "negative shift"),
        (lambda a: pow(a, -1, 15), ValueError, "prime"),
        (lambda a: xag.lookup([1] * 15, a), IndexError, "15 entries.*0 to 15"),
        (lambda a: xag.lookup({0: 1, 15: 2}, a), IndexError, "2 entries.*0 to 15"),
        (lambda a: xag.lookup(range(2**40), a << 30), IndexError, r"2\^20 entries"),
        (lambda a: f"{a:b}".count("1"), TypeError, "no digits"),
        (lambda a: a.to_bytes(1, "big"), TypeError, "make a list"),
        (lambda a: xag.where(a, (1, 2), 3), ValueError, "shape"),
        (lambda a: xag.trace(lambda b: a + b, b=1), ValueError, "another trace"),
        (lambda a: (a << 20000 | a) * (a << 20000 | 1), ValueError, r"2\^25 bit operations"),
    ],
)
def test_what_no_circuit_can_do_is_refused(function, error, text):
    with pytest.raises(error, match=text):
        xag.trace(function, a=4)


@pytest.mark.parametrize("given", [0, -1, 2**61, range(0), range(0, 8, 2), "8", 1.5, True, None])
def test_a_bad_input_is_named(given):
    with pytest.raises((TypeError, ValueError), match="^a: "):
        xag.trace(lambda a: a, a=given)


def test_a_secret_ends_with_its_trace():
    kept = []
    xag.trace(lambda a: kept.append(a) or 1, a=4)
    with pytest.raises(ValueError, match="outlived"):
        kept[0] + 1


def test_a_divisor_that_may_be_zero_gets_a_note_at_its_line():
    with pytest.warns(xag.Note, match="may be 0") as notes:
        circuit = xag.trace(lambda a, b: xag.where(b == 0, 9, a // b), a=4, b=2)
    assert notes[0].filename == __file__
    assert (circuit(14, 3), circuit(14, 0)) == (4, 9)
