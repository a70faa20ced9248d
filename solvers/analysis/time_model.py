"""A design's reliability at other times than the mission's end, and with worse parts."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
import scipy

from solvers.base.arrays import Floats
from solvers.base.clock import Clock
from solvers.base.errors import ProblemError
from solvers.base.tolerances import FAILED_LOSS
from solvers.documents.parts import Part
from solvers.documents.problem import Scheme
from solvers.evaluation.evaluator import Evaluation, part_counts
from solvers.measures import MISSION
from solvers.measures.mean_mixes import mean_mix_losses
from solvers.measures.mission import mean_mission_losses
from solvers.reliability.lives import hazard_of_reliability, loss_of, unit_hazard, upgraded
from solvers.schemes.ageing_standby import standby_loss
from solvers.schemes.formulas import scheme_loss
from solvers.schemes.mixed_parts import mix_loss, no_units, with_unit

_DEAD = 700.0
_MTTF_TOLERANCE = 1e-8
# After the mission, a convolved R is needed only to this absolute error.
_LATE_ERROR = 1e-9
_FAR_GONE = 30.0


class Lifetime:
    """Works on *entries*: each part of each row of the design, in turn."""

    def __init__(self, evaluation: Evaluation, clock: Clock | None = None) -> None:
        self._clock = clock or Clock()
        self._catalog = catalog = evaluation.catalog
        self._design, self._hours = evaluation.design, catalog.problem.mission_hours or 1.0
        self.entries = [(row, p) for row, a in enumerate(self._design) for p, _ in a.parts]
        rows = [self._design[row] for row, _ in self.entries]
        self._family = np.array([catalog.family_of(a) - a.parts[0][0] for a in rows])
        self._family += [p for _, p in self.entries]
        self._steps = np.array([allocation.steps for allocation in rows])
        self._stated = catalog.worst_hazard[self._family]
        for entry, allocation in enumerate(rows):
            if allocation.reliability is not None:
                self._stated[entry] = hazard_of_reliability(allocation.reliability)
        self._repaired = catalog.measure.repaired(catalog) & ~catalog.mixing
        self._parts = [catalog.members[family][2] for family in self._family]
        self._first = np.cumsum([0] + [len(allocation.parts) for allocation in self._design[:-1]])

    @property
    def is_doubtful(self) -> bool:
        built = [self._design[row].units > 0 for row, _ in self.entries]
        return bool((self._catalog.doubtful[self._family] & built).any())

    def loss_at(self, hours: Floats) -> Floats:
        """The system's -ln R. A part with no life law, or an upgraded one, has r^(t/T)."""
        with np.errstate(over="ignore"):
            hazard = upgraded(self._stated, self._steps)[:, None] * (hours / self._hours)
            for entry, part in enumerate(self._parts):
                if (part.weibull or part.erlang) and not self._steps[entry]:
                    hazard[entry] = _life_hazard(part, hours)
        losses = self._row_losses(hazard, lambda entry: hours, hours / self._hours)
        stated = np.broadcast_to(self._stated[:, None], hazard.shape)
        self._average(losses, hazard, stated, hours / self._hours)
        return self._catalog.structure.loss_by_column(self._design, losses)

    def stressed(self, entries: Floats) -> Floats:
        """Each row's loss for one copy, per column of `entries`: 1 where a rate is doubled."""
        stated = self._stated[:, None]
        return self.losses_with(
            np.where(entries > 0, self._catalog.measure.doubled(stated), stated)
        )

    def drawn(self, draws: Floats) -> Floats:
        """The same with each entry's rate multiplied by its row of `draws`."""
        return self.losses_with(self._catalog.measure.drawn(self._stated[:, None], draws))

    def losses_with(self, stated: Floats) -> Floats:
        """The same with these hazards, before upgrades, in place of the stated ones."""
        steps, whole = np.broadcast_to(self._steps[:, None], stated.shape), np.ones(stated.shape[1])
        hazard = self._catalog.measure.upgraded(stated, steps)
        losses = self._row_losses(
            hazard, lambda entry: _life_hours(self._parts[entry], hazard[entry]), whole
        )
        self._average(losses, hazard, stated, whole)
        return losses

    def _average(self, losses: Floats, hazard: Floats, stated: Floats, span: Floats) -> None:
        """Give the rows with doubtful data their means, which repaired rows have already."""
        catalog, first, columns = self._catalog, self._first, len(span)
        if not catalog.doubtful.any():
            return
        units, family = np.array([float(a.units) for a in self._design]), self._family[first]
        doubtful = np.logical_or.reduceat(catalog.doubtful[self._family], first) & (units > 0)
        mixed = np.array([len(allocation.parts) > 1 for allocation in self._design])
        if len(at := (doubtful & ~mixed & ~self._repaired[family]).nonzero()[0]):
            built = catalog, family[at].repeat(columns), units[at].repeat(columns)
            spans, steps = np.tile(span, len(at)), self._steps[first[at]].repeat(columns)
            if catalog.measure is MISSION:
                found = mean_mission_losses(*built, steps, stated[first[at]].ravel(), spans)
            else:
                found = catalog.measure.repaired_losses(*built, hazard[first[at]].ravel(), spans)
            losses[at] = found.reshape(-1, columns)
        for row in (doubtful & mixed).nonzero()[0].tolist():
            self._clock.check()
            allocation = self._design[row]
            counts, used = part_counts(allocation), [part for part, _ in allocation.parts]
            by_part = np.zeros((len(counts), columns))
            by_part[used] = np.minimum(hazard[first[row] : first[row] + len(used)], _DEAD)
            losses[row] = [
                mean_mix_losses(catalog.measure, catalog, allocation.subsystem, counts, own)[0]
                for own in by_part.T
            ]
        losses[doubtful] = np.minimum(losses[doubtful], 1e6 * _DEAD)

    def _row_losses(
        self, hazard: Floats, hours_of: Callable[[int], Floats], span: Floats
    ) -> Floats:
        catalog, first, columns = self._catalog, self._first, hazard.shape[1]
        uncapped, hazard, family = hazard[first], np.minimum(hazard, _DEAD), self._family[first]
        units = np.array([float(allocation.units) for allocation in self._design])
        losses = scheme_loss(
            catalog.schemes, family.repeat(columns), units.repeat(columns), hazard[first].ravel()
        )
        losses = losses.reshape(-1, columns)
        if len(at := (self._repaired[family] & (units > 0)).nonzero()[0]):
            self._clock.check()
            losses[at] = catalog.measure.repaired_losses(
                catalog,
                family[at].repeat(columns),
                units[at].repeat(columns),
                uncapped[at].ravel(),
                np.tile(span, len(at)),
            ).reshape(-1, columns)
        for row, allocation in enumerate(self._design):
            subsystem, scheme, part = catalog.members[family[row]]
            if len(allocation.parts) > 1:
                working = no_units(subsystem.required, columns)
                for entry, (_, count) in enumerate(allocation.parts, first[row]):
                    for _ in range(count):
                        working = with_unit(working, hazard[entry])
                losses[row] = mix_loss(working)
            elif catalog.aged_standby[family[row]] and allocation.units > 1:
                for column, hours in enumerate(hours_of(first[row]).tolist()):
                    losses[row, column] = self._standby_loss(part, scheme, hours, allocation.units)
        return np.where(units[:, None] > 0, np.minimum(losses, 1e6 * _DEAD), FAILED_LOSS)

    def _standby_loss(self, part: Part, scheme: Scheme, hours: float, units: int) -> float:
        self._clock.check()
        if part.weibull and part.weibull.shape >= 0.5 and hours > self._hours:
            # Some life must last hours / units, so R is at most units times the chance of that.
            if (least := unit_hazard(part, hours / units) - math.log(units)) > _FAR_GONE:
                return least
            return standby_loss(part, scheme, hours, units, _LATE_ERROR)
        return standby_loss(part, scheme, hours, units)

    def mean_time_to_failure(self) -> float | None:
        """The integral of R(t), by the trapezoid rule in log time. None if it has no end."""
        if self.is_doubtful:
            return None
        if self.loss_at(np.zeros(1))[0] >= FAILED_LOSS:
            return 0.0
        try:
            typical = self._time_at_loss(1.0, self._hours)
            # Under a shape of 1, much of the mean lies far out in the tail.
            shape = min((part.weibull.shape for part in self._parts if part.weibull), default=1)
            end = typical and self._time_at_loss(27 + 3 / min(shape, 1), typical)
            if not typical or not end:
                return None
            # With t = typical·exp(u - exp(-u)), the integrand dies off twice exponentially.
            last, mean, count = math.log(end / typical) + 0.6, math.inf, 48
            while count < 8000:
                u, step = np.linspace(-3.2, last, count + 1, retstep=True)
                t = typical * np.exp(u - np.exp(-u))
                alive = t <= end
                density = np.exp(-self.loss_at(t[alive])) * (t * (1 + np.exp(-u)))[alive]
                before, mean, count = mean, float(density.sum() * step), 2 * count
                if abs(mean - before) <= _MTTF_TOLERANCE * mean:
                    break
        except ProblemError:
            return None
        return mean

    def _time_at_loss(self, wanted: float, start: float) -> float | None:
        """A time at which the loss has just passed this."""

        def passed(hours: float) -> bool:
            return bool(self.loss_at(np.array([hours]))[0] >= wanted)

        low = high = start
        while low and passed(low):
            low, high = low / 16, low
        for tried in range(1, 10_000):
            if passed(high):
                break
            low, high = high, high * (1.5 if tried < 12 else 16)
            if high > 1e290:
                return None
        while high > 1.05 * low > 0:
            middle = math.sqrt(low) * math.sqrt(high)
            low, high = (low, middle) if passed(middle) else (middle, high)
        return high


def _life_hazard(part: Part, hours: Floats) -> Floats:
    if part.weibull:
        return (hours / part.weibull.scale_hours) ** part.weibull.shape
    assert part.erlang
    shape, mean = part.erlang.shape, part.erlang.rate * hours
    return loss_of(scipy.special.gammainc(shape, mean), scipy.special.gammaincc(shape, mean))


def _life_hours(part: Part, hazard: Floats) -> Floats:
    """The age at which a unit has this hazard."""
    if part.weibull:
        return part.weibull.scale_hours * hazard ** (1 / part.weibull.shape)
    assert part.erlang
    young = scipy.special.gammaincinv(part.erlang.shape, -np.expm1(-hazard))
    old = scipy.special.gammainccinv(part.erlang.shape, np.exp(-hazard))
    return np.where(hazard < 1, young, old) / part.erlang.rate
