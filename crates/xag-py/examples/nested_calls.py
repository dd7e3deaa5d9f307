"""A million quarter rounds, as three nested loops of a hundred calls. They are never unfolded.

A number on the command line is the length of the outer loop.
"""

import sys
from collections.abc import Callable, Sequence

from chacha20 import quarter_round

import xag

Step = Callable[..., Sequence[int]]

# RFC 8439, section 2.1.1.
STATE = (0x11111111, 0x01020304, 0x9B8D6F43, 0x01234567)
MIXED = (0xEA2A92F4, 0xCB1CF8CE, 0x4581472E, 0x5881C4BB)


def repeated(step: Step, times: int) -> Step:
    def loop(*state: int) -> Sequence[int]:
        for _ in range(times):
            state = tuple(step(*state))
        return state

    return loop


def main() -> None:
    outer = int(sys.argv[1]) if sys.argv[1:] else 100
    circuit = xag.trace(quarter_round, a=32, b=32, c=32, d=32)
    assert circuit(*STATE) == MIXED
    for times in (100, 100, outer):
        circuit = xag.trace(repeated(circuit, times), a=32, b=32, c=32, d=32)
    assert circuit(*STATE) == repeated(quarter_round, 100 * 100 * outer)(*STATE)
    print(f"{circuit.ands} ANDs, {circuit.xors} XORs, AND depth {circuit.and_depth}")


if __name__ == "__main__":
    main()
