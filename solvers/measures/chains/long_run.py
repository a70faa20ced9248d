"""The long-run weight of each number of failed units. Time is counted in mean repair times.

`failing` has a row for each number of failed units, from 0 to n: the rate of the next failure.
"""

from __future__ import annotations

import numpy as np

from solvers.base.arrays import Floats, Ints
from solvers.base.clock import checkpoint

_MOST_ENTRIES = 4_000_000
_RESCALED_ABOVE = 1e50


def weights_with_spares_at_hand(failing: Floats, crews: Ints) -> Floats:
    repairing = np.minimum(np.arange(1, len(failing))[:, None], crews)
    ratios = np.vstack([np.ones_like(failing[:1]), failing[:-1] / repairing])
    if ratios.dtype == object:
        return ratios.cumprod(axis=0)
    # Digits and exponents apart, since a product of a thousand ratios may leave a float's range.
    digits, exponents = np.frexp(ratios)
    digits, carried = np.frexp(digits.cumprod(axis=0))
    exponents = np.where(digits > 0, exponents.cumsum(axis=0) + carried, 0)
    return np.ldexp(digits, exponents - exponents.max(axis=0))


def weights_with_a_shelf(
    failing: Floats, crews: Ints, stock: Ints, delivery: Floats
) -> tuple[Floats, Floats]:
    """The weights by failed units, and by failed units that have no spare yet."""
    width = len(failing)
    failed, unsupplied = np.zeros_like(failing), np.zeros_like(failing)
    order = (-stock).argsort(kind="stable")
    while len(order):
        checkpoint()
        levels = int(stock[order[0]]) + width
        # Options share a batch while their stocks are near enough to waste little.
        near = int((stock[order] + width >= 0.6 * levels).sum())
        size = min(max(_MOST_ENTRIES // (levels * width * (2 * width + 2)), 1), near)
        at, order = order[:size], order[size:]
        weights = _reduce(failing[:, at], crews[at], stock[at], delivery[at], levels)
        failed[:, at] = weights.sum(axis=0)
        short = np.arange(levels)[:, None] - stock[at]
        by_level = weights.sum(axis=1)
        for count in range(1, width):
            unsupplied[count, at] = (by_level * (short == count)).sum(axis=0)
    return failed, unsupplied


def _reduce(failing: Floats, crews: Ints, stock: Ints, delivery: Floats, levels: int) -> Floats:
    """State reduction (Grassmann, Taksar and Heyman), by open orders and then by failed units.

    States with more open orders than the stock allows are never entered, and get no weight.
    """
    width, options = failing.shape
    states, below, above = levels * width, width, width + 1
    # Only a band is kept: the rate from i to j stands at i * step + j + below.
    step = below + above
    band = np.zeros(((states + 2) * (step + 1), options), dtype=failing.dtype)
    orders, failed = np.divmod(np.arange(states), width)
    diagonal = np.arange(states) * (step + 1) + below
    supplied = failed[:, None] - (orders[:, None] - stock).clip(0)
    band[diagonal - 1] += np.minimum(supplied.clip(0), crews).astype(failing.dtype)
    band[diagonal - width] += orders[:, None].astype(failing.dtype) * delivery
    band[diagonal + above] += failing[failed] * (orders < levels - 1)[:, None]
    inflows = []
    for state in range(states - 1, 0, -1):
        top, left = max(state - above, 0), max(state - below, 0)
        start, rows = top * step + left + below, state - top + 1
        block = band[start : start + rows * step].reshape(rows, step, options)
        outflow = block[-1, : state - left]
        inflow = block[:-1, state - left] / outflow.sum(axis=0)
        block[:-1, : state - left] += inflow[:, None] * outflow
        inflows.append(inflow)
    weights = np.ones((states, options), dtype=failing.dtype)
    for state, inflow in enumerate(reversed(inflows), 1):
        weights[state] = (weights[state - len(inflow) : state] * inflow).sum(axis=0)
        if failing.dtype != object and weights[state].max() > _RESCALED_ABOVE:
            weights[: state + 1] /= np.maximum(weights[state], 1)
    return weights.reshape(levels, width, options)
