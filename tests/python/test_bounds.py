"""The tracer's bounds hold every result, for all pairs of small ranges."""

import itertools
import operator

import pytest

from xag._tracing import bounds

OPERATIONS = {
    **{name: getattr(operator, name) for name in ("add", "sub", "mul", "mod", "xor")},
    "div": operator.floordiv,
    "shl": operator.lshift,
    "shr": operator.rshift,
    "and": operator.and_,
    "or": operator.or_,
    "less": operator.lt,
    "equal": operator.eq,
}
RANGES = [bounds.Bounds(*ends) for ends in itertools.combinations_with_replacement(range(-6, 6), 2)]


@pytest.mark.parametrize("name", OPERATIONS)
def test_the_bounds_hold_and_are_exact_for_constants(name):
    for x, y in itertools.product(RANGES, repeat=2):
        rights = [it for it in range(y.least, y.greatest + 1) if it or name not in ("div", "mod")]
        if not rights or name in ("shl", "shr") and y.least < 0:
            continue
        results = {OPERATIONS[name](a, b) for a in range(x.least, x.greatest + 1) for b in rights}
        found = bounds.of(name, x, y)
        assert found.holds(bounds.Bounds(min(results), max(results))), (x, y)
        if x.least == x.greatest and y.least == y.greatest:
            assert found.least == found.greatest
