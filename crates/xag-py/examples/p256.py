"""The sum of two points of the curve P-256 as a circuit."""

import xag

P = 2**256 - 2**224 + 2**192 + 2**96 - 1

# From the NSA's "Mathematical routines for the NIST prime elliptic curves", as the tests of
# several libraries quote it.
S = (
    0xDE2444BEBC8D36E682EDD27E0F271508617519B3221A8FA0B77CAB3989DA97C9,
    0xC093AE7FF36E5380FC01A5AAD1E66659702DE80F53CEC576B6350B243042A256,
)
T = (
    0x55A8B00F8DA1D44E62F6B3B25316212E39540DC861C89575BB8CF92E35E0986B,
    0x5421C3209C2D6C704835D82AC4C3DD90F61A8A52598B9E7AB656E9D8C8B24316,
)
S_PLUS_T = (
    0x72B13DD4354B6B81745195E98CC5BA6970349191AC476BD4553CF35A545A067E,
    0x8D585CBB2E1327D75241A8A122D7620DC33B13315AA5C9D46D013011744AC264,
)
TWICE_S = (
    0x7669E6901606EE3BA1A8EEF1E0024C33DF6C22F3B17481B82A860FFCDB6127B0,
    0xFA878162187A54F6C39F6EE0072F33DE389EF3EECD03023DE10CA2C1DB61D0C7,
)


def add(first: tuple[int, int], second: tuple[int, int]) -> tuple[int, int]:
    """For points whose sum is not the point at infinity."""
    (x1, y1), (x2, y2) = first, second
    tangent, chord = (3 * (x1 * x1 - 1), 2 * y1), (y2 - y1, x2 - x1)
    rise, run = xag.where(x1 == x2, tangent, chord)
    slope = rise * pow(run, -1, P) % P
    x = (slope * slope - x1 - x2) % P
    return x, (slope * (x1 - x) - y1) % P


def main() -> None:
    point = (xag.below(P), xag.below(P))
    circuit = xag.trace(add, first=point, second=point)
    assert circuit(S, T) == add(S, T) == S_PLUS_T
    assert circuit(S, S) == add(S, S) == TWICE_S
    print(f"point addition: {circuit.ands} ANDs")


if __name__ == "__main__":
    main()
