"""Waits for native work, and meanwhile hears Ctrl-C and reports progress."""

from __future__ import annotations

import contextlib
import sys
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from types import FrameType
from typing import TypeVar

from . import _native

_Raw = TypeVar("_Raw")
_Result = TypeVar("_Result")

_POLL_MILLISECONDS = 100
_MILLISECONDS_TO_STOP = 700


class Note(UserWarning):
    """How an input was read where it has two readings, or a limit that was not met."""


@dataclass(frozen=True)
class Progress:
    """How far a search has come."""

    ands: int
    """The ANDs of the best circuit so far."""
    lower_bound: int | None
    """In `synth`, the ANDs that are proved to be needed."""
    and_depth: int | None
    """In a search for depth, the AND depth of that circuit."""


Listener = Callable[[Progress], object]


def _is_ours(frame: FrameType) -> bool:
    return str(frame.f_globals.get("__package__")).partition(".")[0] == __package__


def note(notes: Iterable[str]) -> None:
    """Warns at the line that called into this package."""
    for text in notes:
        frame: FrameType | None = sys._getframe()
        level = 1
        while frame is not None and _is_ours(frame):
            frame, level = frame.f_back, level + 1
        warnings.warn(text, Note, stacklevel=level)


def finish(
    task: _native.Task[_Raw], wrap: Callable[[_Raw], _Result], progress: Listener | None = None
) -> _Result:
    """The task's result. An exception meanwhile ends the task, and carries its result so far."""
    try:
        has_ended = False
        while not has_ended:
            has_ended = task.wait(_POLL_MILLISECONDS)
            if progress is not None and (status := task.status()):
                progress(Progress(*status))
    except BaseException as interruption:
        task.cancel()
        # What cannot be stopped, such as building a huge block, ends on its own unseen.
        result = None
        if task.wait(_MILLISECONDS_TO_STOP):
            with contextlib.suppress(Exception):
                result = wrap(task.result())
        vars(interruption).setdefault("result", result)
        raise
    return wrap(task.result())
