"""The chance that a repaired subsystem is ever down. Time is counted in missions.

Each rate has a row for each up state.
"""

from __future__ import annotations

import math

import numpy as np

from solvers.base.arrays import Floats


def failed_and_lasting(
    onward: Floats, back: Floats, fatal: Floats, digits: int = 17
) -> tuple[Floats, Floats]:
    """Sums a Taylor series over a short step, and squares it up to the whole mission.

    The generator is shifted to have no negative entry. Dividing each row by its sum undoes the
    shift, and keeps rounding errors from doubling with each squaring.
    """
    stages, options = onward.shape
    leaving = onward + back + fatal
    fastest = leaving.max(axis=0)
    squarings = np.maximum(np.frexp(fastest.astype(float))[1] + 1, 0)
    step = np.ldexp(1.0, -squarings).astype(onward.dtype)
    onward, back, fatal, staying = (
        (rate * step).T[:, None] for rate in (onward, back, fatal, fastest - leaving)
    )
    identity = np.eye(stages + 1, dtype=int).astype(leaving.dtype)
    total = np.repeat(identity[None], options, axis=0)
    term = total.copy()
    for power in range(1, stages + _further_terms(digits)):
        up, grown = term[..., :-1], np.empty_like(term)
        grown[..., -1] = term[..., -1] * (fastest * step)[:, None] + (up * fatal).sum(axis=-1)
        grown[..., :-1] = up * staying
        grown[..., 1:-1] += (up * onward)[..., :-1]
        grown[..., :-2] += (up * back)[..., 1:]
        term = grown / power
        total += term
    total /= total.sum(axis=-1, keepdims=True)
    for done in range(int(squarings.max())):
        squared = total[squarings > done] @ total[squarings > done]
        total[squarings > done] = squared / squared.sum(axis=-1, keepdims=True)
    return total[:, 0, -1], total[:, 0, :-1].sum(axis=-1)


def _further_terms(digits: int) -> int:
    """Past the longest path, a term is under (1/2)ⁿ / n! of the first that reaches its entry."""
    count = 1
    while math.lgamma(count + 1) + count * math.log(2) < digits * math.log(10):
        count += 1
    return count + 2
