"""Seeded random programs against Python's own integers.

XAG_PROGRAMS=1000..9000 runs other seeds.
"""

import itertools
import os
import random

import pytest

import xag

FIRST, LAST = map(int, os.environ.get("XAG_PROGRAMS", "0..600").split(".."))

# {0} to {3} are earlier values. {c} is any constant, {m} a modulus, {k} a width, {p} a prime.
ARITHMETIC = """
{0} + {1}; {0} - {1}; {0} * {1}; {0} * {0}; {0} + {c}; {c} - {0}; {0} * {c}; -{0}; {0} << {k};
{0} * {1} + {2} * {3}; {0} % {m}; ({0} + {1}) % {m}; ({0} - {1}) % {m}; {0} * {1} % {m};
{0} % -{m}; {0} % ({m} * {m}); {0} % ({m} << {k}); {0} & (1 << {k}) - 1; xag.where({0} < {1}, {2}, {3})
"""
BITS = """
{0} & {1}; {0} | {1}; {0} ^ {1}; ~{0}; {0} & {c}; {c} | {0}; {0} ^ {c}; {0} >> {k}; {0} << {k};
{0} + {1}; {0} - {1}; {0} & (1 << {k}) - 1; {0} << ({1} & 7); {0} >> ({1} & 7); {c} << {0} % 5;
{c} >> abs({0}); {0} >> abs({1}); {0}.bit_count(); {0}.bit_length(); 2 ** ({0} & 3)
"""
OTHERS = """
{0} // {m}; {0} // -{m}; {0} // ({1} | 1); {0} % ({1} | 1); {0} // {1}; {0} % {1}; {c} // {0};
divmod({0}, abs({1}) + 1)[{k} & 1]; abs({0}); {0} < {1}; {0} <= {c}; {0} > {1}; {0} >= {1};
{0} == {1}; {0} != {c}; {0} ** 3; pow({0}, {k}, {m}); pow({0}, {1} & 7, {m}); {c} ** ({0} & 3);
pow({0}, {p} - 2, {p}); pow({0}, -1 - {k} % 2, {p}); xag.where({0}, {1}, {c});
xag.where({0} < {1}, {0}, {1}); xag.where({0} >= {c}, {0} - {c}, {0});
xag.where({0} > {1}, {0} - {1}, {1} - {0}); xag.where({0} <= {1}, {0} - {1}, {1} - {0});
xag.where({0} > {1}, {0}, {1}) - xag.where({0} <= {1}, {1}, {0}) * xag.where({0} < {1}, {0}, {1});
pow({c}, abs({0}), {m}); xag.where({0} == {c}, {1}, {0});
xag.where({0} != {1}, 2 * {0} + 1, {1} * {0}); xag.lookup([{c}, 5, -3, {m}, 0], {0} % 5);
xag.lookup([{1}, {c}, {2}], {0} % 6 - 3); xag.lookup([7, 7, {1}, {2}, {c}, 1], {0} % 4 + 2);
CALLED({0} % 5, {1} % 7 - 3)[{k} & 1]; ADDER({0} % 16 - 8, {1} & 15, msb_first={k} & 1 == 1)
"""
# What a mask or a remainder asks of the values below it.
NEEDS = """
({0} * {1} + {c} >> {k}) % 8; ({0} * {c} ^ {1}) >> 2 & 5; {0} * {c} - {1} & {2} % 13;
({0} * {c} << ({1} & 3)) % 16; {0} * {c} // 4 % {m}; ({0} * {c} | {1}) % {m}; {0} * {c} + {1};
xag.lookup([{0} * {c}, {1} - {c}], {2} & 1) % {m}; xag.where({0} & 1, {1} * {c}, -{2}) % {m};
({0} * {c} + {1}) * 6 % 12; (({0} * {1} + {c}) % {m} << {k}) % {m}; {0} % 7 + {0} % 4 + {0} % 28
"""
CALLED = xag.trace(lambda a, b: (a * b - 1, (a + b) % 3), a=xag.below(5), b=range(-3, 4))
ADDER = xag.build("add", 4, timeout=0)


def random_program(rng, bits):
    """Its constants are of up to so many bits. Most lines read the last, so chains grow long."""
    kinds = rng.choice(
        [ARITHMETIC, BITS, f"{ARITHMETIC};{BITS};{OTHERS};{NEEDS}", OTHERS, NEEDS]
    ).split(";")
    names, lines = ["a", "b", "c"], []
    moduli = [rng.choice([3, 7, 12, 16, rng.randint(1, 2**bits)]) for _ in range(2)]
    for step in range(rng.randint(1, 9)):
        operands = [rng.choice(names[-rng.choice([1, 2, 99]) :]) for _ in range(4)]
        constant = rng.randint(-(2**bits), 2**bits) >> rng.randint(0, bits)
        fields = {"m": rng.choice(moduli), "k": rng.randint(0, bits), "p": rng.choice([2, 5, 13])}
        lines.append(
            f"v{step} = " + rng.choice(kinds).strip().format(*operands, c=f"({constant})", **fields)
        )
        names.append(f"v{step}")
    ending = rng.choice(["", f" % {moduli[0]}", f" & {2 ** rng.randint(1, bits) - 1}"])
    lines.append(f"return {names[-1]}{ending}, {rng.choice(names + ['1'] * 9)}")
    return "def program(a, b, c):\n    " + "\n    ".join(lines)


def disagreement(seed):
    """The text of a wrong program with its input, or None. Also the inputs that were compared."""
    rng = random.Random(seed)
    is_small = seed % 3 > 0
    text = random_program(rng, 5 if is_small else 20)
    scope = {"xag": xag, "CALLED": CALLED, "ADDER": ADDER}
    exec(text, scope)  # noqa: S102

    ranges = []
    for _ in range(3):
        size = rng.randint(1, 8) if is_small else rng.randint(1, 2 ** rng.randint(1, 20))
        start = rng.choice([0, 0, -size // 2, rng.randint(-3 * size, 3 * size)])
        ranges.append(range(start, start + size))
    if is_small:
        cases = list(itertools.product(*ranges))
    else:
        corners = [[it[0], it[-1], it[len(it) // 2]] for it in ranges]
        cases = [*itertools.product(*corners), *([*map(rng.choice, ranges)] for _ in range(20))]
    expected = {}
    for case in cases:
        try:
            expected[tuple(case)] = scope["program"](*case)
        except (ZeroDivisionError, ValueError):
            continue
    if not expected:
        return None, 0
    circuit = xag.trace(scope["program"], **dict(zip("abc", ranges)))
    for case, value in expected.items():
        if circuit(*case) != value:
            return f"seed {seed}: {ranges}\n{text}\n{case}: {circuit(*case)}, not {value}", 0
    return None, len(expected)


@pytest.mark.filterwarnings("ignore:the divisor may be 0")
def test_random_programs_agree_with_python():
    compared = 0
    for seed in range(FIRST, LAST):
        fault, count = disagreement(seed)
        assert fault is None, fault
        compared += count
    assert compared > 40 * (LAST - FIRST)
