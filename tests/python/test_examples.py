"""The example programs pass their own test vectors, and cost no more than the manual says."""

import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

import xag

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "crates/xag-py/examples"


@pytest.mark.parametrize("name", ["chacha20", "ntt", "p256"])
def test_an_example(name, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", [name])
    runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__")
    counts = re.findall(r"(\d+) ANDs", capsys.readouterr().out)
    table = (ROOT / "docs/programs.md").read_text().partition(f"| `{name}.py` |")[2]
    stated = re.findall(r"\| ([\d,]+) \|", table.replace(",", ""))
    assert 0 < len(counts) <= len(stated)
    assert all(int(count) <= int(figure) for count, figure in zip(counts, stated)), counts


def test_the_quarter_round_and_the_butterfly():
    quarter_round = runpy.run_path(str(EXAMPLES / "chacha20.py"))["quarter_round"]
    assert xag.trace(quarter_round, a=32, b=32, c=32, d=32).ands <= 124
    ntt, coefficient = runpy.run_path(str(EXAMPLES / "ntt.py")), xag.below(3329)
    for root in ntt["ROOTS"]:
        circuit = xag.trace(
            lambda a, b, root=root: ntt["butterfly"](a, b, root), a=coefficient, b=coefficient
        )
        assert circuit.ands <= 260 and circuit(3328, 3328) == ntt["butterfly"](3328, 3328, root)
    for a in (0, 1664, 3328):
        rows = circuit.fixed(a=a).table()[:3329]
        assert [divmod(row, 4096)[::-1] for row in rows] == [
            ntt["butterfly"](a, b, root) for b in range(3329)
        ]


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak of memory in /proc")
def test_nested_calls_run_and_are_written_in_little_memory():
    # Unfolded, the 50,000 quarter rounds would take 450 MB, and the 5,000 in the file 45 MB.
    script = """
import os, re, sys, xag
from nested_calls import main, quarter_round, repeated
def peak():
    return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) // 1024
before = peak()
main()
circuit = xag.trace(quarter_round, a=32, b=32, c=32, d=32)
for times in (100, 50):
    circuit = xag.trace(repeated(circuit, times), a=32, b=32, c=32, d=32)
circuit.write(os.devnull, "bristol")
print(peak() - before)
"""
    command = [sys.executable, "-B", "-c", script, "5"]
    run = subprocess.run(command, cwd=EXAMPLES, capture_output=True, text=True, check=True)
    counts, megabytes = run.stdout.splitlines()
    assert counts.startswith(f"{124 * 50_000} ANDs") and int(megabytes) < 30
