"""`optimize` on a circuit with calls: one search for each module."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Callable
from typing import Any, TypeVar

from . import _native
from ._tasks import Listener, Progress, finish

_Result = TypeVar("_Result")


def by_module(
    design: _native.Design,
    start: Callable[[_native.Netlist, float | None], _native.Task[Any]],
    wrap: Callable[[Any], _Result],
    timeout: float | None,
    progress: Listener | None,
) -> _Result:
    """`start` begins a search of so many seconds, and `wrap` takes what such a search gives."""
    began = time.monotonic()
    bodies, runs = map(list, zip(*design.bodies()))
    ands = [body.ands for body in bodies]
    # The smallest come first, and leave the others what time they do not need.
    waiting = sorted((place for place, count in enumerate(ands) if count), key=ands.__getitem__)
    # Half of the time goes by a module's size, and half by its share of the whole.
    weights = {it: ands[it] / sum(ands) + ands[it] * runs[it] / design.ands for it in waiting}
    converged, notes = set[int](), list[list[str]]()

    def keep(raw: Any) -> None:
        bodies[place], has_converged, _, _, own_notes = raw
        ands[place] = bodies[place].ands
        converged.update([place] * has_converged)
        notes.append(own_notes)

    def report(status: Progress) -> None:
        ands[place] = status.ands
        if progress is not None:
            progress(Progress(sum(count * times for count, times in zip(ands, runs)), None, None))

    def result() -> _Result:
        # A known circuit is unused only if no module has used it.
        common = [text for text in next(iter(notes), []) if all(text in it for it in notes)]
        return wrap((design.with_bodies(bodies), len(converged) == len(waiting), 0, [], common))

    for place in waiting:
        share = weights[place] / sum(weights.values())
        del weights[place]
        left = timeout and min(timeout, max(0, timeout - (time.monotonic() - began)))
        task = start(bodies[place], left and left * share)
        try:
            finish(task, keep, report)
        except BaseException as interruption:
            with contextlib.suppress(Exception):
                vars(interruption)["result"] = result()
            raise
    return result()
