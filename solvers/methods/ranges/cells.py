"""Reliability ranges cut into cells, each an optimistic option."""

from __future__ import annotations

import numpy as np

from solvers.base import size_limits
from solvers.base.arrays import Flags, Floats, Ints, run_starts
from solvers.base.tolerances import LOSS_ERROR
from solvers.options.listing import Options
from solvers.options.table import LOSS
from solvers.reliability.curves import UNAFFORDABLE

_PIECES = 12
# Nothing lies between two reliabilities of 15 digits that are this close.
_RESOLUTION = 1.5e-15
# A range may end at a hazard of 0, which has no logarithm. Its cuts stop at this share of the top.
_DEEPEST_CUT = 1e-9
# Cuts under this are moved onto reliabilities of 15 digits, which are all that a design can have.
_SMALL_HAZARD = 1e-3


def first_cells(options: Options) -> Options:
    """Each range in pieces, and its top as a point of its own."""
    ranged = options.best_hazard < options.worst_hazard
    tops = options.take(ranged.nonzero()[0])
    tops = tops.between(tops.best_hazard, tops.best_hazard)
    pieces = int(np.clip(size_limits.MAX_OPTIONS // len(options), 2, 2 * _PIECES))
    return split(options, ranged, pieces).joined(tops.take(_affordable(tops)))


def _affordable(cells: Options) -> Ints:
    """Those where no curve has gone to infinity."""
    return np.flatnonzero((cells.uses < UNAFFORDABLE).all(axis=0))


def splittable(cells: Options) -> Flags:
    return cells.worst_hazard - cells.best_hazard > _RESOLUTION + LOSS_ERROR * cells.worst_hazard


def split(cells: Options, which: Flags, pieces: int = _PIECES) -> Options:
    which = which & splittable(cells)
    return cells.take((~which).nonzero()[0]).joined(cut(cells.take(which.nonzero()[0]), pieces)[1])


def cut(cells: Options, pieces: int) -> tuple[Ints, Options]:
    """Cut evenly in the logarithm of the hazard. Gives the cell that each piece is of, and them."""
    best, worst = cells.best_hazard[:, None], cells.worst_hazard[:, None]
    lowest = np.maximum(best, worst * _DEEPEST_CUT)
    edges = lowest * (worst / lowest) ** np.linspace(0, 1, pieces + 1)
    small = np.minimum(edges, _SMALL_HAZARD)
    edges = np.where(edges < _SMALL_HAZARD, -np.log1p(np.round(np.expm1(-small), 15)), edges)
    edges = edges.clip(best, worst)
    edges[:, :1], edges[:, -1:] = best, worst
    low, high = edges[:, :-1].ravel(), edges[:, 1:].ravel()
    parent = np.arange(len(cells)).repeat(pieces)[low < high]
    children = cells.take(parent).between(low[low < high], high[low < high])
    kept = _affordable(children)
    return parent[kept], children.take(kept)


def optimism(cells: Options) -> Floats:
    """How much greater the loss truly is where the cell's uses apply."""
    wide = (cells.best_hazard < cells.worst_hazard).nonzero()[0]
    part = cells.take(wide)
    excess = np.zeros(len(cells))
    excess[wide] = np.maximum(part.loss_at(part.worst_hazard) - part.loss, 0)
    return excess


def configuration(cells: Options) -> Ints:
    """Equal for options that differ only in reliability; within a subsystem, rises with units."""
    kinds = len(cells.catalog.members)
    plain = cells.family * (size_limits.MAX_UPGRADE_STEPS + 1) + cells.steps
    kind = np.where(cells.mix < 0, plain, kinds * (size_limits.MAX_UPGRADE_STEPS + 1) + cells.mix)
    return cells.units << 40 | kind


def sharpened(cells: Options, among: Ints, weights: dict[str, float], tolerance: float) -> Options:
    """Split until, at these prices, no cell of these configurations flatters it by much."""
    chosen = np.isin(configuration(cells), among)
    rest, cells = cells.take((~chosen).nonzero()[0]), cells.take(chosen.nonzero()[0])
    prices = np.array([weights.get(name, 0.0) for name in cells.catalog.resources])
    for _ in range(8):
        cells = cells.take(configuration(cells).argsort(kind="stable"))
        starts = run_starts(configuration(cells))
        priced = weights.get(LOSS, 0.0) * cells.loss + prices @ cells.uses
        true = np.minimum.reduceat(priced + weights.get(LOSS, 0.0) * optimism(cells), starts)
        flatters = priced < true.repeat(np.diff(starts, append=len(cells))) - tolerance
        if not (flatters & splittable(cells)).any():
            break
        cells = split(cells, flatters, 4)
    return rest.joined(cells)
