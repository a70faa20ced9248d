"""One solver on one problem, in a process of its own so that peak memory means something."""

from __future__ import annotations

import multiprocessing
import os
import resource
import statistics
import sys
import time
from typing import NamedTuple

import solvers
from benchmarks.solvers.instances import Document, hybrid
from benchmarks.solvers.rivals import SOLVERS, Answer
from solvers.reliability import precise
from solvers.schemes import ageing_standby

# A quick solve is run three times, and the median counts.
_QUICK_SECONDS = 0.3


class Measurement(NamedTuple):
    seconds: float
    megabytes: float
    answer: Answer


def measure(solver: str, document: Document, seconds: float) -> Measurement:
    with multiprocessing.get_context("fork").Pool(1) as pool:
        try:
            return pool.apply_async(_measure, (solver, document, seconds)).get(3 * seconds + 10)
        except (multiprocessing.TimeoutError, ValueError):
            # RePyability has no time limit of its own, and raises when it gives up.
            if solver != "RePyability":
                raise
            return Measurement(seconds, 0, Answer(False, None))


def warm_up() -> None:
    """Imports and first calls are paid once in a portal's solver process, so they are here too."""
    solvers.solve(hybrid(5, 2, 0))
    precise.context(40)


def _forget() -> None:
    """A repeated solve must not gain from the convolutions that the first one kept."""
    ageing_standby._convolve.cache_clear()
    ageing_standby._weibull_counts.cache_clear()


def _measure(solver: str, document: Document, seconds: float) -> Measurement:
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    run = SOLVERS[solver](document, seconds)
    times: list[float] = []
    while len(times) < (3 if times and times[0] < _QUICK_SECONDS else 1):
        _forget()
        started = time.perf_counter()
        read = run()
        times.append(time.perf_counter() - started)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return Measurement(
        statistics.median(times), peak / (2**20 if sys.platform == "darwin" else 2**10), read()
    )
