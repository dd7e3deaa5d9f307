"""ChaCha20's block function as a circuit. With a file name, it also writes the circuit there."""

import sys
from collections.abc import Callable, Sequence

import xag

MASK = 2**32 - 1
COLUMNS = [(0, 4, 8, 12), (1, 5, 9, 13), (2, 6, 10, 14), (3, 7, 11, 15)]
DIAGONALS = [(0, 5, 10, 15), (1, 6, 11, 12), (2, 7, 8, 13), (3, 4, 9, 14)]

# RFC 8439, section 2.3.2. A string of bytes is a number with its first byte lowest.
KEY = int.from_bytes(bytes(range(32)), "little")
NONCE = int.from_bytes(bytes.fromhex("00000009 0000004a 00000000"), "little")
BLOCK_1 = bytes.fromhex(
    "10f1e7e4 d13b5915 500fdd1f a32071c4 c7d1f4c7 33c06803 0422aa9a c3d46c4e"
    "d2826446 079faa09 14c2d705 d98b02a2 b5129cd1 de164eb9 cbd083e8 a2503c4e"
)


def rotate(x: int, places: int) -> int:
    return (x << places | x >> 32 - places) & MASK


def quarter_round(a: int, b: int, c: int, d: int) -> tuple[int, int, int, int]:
    for first, second in ((16, 12), (8, 7)):
        a = (a + b) & MASK
        d = rotate(d ^ a, first)
        c = (c + d) & MASK
        b = rotate(b ^ c, second)
    return a, b, c, d


def words(value: int, count: int) -> list[int]:
    return [value >> 32 * place & MASK for place in range(count)]


def block(
    key: int, counter: int, nonce: int, mix: Callable[..., Sequence[int]] = quarter_round
) -> int:
    start = words(int.from_bytes(b"expand 32-byte k", "little"), 4)
    start += [*words(key, 8), counter, *words(nonce, 3)]
    state = start.copy()
    for a, b, c, d in (COLUMNS + DIAGONALS) * 10:
        state[a], state[b], state[c], state[d] = mix(state[a], state[b], state[c], state[d])
    return sum((x + y & MASK) << 32 * place for place, (x, y) in enumerate(zip(state, start)))


def main() -> None:
    mix = xag.trace(quarter_round, a=32, b=32, c=32, d=32)
    circuit = xag.trace(
        lambda key, counter, nonce: block(key, counter, nonce, mix), key=256, counter=32, nonce=96
    )
    assert circuit(KEY, 1, NONCE) == block(KEY, 1, NONCE) == int.from_bytes(BLOCK_1, "little")
    print(f"quarter round: {mix.ands} ANDs\nblock: {circuit.ands} ANDs")
    for path in sys.argv[1:]:
        circuit.write(path)


if __name__ == "__main__":
    main()
