"""The number-theoretic transform of ML-KEM (FIPS 203) as a circuit."""

import hashlib

import xag

Q = 3329
ROOTS = [pow(17, int(f"{index:07b}"[::-1], 2), Q) for index in range(128)]

# The seed σ, and NTT(s[0]) in 12 bits a value, from the intermediate values of ML-KEM-512 in
# C2SP's collection of test vectors (github.com/C2SP/CCTV).
SEED = bytes.fromhex("176c5e5bdef7f0b03349110742125810116450aa6ed6a02a87a8c04cb508d6fa")
TRANSFORMED = bytes.fromhex(
    "2d17c4ba262edec00f00f2247692b87bc2564ffc7910f113fb8c7d8b1c3981ac95d8a8488781bedab191e691"
    "70151c2ce942191276691eeb395cc29afde6091591ccef038ae9235a201510eef014554626010c9574e7ccfa"
    "5657d0999445664045fb20a22a5b3168268b12abfb9933e2486e45b84b8d3973785c8e158915fb499493e019"
    "5cf70443bcc4517b7cc323b0051ba31ae44bdb415e63c66fa0f14334f75e376411b91bb7296a18f323b6ef37"
    "bee5c8b84ecbb65f9c00bd504b316a9a6a7c6091d28fe65c3436b5c9c0f89a47104767f7b0f79a8fc2901d49"
    "e31611b2b18c52b510ac054e926229f532d2187657244836254c193014fde766e8d29038e0a388774cb55335"
    "439732bb032399c32301052a8f155e3a49a33914581729b11fe0602bbac54b495c1a96b5ff16152a659617c7"
    "b79d8245c7d4aba65b5d5ccc941e24c09dea2630d1acda6811b21b78ac89b662581cba46586257c734802263"
    "2948cb1cc8a12c8c6712176e6154d5b2ce9e17b20ed770fc959f03f4a2e25184"
)


def butterfly(a: int, b: int, root: int) -> tuple[int, int]:
    product = root * b % Q
    return (a + product) % Q, (a - product) % Q


def ntt(f: list[int], index: int = 1) -> list[int]:
    if len(f) == 2:
        return f
    pairs = [butterfly(a, b, ROOTS[index]) for a, b in zip(f, f[len(f) // 2 :])]
    return ntt([a for a, _ in pairs], 2 * index) + ntt([b for _, b in pairs], 2 * index + 1)


def digits(data: bytes, bits: int) -> list[int]:
    number = int.from_bytes(data, "little")
    return [number >> place & 2**bits - 1 for place in range(0, 8 * len(data), bits)]


def main() -> None:
    # Each coefficient of the secret is the difference of the ones in two triples of bits.
    triples = digits(hashlib.shake_256(SEED + bytes(1)).digest(192), 3)
    secret = [(x.bit_count() - y.bit_count()) % Q for x, y in zip(triples[::2], triples[1::2])]
    circuit = xag.trace(ntt, f=[xag.below(Q)] * 256)
    assert list(circuit(secret)) == ntt(secret) == digits(TRANSFORMED, 12)
    print(f"transform: {circuit.ands} ANDs")


if __name__ == "__main__":
    main()
