"""Circuits with the fewest AND gates.

>>> import xag
>>> result = xag.synth([12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2])
>>> result.optimal, result.circuit.ands, result.circuit(3)
(True, 4, 11)

`synth` and `classify` take a function of up to 16 inputs, `optimize` and `verify` circuits of any
size, and `linear` a matrix. `check` replays a proof. `build` makes arithmetic, and `read` and
`parse` open circuit files. `trace` turns a Python function into a circuit, and `oracle` makes a
quantum oracle of one. `gates` counts gates of all kinds, for bitsliced code.

Every search takes these keywords:

- `timeout`: the seconds after which the best result so far is returned, or None for no limit.
- `seed`: the seed of all randomness.
- `threads`: the most threads to use, or None for all cores.

A search releases the GIL. Ctrl-C ends it with KeyboardInterrupt, whose attribute `result` is the
best result so far, or None. Bad input raises ValueError or TypeError, and an input that has two
readings gives a `Note`.
"""

from ._calls import build, check, classify, linear, optimize, synth, verify
from ._choices import lookup, where
from ._circuit import Circuit, parse, read
from ._gates import Gates, gates
from ._native import VERSION as _VERSION
from ._quantum import Oracle, oracle
from ._results import AffineClass, Optimized, Program, Structure, Synthesis, Verdict
from ._tasks import Note, Progress
from ._trace import below, trace

__version__: str = _VERSION
__all__ = [
    "AffineClass",
    "Circuit",
    "Gates",
    "Note",
    "Optimized",
    "Oracle",
    "Program",
    "Progress",
    "Structure",
    "Synthesis",
    "Verdict",
    "below",
    "build",
    "check",
    "classify",
    "gates",
    "linear",
    "lookup",
    "optimize",
    "oracle",
    "parse",
    "read",
    "synth",
    "trace",
    "verify",
    "where",
]
