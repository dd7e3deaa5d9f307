"""Threads, processes, signals and progress. Each endless search must be ended by the test."""

import multiprocessing
import os
import random
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import xag

HARD = random.Random(0).sample(range(256), 256)
PRESENT = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2]


class Enough(Exception):
    pass


def test_progress_ends_at_the_result_and_comes_on_the_calling_thread():
    seen = []
    result = xag.synth(PRESENT, progress=lambda now: seen.append((now, threading.get_ident())))
    assert seen[-1][0] == xag.Progress(result.circuit.ands, result.lower_bound, None)
    assert {thread for _, thread in seen} == {threading.get_ident()}


def test_an_exception_in_the_callback_ends_the_search():
    def listener(_):
        raise Enough

    with pytest.raises(Enough):
        xag.optimize(xag.build("mul", 24, timeout=0), timeout=None, progress=listener)


def test_ctrl_c_raises_and_keeps_the_circuit_so_far(monkeypatch):
    # So that a busy machine does not lose it.
    monkeypatch.setattr(xag._tasks, "_MILLISECONDS_TO_STOP", 60_000)
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        xag.synth(HARD, timeout=None)
    assert caught.value.result.circuit.table() == HARD


def test_a_search_runs_to_its_end_while_another_holds_all_cores():
    has_begun, may_end = threading.Event(), threading.Event()

    def listener(_):
        has_begun.set()
        may_end.wait()
        raise Enough

    with ThreadPoolExecutor() as threads:
        endless = threads.submit(xag.synth, HARD, timeout=None, progress=listener)
        try:
            assert has_begun.wait(60)
            other = threads.submit(xag.optimize, xag.build("mul", 2, timeout=0), timeout=None)
            assert other.result(120).converged
        finally:
            may_end.set()
        assert isinstance(endless.exception(), Enough)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_process_has_threads_of_its_own():
    assert xag.synth(PRESENT).optimal
    with multiprocessing.get_context("fork").Pool(2) as processes:
        results = processes.map_async(xag.synth, [PRESENT, "0x1234567887654321"]).get(120)
    assert results[0].circuit.table() == PRESENT and results[1].optimal


COMMAND = Path(sys.executable).with_name("xag")


def test_the_wheel_has_the_command():
    done = subprocess.run([COMMAND, "synth", "0xe8"], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout) == (0, str(xag.synth("0xe8").circuit))
    assert (
        subprocess.run([COMMAND, "synth", "a &"], capture_output=True, check=False).returncode == 2
    )


def test_ctrl_c_makes_that_command_write_its_best():
    words = ["synth", "--sbox", ",".join(map(str, HARD)), "--timeout", "none", "-vv"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([COMMAND, *words], **pipes) as process:
        process.stderr.readline()
        process.send_signal(signal.SIGINT)
        written, log = process.communicate()
    assert process.returncode == 3 and "Traceback" not in log
    assert xag.parse(written).table() == HARD
