"""Availability: the system is up at a random moment, in the long run. The loss is -ln A.

A unit's hazard is the loss of a lone unit with spares at hand, ln(1 + λ·mttr). Mixes of parts then
combine as they do in a mission.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import numpy as np

from solvers.base.arrays import Flags, Floats, Ints
from solvers.base.tolerances import HUGE
from solvers.documents.allocation import Allocation, Design
from solvers.documents.goals import HOURS_PER_YEAR, MINUTES_PER_YEAR
from solvers.documents.parts import Part
from solvers.documents.problem import Problem
from solvers.documents.variants import Variant
from solvers.measures.families import Families
from solvers.measures.mean_mixes import drawn_hazards, precise_mean_mix_loss
from solvers.measures.means import integrand_of, precise_draws_of
from solvers.measures.measure import Figures, Measure
from solvers.measures.remembering import remembered_if_doubtful
from solvers.measures.steady_state import (
    DOWNTIME_CAUSES,
    SteadyState,
    precise_steady_state,
    precise_steady_states,
    steady_states,
)
from solvers.reliability.doubts import doubt_of
from solvers.reliability.lives import LEAST_LOSS
from solvers.reliability.loads import precise_load, unit_load
from solvers.reliability.precise import Context, Number
from solvers.reliability.quadrature import means
from solvers.schemes.mixed_parts import no_units, precise_mix_loss, with_unit

# At a far draw. A unit with this load is down for good, and a greater one could overflow a chain.
_GREATEST_LOAD = 1e40


class Availability(Measure):
    key, figure, loss_name = "availability", "Availability", "-ln A"

    def hazards(self, problem: Problem, part: Part, variant: Variant) -> tuple[float, float]:
        return (hazard := math.log1p(unit_load(part))), hazard

    def upgraded(self, hazard: Floats, steps: Ints) -> Floats:
        return np.where(steps == 0, hazard, np.log1p(np.ldexp(np.expm1(hazard), -steps)))

    def drawn(self, hazard: Floats, draw: Floats | float) -> Floats:
        return np.log1p(draw * np.expm1(hazard))

    def scale_of(self, hazard: Floats) -> Floats:
        return np.expm1(hazard)

    def repaired(self, families: Families) -> Flags:
        return np.ones(len(families.members), dtype=bool)

    def repaired_losses(
        self, families: Families, family: Ints, units: Floats, hazard: Floats, span: Floats
    ) -> Floats:
        state = _steady_states(families, family, units, hazard)
        with np.errstate(divide="ignore", over="ignore"):
            return np.log1p(state.lost / state.up)

    def losses(
        self, families: Families, family: Ints, units: Floats, steps: Ints, hazard: Floats
    ) -> Floats:
        now = self.upgraded(hazard, steps)
        loss = self.repaired_losses(families, family, units, now, np.ones_like(now))
        self.redo_underflows(loss, families, family, units, steps, hazard)
        return np.where(hazard > 0, np.maximum(loss, LEAST_LOSS), 0.0)

    @remembered_if_doubtful
    def precise_loss(self, ctx: Context, problem: Problem, allocation: Allocation) -> Number:
        subsystem = problem.subsystems[allocation.subsystem]
        if len(allocation.parts) > 1:
            loads = [(p, n, precise_load(ctx, subsystem.parts[p])) for p, n in allocation.parts]
            if any(subsystem.parts[p].states_doubt for p, _ in allocation.parts):
                return precise_mean_mix_loss(ctx, subsystem, loads, lambda load: 1 / (1 + load))
            mix = [(1 / (1 + load), n) for _, n, load in loads]
            return precise_mix_loss(ctx, subsystem.required, mix)
        state = self._precise_state(ctx, problem, allocation)
        return ctx.log1p(state.lost / state.up)

    def comparable_loss(
        self, ctx: Context, problem: Problem, allocation: Allocation, digits: int
    ) -> Number:
        """Spares may leave too little time down to show, yet a target at the floor is missed."""
        if not allocation.units or len(allocation.parts) > 1:
            return super().comparable_loss(ctx, problem, allocation, digits)
        state = self._precise_state(ctx, problem, allocation)
        loss, floor = ctx.log1p(state.lost / state.up), ctx.log1p(state.stopped / state.up)
        is_ever_down = state.waiting + state.repair > 0
        return max(loss, self.just_over(ctx, floor, digits)) if is_ever_down else loss

    @remembered_if_doubtful
    def _precise_state(self, ctx: Context, problem: Problem, allocation: Allocation) -> SteadyState:
        subsystem = problem.subsystems[allocation.subsystem]
        scheme, part = subsystem.schemes[allocation.scheme], subsystem.parts[allocation.parts[0][0]]
        load = ctx.ldexp(precise_load(ctx, part), -allocation.steps)
        if not (load and any(doubt_of(part))):
            return precise_steady_state(ctx, problem, allocation, load)
        member = subsystem, scheme, part
        draws = precise_draws_of(ctx, member, allocation.units, load, allocation.variant)
        loads = [min(load * draw, _GREATEST_LOAD) for draw, _ in draws]
        if part.lead_time_hours:
            # A shelf's chain at every draw would take many seconds. It only adds and multiplies, so
            # floats keep their digits, and equal chains still give equal numbers.
            from mpmath import fp

            state = precise_steady_states(fp, problem, allocation, list(map(float, loads)))
        else:
            state = precise_steady_states(ctx, problem, allocation, loads)
        weights = np.array([weight for _, weight in draws]) / (state.up + state.lost)
        return SteadyState(*(ctx.fdot(field, weights) for field in state))

    def derived_uses(
        self, families: Families, family: Ints, units: Floats, hazard: Floats
    ) -> Floats:
        prices = [(part.yearly_cost or 0, part.repair_cost or 0) for _, _, part in families.members]
        yearly, per_repair = np.array(prices, dtype=float).T[:, family]
        repairs = np.zeros(len(family))
        if len(at := ((per_repair > 0) & ~families.mixing[family]).nonzero()[0]):
            state = _steady_states(families, family[at], units[at], hazard[at])
            repairs[at] = state.repairs / (state.up + state.lost)
        for i in ((per_repair > 0) & families.mixing[family]).nonzero()[0]:
            drawn, weight = drawn_hazards(self, families, family[i], 1, hazard[i])
            repairs[i] = units[i] * (_lone_repairs(families, family[i], drawn) @ weight)
        return np.array([yearly * units + per_repair * HOURS_PER_YEAR * repairs])

    def figures(self, loss: float) -> Figures:
        down = self.failure_of(loss)
        return super().figures(loss) | {
            "availability": self.works_of(loss),
            "unavailability": down,
            "downtime_minutes_per_year": MINUTES_PER_YEAR * down,
        }

    def design_figures(
        self, families: Families, design: Design, loss: float, birnbaum: Callable[[], Floats]
    ) -> Figures:
        state, copies = self._rows(families, design), [a.repeat for a in design]
        per_hour = float(state.outages / (state.up + state.lost) * birnbaum() @ copies)

        def hours(share: float) -> float | None:
            return min(share / per_hour, HUGE) if per_hour else None

        return {
            "outages_per_year": HOURS_PER_YEAR * per_hour,
            "mtbf_hours": hours(self.works_of(loss)),
            "mean_outage_hours": hours(self.failure_of(loss)),
        }

    def downtime_shares(self, families: Families, design: Design) -> dict[str, Floats]:
        """By cause, its share of each row's own downtime."""
        state = self._rows(families, design)
        lost = np.where(state.lost > 0, state.lost, 1)
        return {cause: getattr(state, cause) / lost for cause in DOWNTIME_CAUSES}

    def _rows(self, families: Families, design: Design) -> SteadyState:
        family = np.array([families.family_of(a) for a in design])
        units = np.array([float(a.units) for a in design])
        hazard = self.upgraded(families.worst_hazard[family], np.array([a.steps for a in design]))
        chained = np.array([bool(a.units) and len(a.parts) == 1 for a in design])
        rows = np.zeros((len(SteadyState._fields), len(design)))
        rows[0] = 1
        if chained.any():
            rows[:, chained] = _steady_states(
                families, family[chained], units[chained], hazard[chained]
            )
        for row, allocation in enumerate(design):
            if len(allocation.parts) > 1:
                rows[:, row] = _mixed_state(families, allocation)
        return SteadyState(*rows)

    def assumptions(self, problem: Problem) -> Iterator[str]:
        subsystems = problem.subsystems
        parts = [part for subsystem in subsystems for part in subsystem.parts]
        yield (
            "The figures are long-run averages, with exponential repair times. One year may be far "
            "worse than the mean."
        )
        yield (
            "Every failure is found at once, in idle units too, and planned maintenance takes no "
            "time. Both flatter a design."
        )
        yield (
            "Each copy of a subsystem has its own crews and shelf, and goes on failing while "
            "others are down. That flatters a site whose subsystems share a crew."
        )
        if not all(subsystem.repair_crews for subsystem in subsystems):
            yield "Without repair crews stated, all failed units are repaired at the same time."
        if any(subsystem.common_cause for subsystem in subsystems):
            yield "A common cause stops its subsystem for one repair time, and takes no spare."
        else:
            yield "No common cause is modelled, which flatters any design with spares."
        yield "A switchover always works and takes no time, unless its scheme says otherwise."
        if any(part.lead_time_hours for part in parts):
            yield "Each failure orders one spare. Orders arrive independently; spares do not age."
        if not all(part.lead_time_hours for part in parts):
            yield "A part without a lead time always has a spare at hand."
        if any(part.weibull or part.erlang for part in parts):
            yield "A part that wears out fails once per mean life, and is repaired as new."
        if any(part.upgrade and part.upgrade.max_steps for part in parts):
            yield "Each upgrade step halves a unit's failure rate, and raises only its cost."
        yield from self.life_cycle_assumptions(problem)
        yield from self.data_assumptions(problem)


AVAILABILITY = Availability()


def _steady_states(families: Families, family: Ints, units: Floats, hazard: Floats) -> SteadyState:
    """With doubtful data, each field is the mean of its share of all time."""
    load, doubtful = np.expm1(hazard), families.doubtful[family]
    if not doubtful.any():
        return steady_states(families, family, units, load)
    found = np.empty((len(SteadyState._fields), len(family)))
    if (sure := ~doubtful).any():
        found[:, sure] = steady_states(families, family[sure], units[sure], load[sure])
    # Options with one count make one batch.
    at = doubtful.nonzero()[0][units[doubtful].argsort(kind="stable")]
    family, units, load = family[at], units[at], load[at]

    def shares(which: Ints, draw: Floats) -> Floats:
        drawn = np.minimum(load[which] * draw, _GREATEST_LOAD)
        state = steady_states(families, family[which], units[which], drawn)
        return np.array(state) / (state.up + state.lost)

    found[:, at] = means(integrand_of(families, family, units, load, repaired=True), shares)
    return SteadyState(*found)


def _lone_repairs(families: Families, family: int, hazard: Floats) -> Floats:
    """Per hour: the share of time that it is down, over the length of one repair."""
    return -np.expm1(-hazard) / (families.members[family][2].mttr_hours or 1)


def _mixed_state(families: Families, allocation: Allocation) -> tuple[float, ...]:
    """Unlike units fail and are repaired each on its own."""
    required = families.problem.subsystems[allocation.subsystem].required
    first = int(families.first_family[allocation.subsystem])

    def working(mended: int | None) -> Floats:
        """The chances; or with one unit of a part set aside, the rates of that unit's repairs."""
        chances = no_units(required, 1)
        for part, count in allocation.parts:
            stated = families.worst_hazard[first + part]
            hazard, weight = drawn_hazards(AVAILABILITY, families, first + part, count, stated)
            chances = chances.repeat(len(hazard), axis=1)
            for _ in range(count - (part == mended)):
                chances = with_unit(chances, hazard)
            if part == mended:
                weight = weight * _lone_repairs(families, first + part, hazard)
            chances = chances @ weight[:, None]
        return chances[:, 0]

    outages = sum(count * working(part)[-2] for part, count in allocation.parts)
    chances = working(None)
    return chances[-1], 0, chances[:-1].sum(), 0, 0, 0, outages, 0
