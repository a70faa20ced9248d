"""A low-demand safety function, by the simplified formulas of IEC 61508-6:2010, annex B.

The loss is the probability of failure on demand (PFD) itself. A unit's hazard is the PFD of 1oo1.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from decimal import Decimal

import numpy as np

from solvers.base.arrays import Flags, Floats, Ints
from solvers.base.clock import checkpoint
from solvers.base.decimals import complement
from solvers.base.tolerances import HUGE, LOSS_ERROR
from solvers.documents.allocation import Allocation, Design
from solvers.documents.goals import HOURS_PER_YEAR
from solvers.documents.parts import HOURS_PER_RATE_UNIT, Part
from solvers.documents.problem import Problem, Subsystem
from solvers.documents.variants import Variant, variants_of
from solvers.measures.families import Families
from solvers.measures.measure import Figures, Measure
from solvers.reliability import precise
from solvers.reliability.curves import UNAFFORDABLE
from solvers.reliability.lives import LEAST_LOSS
from solvers.reliability.precise import Context, Number, number

_FIT_HOURS = HOURS_PER_RATE_UNIT["fit"]
_LEVELS = range(1, 5)


def effective_interval(
    problem: Problem, part: Part, variant: Variant, read: Callable[..., Number] = float
) -> Number:
    """What a test does not find stays until the end of the mission."""
    interval = read(variant.test_interval_hours)
    if part.test_coverage is None:
        return interval
    missed = read(complement(part.test_coverage))
    return read(part.test_coverage) * interval + missed * read(problem.mission_hours or 0)


def _pfd(
    problem: Problem,
    subsystem: Subsystem | None,
    part: Part,
    variant: Variant,
    units: int,
    read: Callable[..., Number] = float,
    scale: float = 1.0,
) -> Number:
    """`read` turns each stated value into a float or a precise number. `scale` is on the rates."""
    hidden, found = (read(fit or 0) * scale / _FIT_HOURS for fit in (part.fit_du, part.fit_dd))
    if not hidden + found:
        return hidden
    repair, interval = read(part.mttr_hours), effective_interval(problem, part, variant, read)
    exposed = interval * hidden / (hidden + found)
    if subsystem is None or units == (required := variant.required(subsystem)):
        return units * (hidden + found) * (repair + exposed / 2)
    beta, stated = read(subsystem.common_cause), subsystem.common_cause_detected
    beta_found = beta / 2 if stated is None else read(stated)
    own, all_fail = (1 - beta) * hidden + (1 - beta_found) * found, 1
    for i in range(1, units - required + 2):
        all_fail *= (units - i + 1) * own * (repair + exposed / (i + 1))
    return all_fail + beta * hidden * (interval / 2 + repair) + beta_found * found * repair


def _trips_per_hour(subsystem: Subsystem, part: Part, required: int, units: int) -> float:
    safe, repair = (part.fit_safe or 0) / _FIT_HOURS, part.mttr_hours or 0
    together = units * safe
    for i in range(1, required):
        together *= (units - i) * safe * repair / i
    return together + (subsystem.common_cause * safe if required > 1 else 0)


class Safety(Measure):
    key, figure, loss_name = "pfd", "Risk reduction", "PFD"

    def hazards(self, problem: Problem, part: Part, variant: Variant) -> tuple[float, float]:
        return (lone := _pfd(problem, None, part, variant, 1)), lone

    def repaired(self, families: Families) -> Flags:
        return np.ones(len(families.members), dtype=bool)

    def repaired_losses(
        self, families: Families, family: Ints, units: Floats, hazard: Floats, span: Floats
    ) -> Floats:
        stated, losses = families.worst_hazard[family], []
        scales = np.divide(hazard, stated, out=np.ones_like(hazard), where=stated > 0)
        for f, count, scale in zip(family.tolist(), units.tolist(), scales.tolist(), strict=True):
            checkpoint()
            subsystem, _, part = families.members[f]
            variant = families.variants[f]
            losses.append(
                _pfd(families.problem, subsystem, part, variant, int(count), float, scale)
            )
        return np.array(losses)

    def losses(
        self, families: Families, family: Ints, units: Floats, steps: Ints, hazard: Floats
    ) -> Floats:
        loss = self.repaired_losses(families, family, units, hazard, np.ones_like(hazard))
        return np.where(hazard > 0, loss.clip(LEAST_LOSS, UNAFFORDABLE), 0.0)

    def precise_loss(self, ctx: Context, problem: Problem, allocation: Allocation) -> Number:
        subsystem = problem.subsystems[allocation.subsystem]
        part = subsystem.parts[allocation.parts[0][0]]
        variant = variants_of(subsystem, self.key)[allocation.variant]
        return _pfd(problem, subsystem, part, variant, allocation.units, lambda v: number(ctx, v))

    def derived_uses(
        self, families: Families, family: Ints, units: Floats, hazard: Floats
    ) -> Floats:
        rows = []
        for f, count in zip(family.tolist(), units.astype(int).tolist(), strict=True):
            (subsystem, _, part), variant = families.members[f], families.variants[f]
            tests = HOURS_PER_YEAR / (variant.test_interval_hours or math.inf)
            running = count * ((part.yearly_cost or 0) + (part.test_cost or 0) * tests)
            trips = _trips_per_hour(subsystem, part, variant.required(subsystem), count)
            rows.append((running, HOURS_PER_YEAR * trips))
        return np.array(rows, dtype=float).reshape(-1, 2).T

    def failure_of(self, loss: float) -> float:
        return min(loss, 1.0)

    def failures_of(self, losses: Floats) -> Floats:
        return np.minimum(losses, 1.0)

    def works_of(self, loss: float) -> float:
        return max(1 - loss, 0.0)

    def works_of_each(self, losses: Floats) -> Floats:
        return np.maximum(1 - losses, 0.0)

    def allowed_loss(self, failure_probability: Decimal) -> float:
        return float(failure_probability)

    def precise_allowed_loss(self, ctx: Context, failure_probability: Decimal) -> Number:
        return number(ctx, failure_probability)

    def figures(self, loss: float) -> Figures:
        pfd = self.failure_of(loss)
        reduction = min(1 / pfd, HUGE) if pfd else None
        return super().figures(loss) | {"pfd": pfd, "risk_reduction": reduction}

    def design_figures(
        self, families: Families, design: Design, loss: float, birnbaum: Callable[[], Floats]
    ) -> Figures:
        if not any(math.isclose(loss, 10.0**-level, rel_tol=LOSS_ERROR) for level in _LEVELS):
            return {"sil": sum(loss < 10.0**-level for level in _LEVELS)}
        ctx = precise.context(80)
        exact = ctx.fsum(a.repeat * self.precise_loss(ctx, families.problem, a) for a in design)
        return {"sil": sum(exact * 10**level < 1 - ctx.mpf("1e-40") for level in _LEVELS)}

    def assumptions(self, problem: Problem) -> Iterator[str]:
        yield (
            "Demands are rare. The PFD is the mean over time, by the simplified formulas of "
            "IEC 61508-6:2010, annex B, and the subsystems' PFDs add up."
        )
        yield (
            "The PFD alone does not establish a SIL: hardware fault tolerance and systematic "
            "capability must be shown as well."
        )
        yield (
            "A subsystem's units are alike, and are tested together. A test takes no time and "
            "brings no fault in, which flatters a design."
        )
        parts = [part for subsystem in problem.subsystems for part in subsystem.parts]
        if any(part.test_coverage in (None, 1) for part in parts):
            yield "A test finds every fault unless a coverage is stated, which flatters a design."
        if not all(subsystem.common_cause for subsystem in problem.subsystems):
            yield "Without a common cause (β), units fail independently, which flatters voting."
        yield "Safe failures trip the plant when they win the vote. Detected failures do not."
        yield from self.life_cycle_assumptions(problem)
        yield "The parts' figures are taken as stated. No uncertainty in them is modelled."


SAFETY = Safety()
