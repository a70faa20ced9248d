"""One call of `scipy.optimize.milp` on a table, scaled so that its tolerances do no harm."""

from __future__ import annotations

import math
import os
import sys
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from solvers.base.arrays import Floats, Ints
from solvers.base.tolerances import HIGHS_GAP, LEAST_SCALED, TINY
from solvers.options.table import Table

# HiGHS stops at an absolute gap of 1e-6, which is then 1e-12 of the objective.
_OBJECTIVE_SIZE = 1e6
_ROW_SIZE = 1e3
# It takes a time limit of 0 for none.
_LEAST_SECONDS = 1e-3
_TOLERANCE = 1e-9
# A design that passes a cap by less than this share of its room can mislead HiGHS.
_NEAR_MISS = 2e-6
# Presolve does not watch the time limit, and takes long on more options than this.
_MOST_OPTIONS_PRESOLVED = 3000
_OPTIMAL, _STOPPED, _INFEASIBLE = range(3)
_one_at_a_time = threading.Lock()


class SolverFault(RuntimeError):
    """An answer failed its check. It is never returned as a result."""


class Answer(NamedTuple):
    # How many copies take each option. They may pass a cap by HiGHS's tolerance.
    counts: Floats | None
    bound: float
    finished: bool

    @property
    def picks(self) -> Ints | None:
        if self.counts is None:
            return None
        return np.arange(len(self.counts)).repeat(np.rint(self.counts).astype(np.int64))


def call_highs(
    table: Table, size: float, seconds: float, gap: float = 0.0, blocks: Ints | None = None
) -> Answer:
    """`size` is about what the objective will be.

    With `blocks`, options of one block may be blended, and only their sum must be whole.
    """
    least = np.minimum.reduceat(table.columns, table.starts, axis=1)
    fixed = least @ table.copies
    free = (table.sizes > 1)[table.group].nonzero()[0]
    counts = table.copies[table.group].astype(float)
    room = table.caps - fixed[1:]
    if (room < 0).any():
        return Answer(None, math.inf, True)
    if not len(free):
        return Answer(counts, float(fixed[0]), True)

    columns = table.columns[:, free] - least[:, table.group[free]]
    most = np.where((columns[1:] <= room[:, None]).all(axis=0), counts[free], 0)
    columns *= most > 0
    room = np.where(table.whole[1:], room + 0.25, room)
    row_scale = np.divide(_ROW_SIZE, room, out=np.ones(len(room)), where=room > TINY)
    scale = 1.0 if table.whole[0] and size < 1e9 else _OBJECTIVE_SIZE / max(size, LEAST_SCALED)
    options = {
        "mip_rel_gap": gap,
        "mip_feasibility_tolerance": _TOLERANCE,
        "presolve": len(free) <= _MOST_OPTIONS_PRESOLVED,
        "time_limit": max(seconds, _LEAST_SECONDS),
    }
    result = _milp(
        objective=columns[0] * scale,
        rows=columns[1:] * row_scale[:, None],
        caps=room * row_scale + 10 * _TOLERANCE,
        group=table.group[free],
        copies=table.copies,
        most=most,
        blocks=None if blocks is None else blocks[free],
        options=options,
    )
    if result.status == _INFEASIBLE:
        return Answer(None, math.inf, True)
    if result.status not in (_OPTIMAL, _STOPPED):
        raise SolverFault(f"HiGHS gave no answer: {result.message}")
    if result.x is not None:
        counts[free] = result.x[: len(free)]
    proved = result.mip_dual_bound
    excess = (
        max(proved - HIGHS_GAP, 0) / scale if proved is not None and math.isfinite(proved) else 0
    )
    return Answer(None if result.x is None else counts, float(fixed[0] + excess), not result.status)


def call_highs_twice(table: Table, size: float, seconds: float) -> Answer:
    """Where a better design lies just past a cap, HiGHS misses the optimum about once in 500.

    So it is asked again with the caps drawn in. Coarse whole rows have no such near misses.
    """
    deadline = time.monotonic() + seconds
    first = call_highs(table, size, seconds)
    least = np.minimum.reduceat(table.columns[1:], table.starts, axis=1) @ table.copies
    margin = _NEAR_MISS * (table.caps - least)
    margin = np.where(table.whole[1:], np.floor(margin), margin)
    if not first.finished or not (margin > 0).any():
        return first
    second = call_highs(replace(table, caps=table.caps - margin), size, deadline - time.monotonic())
    if second.picks is None:
        return first
    return second if table.totals(second.picks)[0] < first.bound else first


def _milp(
    objective: Floats,
    rows: Floats,
    caps: Floats,
    group: Ints,
    copies: Ints,
    most: Floats,
    blocks: Ints | None,
    options: dict[str, float],
) -> Any:
    # The import takes half a second, which most solves never need to spend.
    from scipy import optimize, sparse

    def sums_by(key: Ints) -> Any:
        member = np.unique(key, return_inverse=True)[1]
        return sparse.csr_array((np.ones(len(key)), (member, np.arange(len(key)))))

    wanted = copies[np.unique(group)]
    matrix = sparse.vstack([sums_by(group), sparse.csr_array(rows)])
    low, high = np.append(wanted, np.full(len(caps), -np.inf)), np.append(wanted, caps)
    whole: Floats = np.ones(len(objective))
    if blocks is not None:
        sums = sums_by(blocks)
        nothing = np.zeros(sums.shape[0])
        matrix = sparse.block_array([[matrix, None], [sums, -sparse.eye_array(len(nothing))]])
        low, high = np.append(low, nothing), np.append(high, nothing)
        objective = np.pad(objective, (0, len(nothing)))
        whole = np.append(np.zeros_like(whole), np.ones_like(nothing))
        most = np.pad(most, (0, len(nothing)), constant_values=copies.max())
    with _quietly():
        return optimize.milp(
            objective,
            constraints=optimize.LinearConstraint(matrix, low, high),
            integrality=whole,
            bounds=optimize.Bounds(0, most),
            options=options,
        )


@contextmanager
def _quietly() -> Iterator[None]:
    """HiGHS prints to standard output, and SciPy warns of options that it passes on."""
    with _one_at_a_time, warnings.catch_warnings(), open(os.devnull, "w") as nowhere:
        warnings.filterwarnings("ignore", "Unrecognized options")
        with suppress(AttributeError, OSError, ValueError):
            sys.stdout.flush()
        try:
            saved = os.dup(1)
        except OSError:
            yield
            return
        os.dup2(nowhere.fileno(), 1)
        try:
            yield
        finally:
            _flush_c_streams()
            os.dup2(saved, 1)
            os.close(saved)


def _flush_c_streams() -> None:
    import ctypes

    with suppress(OSError, TypeError, AttributeError):
        ctypes.CDLL(None).fflush(None)
