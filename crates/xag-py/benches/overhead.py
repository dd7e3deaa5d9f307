"""What Python adds to a call. Run it in a clone, with a release build of the module installed."""

import random
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import xag

FUNCTIONS = 2000
ROUNDS = 9


def microseconds_in_python(tables: list[list[int]]) -> float:
    start = time.perf_counter()
    for table in tables:
        xag.synth(table, xor="none")
    return (time.perf_counter() - start) / len(tables) * 1e6


def microseconds_in_rust(functions: list[int]) -> float:
    command = ["cargo", "run", "--quiet", "--release", "-p", "xag-py", "--example", "calls"]
    lines = "".join(f"{function:016x}\n" for function in functions)
    return float(subprocess.check_output(command, input=lines, text=True))


def seconds_for_two_searches(threads: int) -> float:
    circuit, start = xag.build("mul", 4, timeout=0), time.perf_counter()
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(lambda _: xag.optimize(circuit, threads=1), range(2)))
    return time.perf_counter() - start


def main() -> None:
    rng = random.Random(0)
    functions = [rng.getrandbits(64) for _ in range(FUNCTIONS)]
    tables = [[function >> row & 1 for row in range(64)] for function in functions]
    rounds = [
        (microseconds_in_rust(functions), microseconds_in_python(tables)) for _ in range(ROUNDS)
    ]
    rust, python = map(min, zip(*rounds))
    print(f"six inputs: {rust:.0f} µs in Rust, {python:.0f} µs from Python")
    speedup = seconds_for_two_searches(1) / seconds_for_two_searches(2)
    print(f"two searches: {speedup:.2f} times as fast on two Python threads as on one")


if __name__ == "__main__":
    main()
