"""The efficient designs against one resource: each is the optimum at its own spend."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from typing import Any

from solvers.analysis.summaries import brief_design
from solvers.base.clock import Clock, OutOfTime
from solvers.base.decimals import EXACT, as_written, plain_number
from solvers.base.errors import ProblemError
from solvers.base.tolerances import RANGE_GAP
from solvers.evaluation.evaluator import Evaluation
from solvers.evaluation.requirements import Requirements
from solvers.methods.optimiser import Optimiser
from solvers.vocabulary import format_amount, join_words

# A curve that seems to have up to this many times the sample's points is given whole.
_WHOLE_UP_TO = 10
_MOST_ROWS = 100_000
_LARGEST = Decimal("1e308")
_MOST_POINTS_WITH_RANGES = 30


def frontier(
    optimiser: Optimiser,
    clock: Clock,
    resource: str,
    up_to: float | None,
    within_limits: bool,
    points: int,
    other_limits: dict[str, float] | None = None,
) -> dict[str, Any]:
    aim, ranged = optimiser.aim, optimiser.catalog.has_ranges
    affordable = max(_MOST_ROWS // len(optimiser.problem.subsystems), 8)
    sample = min(points, affordable, _MOST_POINTS_WITH_RANGES if ranged else points)
    others = {name: as_written(n) for name, n in (other_limits or {}).items() if name != resource}
    curve = _Curve(optimiser, clock, resource, others)
    finished, top = False, None
    with suppress(OutOfTime):
        top = curve.begin(None if up_to is None else as_written(up_to), within_limits)
        curve.sample(sample)
        if not ranged:
            curve.fill(min(_WHOLE_UP_TO * points, affordable))
        finished = True
    found = [curve.found[spend] for spend in sorted(curve.found)]
    held_by = None
    if finished and found:
        with suppress(OutOfTime, ProblemError):
            held_by = curve.held_by(found[-1], top)
    complete = finished and not curve.gaps()
    return {
        "resource": resource,
        "limit": plain_number(aim.limits[resource]) if resource in aim.limits else None,
        "up_to": None if top is None else plain_number(top),
        "target_failure_probability": None if aim.target is None else float(aim.target),
        "complete": complete,
        "finished": finished,
        "note": _note(len(found), resource, complete, finished, ranged),
        "held_by": held_by,
        "limits_note": _limits_note(resource, others, held_by, found),
        "points": [point.brief_figures() | {"design": brief_design(point)} for point in found],
    }


def _note(count: int, resource: str, complete: bool, finished: bool, ranged: bool) -> str:
    proof = "optimal to 0.01%" if ranged else "optimal"
    if not finished:
        return f"Time ran out after {count:,} points. Each is proved {proof} for its {resource}."
    if not count:
        return "No design fits the limits."
    if complete:
        return (
            "This is the only efficient design."
            if count == 1
            else f"These are all {count:,} efficient designs."
        )
    return (
        f"The curve has too many points to list. This is a sample of {count:,}, evenly spread "
        f"in {resource}; each is proved {proof} for its {resource}."
    )


def _limits_note(
    resource: str, others: dict[str, Decimal], held_by: list[str] | None, found: list[Evaluation]
) -> str:
    sentences = []
    if others:
        limits = join_words([f"{name} {format_amount(n)}" for name, n in others.items()])
        sentences.append(f"This curve allows {limits}, in place of the problem's own.")
    if held_by is not None and found[-1].loss > 0:
        cause = "the unit counts and parts that are allowed hold"
        if held_by:
            several = len(held_by) > 1
            cause = f"the limit{'s' * several} on {join_words(held_by)} hold{'s' * (not several)}"
        spend = format_amount(float(f"{found[-1].totals[resource]:.8g}"))
        sentences.append(f"Past {resource} {spend} the curve is flat: {cause} it.")
    return " ".join(sentences)


class _Curve:
    def __init__(
        self,
        optimiser: Optimiser,
        clock: Clock,
        resource: str,
        other_limits: dict[str, Decimal] | None = None,
    ) -> None:
        self._optimiser, self._clock, self._resource = optimiser, clock, resource
        self._aim = replace(optimiser.aim.most_reliable().without(resource), tie=resource)
        self._aim = replace(self._aim, limits=self._aim.limits | (other_limits or {}))
        self.found: dict[Decimal, Evaluation] = {}
        # Spends whose next cheaper efficient design is known.
        self._followed: set[Decimal] = set()
        self._unspent: list[Decimal] = []

    def _solve(self, aim: Requirements) -> Evaluation | None:
        self._clock.report(f"Tracing the curve: {len(self.found):,} points", repeated=True)
        self._clock.check()
        outcome = self._optimiser.run(aim, self._clock.aside())
        if self._optimiser.status(outcome, aim) not in ("optimal", "infeasible"):
            raise OutOfTime
        return outcome.best

    def _at(self, limit: Decimal | None) -> Decimal | None:
        """Add the best design within this much, and give its spend."""
        best = self._solve(self._aim if limit is None else self._aim.limited(self._resource, limit))
        if best is None:
            return None
        spend = best.totals[self._resource]
        self.found.setdefault(spend, best)
        return spend

    def begin(self, top: Decimal | None, within_limits: bool) -> Decimal | None:
        """Find the two ends, and the design at the problem's own limit. Gives the top."""
        aim, resource = self._optimiser.aim, self._resource
        limit = aim.limits.get(resource)
        if limit is not None and (top is None or within_limits):
            top = (
                min(limit, limit if top is None else top)
                if within_limits
                else min(2 * limit, _LARGEST)
            )
        if top is None and not within_limits and aim.minimize:
            top = self._twice_the_optimum()
        try:
            spend = self._at(top)
        except ProblemError:
            # Nothing ends this curve, so it is cut.
            if top is not None or (top := self._twice_the_optimum()) is None:
                raise
            spend = self._at(top)
        if spend is not None:
            within = self._aim.limited(resource, spend)
            leanest = self._solve(replace(within, minimize=resource, breaks_ties=False))
            assert leanest is not None
            self._at(leanest.totals[resource])
            if limit is not None and limit < spend:
                self._at(limit)
        return top

    def held_by(self, last: Evaluation, top: Decimal | None) -> list[str] | None:
        """The other limits that keep more of the resource from helping. None if more would help."""

        def gains(aim: Requirements) -> bool:
            try:
                best = self._solve(replace(aim, breaks_ties=False))
            except ProblemError:
                return True  # Nothing bounds the spares any more.
            return best is not None and best.loss < last.loss * (1 - RANGE_GAP)

        if top is not None and gains(self._aim):
            return None
        limits = list(self._aim.limits)
        alone = [name for name in limits if gains(self._aim.without(name))]
        return alone or (limits if len(limits) > 1 and gains(self._aim.without(*limits)) else [])

    def _twice_the_optimum(self) -> Decimal | None:
        best = self._solve(self._optimiser.aim)
        return None if best is None else 2 * best.totals[self._resource]

    def _under(self, spend: Decimal) -> Decimal:
        decimals = self._optimiser.catalog.decimals[self._resource]
        step = spend.scaleb(-10) if decimals is None else Decimal(1).scaleb(-decimals)
        return max(EXACT.subtract(spend, step), min(self.found))

    def sample(self, count: int) -> None:
        if len(self.found) < 2:
            return
        lowest, spend = min(self.found), max(self.found)
        spacing = (spend - lowest) / (count - 1)
        for index in range(count - 2, 0, -1):
            if spend <= lowest:
                break
            limit = lowest + index * spacing
            if limit >= self._under(spend) and not self._optimiser.catalog.has_ranges:
                limit = self._under(spend)
                self._followed.add(spend)
            spend = self._at(limit) or lowest
            self._unspent.append(limit - spend)

    def gaps(self) -> list[tuple[Decimal, Decimal]]:
        """Neighbours that may have other efficient designs between them."""
        pairs = pairwise(sorted(self.found))
        return [(a, b) for a, b in pairs if b not in self._followed and self._under(b) > a]

    def fill(self, most: int) -> None:
        """Walk every gap, unless what the sample left unspent shows too many points."""
        gaps = self.gaps()
        if gaps and len(self._unspent) > 20:
            typical = sorted(self._unspent)[len(self._unspent) // 2]
            finest = gaps[-1][1] - self._under(gaps[-1][1])
            if sum(b - a for a, b in gaps) > 2 * most * (typical + finest):
                return
        while gaps and len(self.found) < most:
            for _, spend in gaps[: most - len(self.found)]:
                self._at(self._under(spend))
                self._followed.add(spend)
            gaps = self.gaps()
