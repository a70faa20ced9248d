"""What a branch and bound is after. Each goal says what is still worth finding, and keeps finds."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from solvers.base.arrays import Floats, Ints
from solvers.base.tolerances import LOSS_ERROR, UNDERFLOW_ROOM
from solvers.methods.block_search.variables import SPEND
from solvers.methods.incumbent import OverBudget
from solvers.structures.modules import complement_loss

# The limit on the loss where a design need only be able to work.
CAN_WORK = 1e100
# Tangents are taken where the slope is moderate: above this share of the cutoff, and Q under 1.
_LEAST_TANGENT, _HIGHEST_TANGENT = 1e-6, -1e-3


class Goal(ABC):
    """A design is worth finding if its uses are within `room` and its loss within `limit`."""

    # Whether it lists designs, and so wants each only once.
    lists_designs = False
    # A first design need not fail less often than this.
    enough = 0.0
    wants_exchanges = True

    def __init__(self, room: Floats, limit: float) -> None:
        self.room, self.limit = room.copy(), limit
        self.best: Ints | None = None
        self.value = math.inf
        # A last check on a design that would become the best.
        self.accepts: Callable[[Ints], bool] = lambda design: True

    def limits(self, least_uses: Floats) -> Floats:
        """Per node, the greatest loss that is worth finding."""
        return np.full(least_uses.shape[1], self.limit)

    def relaxation(
        self, prices: Floats, limits: Floats, log_failure: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """Per node: prices, rooms and a ceiling that ln Q + prices · (uses - rooms) stays under."""
        return prices, self.room[:, None], -complement_loss(limits.clip(UNDERFLOW_ROOM))

    def lower_bounds(self, bound: Floats, gap: Floats, prices: Floats) -> Floats:
        """What a bound on that sum, `gap` under its ceiling, says of the objective."""
        return np.zeros(len(bound))

    @abstractmethod
    def offer(self, designs: Ints, loss: Floats, uses: Floats) -> None:
        """Each has a column per design. All are within `room`."""


class LeastLoss(Goal):
    """Of designs that floats cannot tell apart, the one that spends least."""

    def __init__(self, room: Floats, gap: float = 0.0) -> None:
        """With a `gap`, only a design that is better by that share is worth finding."""
        super().__init__(room, CAN_WORK)
        self._gap, self.spend, self.close_call = gap, math.inf, False

    def limits(self, least_uses: Floats) -> Floats:
        if not self.close_call or self._gap:
            return super().limits(least_uses)
        # One tie is enough to ask for an exact look. Further ones matter only if they spend less.
        clearly_better = self.value * (1 - 3 * LOSS_ERROR) if self.value else -1.0
        return np.where(least_uses[SPEND] < self.spend, self.limit, clearly_better)

    def lower_bounds(self, bound: Floats, gap: Floats, prices: Floats) -> Floats:
        return complement_loss((-bound).clip(0)).clip(0, CAN_WORK)

    def offer(self, designs: Ints, loss: Floats, uses: Floats) -> None:
        least = float(loss.min())
        if least > min(self.value * (1 + LOSS_ERROR), CAN_WORK):
            return
        level = (loss <= min(least, self.value) * (1 + LOSS_ERROR)).nonzero()[0]
        at = level[uses[SPEND, level].argmin()]
        is_better = least < self.value * (1 - LOSS_ERROR)
        takes_over = is_better or uses[SPEND, at] < self.spend
        if takes_over and not self.accepts(designs[:, at]):
            return
        held = designs[:, at] if is_better else self.best
        assert held is not None
        differs = bool((designs[:, level] != held[:, None]).any())
        self.close_call = differs or (
            self.close_call and least >= self.value * (1 - 5 * LOSS_ERROR)
        )
        if takes_over:
            self.best, self.spend = designs[:, at], float(uses[SPEND, at])
        self.value = min(self.value, least)
        self.limit = self.value * (1 - self._gap if self._gap else 1 + LOSS_ERROR)
        if self._gap and not self.value:
            self.limit = -1.0


class LeastSpend(Goal):
    def __init__(self, room: Floats, limit: float, just_under: Callable[[float], float]) -> None:
        super().__init__(room, limit)
        self._just_under, self.enough = just_under, -math.expm1(-limit)

    def lower_bounds(self, bound: Floats, gap: Floats, prices: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return np.fmax(self.room[SPEND] - gap.clip(0) / prices[SPEND], 0)

    def offer(self, designs: Ints, loss: Floats, uses: Floats) -> None:
        spend = np.where(loss <= self.limit, uses[SPEND], np.inf)
        if spend[at := spend.argmin()] < self.value and self.accepts(designs[:, at]):
            self.best, self.value = designs[:, at], float(spend[at])
            self.room[SPEND] = self._just_under(self.value)


class AllWithin(Goal):
    """Every design within the room and the limit. Raises `OverBudget` past `most` of them."""

    lists_designs, wants_exchanges = True, False

    def __init__(self, room: Floats, limit: float, most: int) -> None:
        super().__init__(room, limit)
        self.found: list[Ints] = []
        self._most = most

    def offer(self, designs: Ints, loss: Floats, uses: Floats) -> None:
        self.found += list(designs.T[loss <= self.limits(uses)])
        if len(self.found) > self._most:
            raise OverBudget


class Priced(AllWithin):
    """Of loss + price, where the one row of uses is a price in terms of loss.

    It lists every design within the cutoff, or with `most` 0 finds the least.
    """

    def __init__(self, cutoff: float, most: int = 0) -> None:
        super().__init__(np.array([cutoff]), cutoff, most)
        self.lists_designs = most > 0

    def limits(self, least_uses: Floats) -> Floats:
        return self.limit * (1 + LOSS_ERROR) - least_uses[0]

    def relaxation(
        self, prices: Floats, limits: Floats, log_failure: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """The loss is convex in ln Q, so it lies above its tangent at any point."""
        touch = np.maximum(
            log_failure, math.log(self.limit * _LEAST_TANGENT + UNDERFLOW_ROOM)
        ).clip(max=_HIGHEST_TANGENT)
        slope = 1 / np.expm1(-touch)
        return 1 / slope[None], self.limit * (1 + LOSS_ERROR) - complement_loss(-touch)[None], touch

    def offer(self, designs: Ints, loss: Floats, uses: Floats) -> None:
        if self.lists_designs:
            return super().offer(designs, loss, uses)
        values = loss + uses[0]
        if values[at := values.argmin()] < self.value:
            self.best, self.value = designs[:, at], float(values[at])
            # Clear of the margin in `limits`, so that ties are not searched.
            self.limit = self.room[0] = min(self.limit, self.value * (1 - 2 * LOSS_ERROR))
        return None
