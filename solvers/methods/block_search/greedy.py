"""A good design for a block, quickly and with no proof, and a first guess at the prices."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from solvers.base.arrays import Floats, Ints
from solvers.base.clock import Clock
from solvers.base.tolerances import FAILED_LOSS, FLOAT_STEP, TINY
from solvers.methods.block_search.block import Block
from solvers.methods.block_search.goals import Goal

_STEPS_PER_VARIABLE = 6
_NEAREST, _EXCHANGES = 200, 100


def climb(
    block: Block, goal: Goal, clock: Clock, sizes: Floats, offer: Callable[[Ints], object]
) -> tuple[Ints, Floats]:
    """From the leanest design, keep making the change that lowers ln Q most for what it uses."""
    q, p = -np.expm1(-block.loss), np.exp(-block.loss)
    weight, variable = (1 / sizes) @ block.uses, block.variable
    design = np.lexsort((weight, block.loss >= FAILED_LOSS, variable))[block.starts]
    path, rate = [design, np.lexsort((block.loss, variable))[block.starts]], 0.0
    for _ in range(_STEPS_PER_VARIABLE * len(block)):
        failure, if_failed, if_works = block.failing_paths(q[design, None], p[design, None])
        if clock.remaining <= 0 or not failure[0] > max(goal.enough, TINY):
            break
        now = design[variable]
        change = (if_failed - if_works)[variable, 0] * (q - q[now]) / failure[0]
        gain = -np.log((1 + change).clip(FLOAT_STEP))
        spare = goal.room - block.uses[:, design].sum(axis=1)
        fits = (block.uses - block.uses[:, now] <= spare[:, None]).all(axis=0)
        rates = np.where(fits, gain / (weight - weight[now]).clip(FLOAT_STEP), 0)
        if rates[best := rates.argmax()] <= 0:
            break
        design = design.copy()
        design[variable[best]] = best
        path.append(design)
        if weight[best] > weight[now[best]]:
            rate = float(rates[best])
    offer(np.array(path).T)
    return design, rate / sizes


def exchanges(block: Block, design: Ints, room: Floats) -> Ints:
    """The most promising designs that fit, and differ from this one in one or two variables."""
    q, p = -np.expm1(-block.loss), np.exp(-block.loss)
    _, if_failed, if_works = block.failing_paths(q[design, None], p[design, None])
    now = design[block.variable]
    change = (if_failed - if_works)[block.variable, 0] * (q - q[now])
    more = block.uses - block.uses[:, now]
    distance = np.abs(more).T @ (1 / block.most_uses.clip(TINY))
    # The design's own options are among the nearest, and stand for no change.
    near = distance.argsort(kind="stable")[: len(block) + _NEAREST]
    first, second = (near[at] for at in np.triu_indices(len(near), 1))
    fits = block.variable[first] != block.variable[second]
    for row, spare in zip(more, room - block.uses[:, design].sum(axis=1), strict=True):
        fits &= row[first] + row[second] <= spare
    first, second = first[fits], second[fits]
    best = (change[first] + change[second]).argsort()[:_EXCHANGES]
    designs = design[:, None].repeat(len(best), axis=1)
    for option in (first[best], second[best]):
        designs[block.variable[option], np.arange(len(best))] = option
    return designs


def descend(block: Block, price: Floats, design: Ints) -> Ints:
    """Change one variable at a time for as long as that lowers Q + price. `price` is per option."""
    q, p = -np.expm1(-block.loss), np.exp(-block.loss)
    for _ in range(_STEPS_PER_VARIABLE * len(block)):
        _, if_failed, if_works = block.failing_paths(q[design, None], p[design, None])
        now = design[block.variable]
        change = (if_failed - if_works)[block.variable, 0] * (q - q[now]) + price - price[now]
        if change[best := change.argmin()] >= 0:
            break
        design = design.copy()
        design[block.variable[best]] = best
    return design
