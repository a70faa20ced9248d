"""The time limit and the progress reports of one solve."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

_REPORT_EVERY_SECONDS = 0.1
_DEADLINE = ContextVar("deadline", default=math.inf)


@dataclass(frozen=True)
class Progress:
    phase: str
    best: float | None  # The failure probability, or the total of the minimised resource
    gap: float | None
    seconds: float


class OutOfTime(Exception):
    """Unwinds a search. Whoever holds its best design catches this."""


def checkpoint() -> None:
    """For a slow formula, which has no clock of its own, to call between its steps."""
    if time.monotonic() > _DEADLINE.get():
        raise OutOfTime


class Clock:
    def __init__(
        self, time_limit: float | None = None, progress: Callable[[Progress], object] | None = None
    ) -> None:
        self._started = time.monotonic()
        self._limit = math.inf if time_limit is None else time_limit
        self._progress = progress
        self._last = Progress("", None, None, -math.inf)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def remaining(self) -> float:
        return self._limit - self.elapsed

    def check(self) -> None:
        if self.remaining <= 0:
            raise OutOfTime

    @contextmanager
    def watching(self, grace: float) -> Iterator[None]:
        """Within this, a `checkpoint` raises once the limit and these seconds from now are past."""
        token = _DEADLINE.set(time.monotonic() + max(self.remaining, grace))
        try:
            yield
        finally:
            _DEADLINE.reset(token)

    def aside(self, seconds: float = math.inf) -> Clock:
        """For a side calculation: it reports nothing, and stops no later than this one."""
        return Clock(min(seconds, self.remaining))

    def report(
        self,
        phase: str,
        best: float | None = None,
        gap: float | None = None,
        *,
        repeated: bool = False,
    ) -> None:
        """A new phase is passed on at once, unless it is only a `repeated` one with a new count."""
        if self._progress is None:
            return
        now = self.elapsed
        is_new = phase != self._last.phase and not repeated
        if is_new or now - self._last.seconds >= _REPORT_EVERY_SECONDS:
            self._last = Progress(phase, best, gap, now)
            self._progress(self._last)
