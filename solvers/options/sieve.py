"""Which mixes are worth listing at given prices, told without listing them."""

from __future__ import annotations

import numpy as np

from solvers.base.arrays import Flags, Floats, Ints
from solvers.base.tolerances import HUGE, SUM_ERROR, TINY, UNDERFLOW_ROOM
from solvers.evaluation.candidates import Catalog


class TooManyMixes(Exception):
    """More pass a sieve than may be listed."""


class Sieve:
    """Passes the mixes whose priced value is at most their subsystem's ceiling.

    `weights` are those of the loss and of each resource. A mix grows by its last part or a later
    one, so each family holds the best that any of those offers.
    """

    def __init__(self, catalog: Catalog, weights: Floats, ceilings: Floats) -> None:
        self._weights = weights
        self._ceiling = (ceilings * (1 + SUM_ERROR) + UNDERFLOW_ROOM)[catalog.subsystem]
        price, hazard = weights[1:] @ catalog.unit_use, catalog.worst_hazard
        with np.errstate(divide="ignore", over="ignore"):
            # -ln q of one unit, which adds up over units that all fail.
            depth = -np.where(hazard < 1, np.log(-np.expm1(-hazard)), np.log1p(-np.exp(-hazard)))
            best = np.array([price, (price / depth.clip(TINY)).clip(TINY, HUGE), -depth])
        for family in np.flatnonzero(catalog.mixing[:-1] & (np.diff(catalog.subsystem) == 0))[::-1]:
            best[:, family] = best[:, family : family + 2].min(axis=1)
        self._least_price, self._price_of_depth, self._most_depth = best[0], best[1], -best[2]

    @classmethod
    def against_mixes(cls, catalog: Catalog, sieved: Flags) -> Sieve:
        """Leaves these subsystems only their parts one at a time."""
        return cls(catalog, np.zeros(len(catalog.resources) + 1), np.where(sieved, -np.inf, np.inf))

    def passes(self, family: Ints, loss: Floats, used: Floats) -> Flags:
        return self._weights[0] * loss + self._weights[1:] @ used <= self._ceiling[family]

    def may_grow_to_pass(
        self, family: Ints, failure: Floats, used: Floats, short: int, room: Floats
    ) -> Flags:
        """Whether these mixes could pass, as they are or with up to `room` more units.

        A mix fails at least when it fails now and every further unit fails too, not counting the
        `short` units that bring it to one under the required number. So a depth of x costs at
        least x times its best price, and leaves a loss of at least failure · exp(-x).
        """
        at_stake, rate = self._weights[0] * failure, self._price_of_depth[family]
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            deepest = np.where(room > short, (room - short) * self._most_depth[family], 0)
            depth = np.fmin(np.maximum(np.log(at_stake) - np.log(rate), 0), deepest)
        least = self._weights[1:] @ used + short * self._least_price[family]
        return least + at_stake * np.exp(-depth) + rate * depth <= self._ceiling[family]
