"""Why a problem is infeasible, and the nearest values that work. Each is backed by a design."""

from __future__ import annotations

import decimal
import math
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import Any

from solvers.advice.unit_caps import with_max_units
from solvers.base.clock import Clock, OutOfTime
from solvers.base.decimals import EXACT, plain_number
from solvers.base.errors import ProblemError
from solvers.documents.goals import is_mission
from solvers.documents.locked import lock_of, locked_names
from solvers.evaluation.evaluator import Evaluation
from solvers.evaluation.requirements import Requirements
from solvers.measures import MISSION, SAFETY
from solvers.methods.optimiser import Optimiser
from solvers.vocabulary import MEASURES, format_amount, format_reliability, join_words

_SECONDS = 15.0
_FEW_MORE = 8
# Ten times the error of a float loss.
_PAST_ROUNDING = Decimal("1.0000000001")
# A smaller failure probability is written as 1 - q, for it has too many nines to count.
_LEAST_SPELLED = Decimal("1e-12")
Limits = dict[str, Decimal]


def explain_conflict(optimiser: Optimiser, clock: Clock) -> tuple[str, dict[str, Any]]:
    """The explanation, and its figures."""
    conflict = _Conflict(optimiser, clock.aside(_SECONDS))
    with suppress(OutOfTime, ProblemError):
        conflict.explain()
    if conflict.sentences and conflict.unproved:
        conflict.sentences.append("These values work, but time ran out: nearer ones may exist.")
    aim = optimiser.aim
    goals = ["the limits"] * bool(aim.limits) + ["the target"] * (aim.target is not None)
    return " ".join(conflict.sentences) or f"No design meets {join_words(goals)}.", conflict.figures


def _rounded(value: Decimal, digits: int, rounding: str = decimal.ROUND_CEILING) -> Decimal:
    return decimal.Context(prec=digits, rounding=rounding).plus(value)


def _spelled(limits: Limits) -> str:
    return join_words([f"{name} {format_amount(limit)}" for name, limit in limits.items()], 12)


class _Conflict:
    def __init__(self, optimiser: Optimiser, clock: Clock) -> None:
        self._optimiser, self._clock = optimiser, clock
        self.sentences: list[str] = []
        self.figures: dict[str, Any] = {}
        self.unproved = False

    def explain(self) -> None:
        aim = self._optimiser.aim
        lean = replace(aim, target=None)
        if aim.target is None or (aim.limits and not self._fits(lean)):
            self._limits_alone(lean)
        else:
            with suppress(ProblemError):
                self._best_reliability(aim)
        if aim.target is not None:
            self._target(aim, aim.target)

    def _best(self, aim: Requirements, optimiser: Optimiser | None = None) -> Evaluation | None:
        optimiser = optimiser or self._optimiser
        outcome = optimiser.run(replace(aim, breaks_ties=False), self._clock)
        status = optimiser.status(outcome, aim)
        if status == "unknown":
            raise OutOfTime
        self.unproved |= status == "feasible"
        return outcome.best

    def _fits(self, aim: Requirements) -> bool:
        return self._best(replace(aim, minimize=next(iter(aim.limits)))) is not None

    def _needed(self, design: Evaluation, name: str) -> Decimal:
        endless = design.catalog.has_ranges or name in design.catalog.derived
        return _rounded(design.totals[name], 6 if endless else 15)

    def _limits_alone(self, aim: Requirements) -> None:
        short = {}
        for name, limit in aim.limits.items():
            leanest = self._best(Requirements({}, name, measure=aim.measure))
            self._clock.check()
            if leanest is not None and leanest.totals[name] > limit:
                short[name] = self._needed(leanest, name)
        if short:
            limits = {name: aim.limits[name] for name in short}
            self.sentences.append(
                f"No design fits {_spelled(limits)}: the least possible is {_spelled(short)}."
            )
            self.figures["limits"] = list(short)
        else:
            for name in list(aim.limits):
                if len(aim.limits) > 1 and not self._fits(aim.without(name)):
                    aim = aim.without(name)
            self.sentences.append(
                f"The limits of {_spelled(aim.limits)} cannot all be met at once."
            )
            self.figures["limits"] = list(aim.limits)
        remedies = [
            limits for limits, _ in self._remedies(replace(self._optimiser.aim, target=None))
        ]
        if self._optimiser.aim.target is None:
            self._record(remedies)
        if remedies and remedies != [short]:
            self.sentences.append(
                f"A design exists with {', or with '.join(map(_spelled, remedies))}."
            )

    def _best_reliability(self, aim: Requirements) -> None:
        best = self._best(aim.most_reliable())
        assert best is not None
        found = Decimal(best.failure_probability)
        # The value shown must itself be a target that works.
        for failure in (
            _rounded(found, 6, decimal.ROUND_HALF_UP),
            _rounded(found * _PAST_ROUNDING, 6),
        ):
            if failure < 1 and best.meets(replace(aim, target=failure)):
                break
        else:
            return
        self.figures["best_failure_probability"] = float(failure)
        within = "within these limits" if aim.limits else "of any design"
        name = "PFD" if aim.measure is SAFETY else aim.measure.figure.lower()
        self.sentences.append(f"The best {name} {within} is {_figure(aim, failure)}.")

    def _target(self, aim: Requirements, target: Decimal) -> None:
        problem, lead = self._optimiser.problem, f"The target of {self._stated(aim, target)}"
        if remedies := self._remedies(aim):
            self._record([limits for limits, _ in remedies])
            self.sentences.append(f"{lead} needs {', or '.join(_spelled(r) for r, _ in remedies)}.")
            return
        free = ((i, s) for i, s in enumerate(problem.subsystems) if not lock_of(s))
        stated = {i: s.max_units for i, s in free if s.max_units}
        a_few_more: dict[int, int | None] = {i: n + _FEW_MORE for i, n in stated.items()}
        # With repair, more units can be worse, so nothing bounds the counts that are not listed.
        if aim.measure is not MISSION:
            if not (remedies := self._with_more_units(aim, a_few_more)):
                self.sentences.append(f"{lead} is out of reach{self._repaired_floor(stated)}.")
                return
        else:
            try:
                remedies = self._with_more_units(aim, dict.fromkeys(stated))
            except ProblemError:
                # Something would grow without end, so a few more units must do to show the way.
                if not (remedies := self._with_more_units(aim, a_few_more)):
                    return
        if not remedies:
            self.sentences.append(
                f"{lead} is out of reach with any number of units{self._floor()}."
            )
            return
        limits, design = remedies[0]
        needed = self._units_needed(replace(aim, limits=aim.limits | limits), design, stated)
        over: dict[int, list[str]] = {}
        for i in needed:
            over.setdefault(stated[i], []).append(problem.subsystems[i].name)
        self._record([limits])
        self.figures["max_units"] = {problem.subsystems[i].name: n for i, n in needed.items()}
        needs = [
            f"more than {n} unit{'s' * (n > 1)} of {join_words(names)}" for n, names in over.items()
        ]
        needs = [_spelled(limits)] * bool(limits) + needs
        self.sentences.append(f"{lead} needs {', and '.join(needs)}.")

    def _stated(self, aim: Requirements, target: Decimal) -> str:
        level = self._optimiser.problem.goal.sil
        return f"SIL {level}" if level else _figure(aim, target)

    def _repaired_floor(self, stated: dict[int, int]) -> str:
        more = f", even with {_FEW_MORE} more units in each subsystem" if stated else ""
        if self._optimiser.aim.measure is SAFETY:
            return f"{more}. Try shorter test intervals, better parts or less common cause"
        return f"{more}. Crews, shelves, switchovers, voters and common cause set a floor"

    def _floor(self) -> str:
        if not self._optimiser.aim.target:
            return ": only parts that never fail could"
        if locked_names(self._optimiser.problem):
            return " in the subsystems that are free"
        if listed := [s.name for s in self._optimiser.problem.subsystems if s.unit_factors]:
            return f" that the unit_factors of {join_words(listed)} list"
        return ": common cause, switches, voters or the schemes' own counts set a floor"

    def _units_needed(
        self, aim: Requirements, design: Evaluation, stated: dict[int, int]
    ) -> dict[int, int]:
        """The design's counts past `max_units`, but for those that the aim can do without."""
        needed: dict[int, int] = {}
        for allocation in design.design:
            if allocation.units > stated.get(i := allocation.subsystem, math.inf):
                needed[i] = max(allocation.units, needed.get(i, 0))
        for spared in list(needed) if 1 < len(needed) <= _FEW_MORE else []:
            others = {i: n for i, n in needed.items() if i != spared}
            with suppress(OutOfTime, ProblemError):
                if self._best(
                    aim, Optimiser(with_max_units(self._optimiser.problem, dict(others)))
                ):
                    needed = others
        return needed

    def _with_more_units(
        self, aim: Requirements, most: dict[int, int | None]
    ) -> list[tuple[Limits, Evaluation]]:
        roomier = Optimiser(with_max_units(self._optimiser.problem, most))
        within = self._best(aim, roomier)
        return [({}, within)] if within else self._remedies(aim, roomier)

    def _record(self, remedies: list[Limits]) -> None:
        self.figures["remedies"] = [{n: plain_number(v) for n, v in r.items()} for r in remedies]

    def _remedies(
        self, aim: Requirements, optimiser: Optimiser | None = None
    ) -> list[tuple[Limits, Evaluation]]:
        """Each limit that mends it alone, at its least; or else several raised together."""
        single = []
        for name in aim.limits:
            if design := self._best(replace(aim.without(name), minimize=name), optimiser):
                single.append(({name: self._needed(design, name)}, design))
        if single or len(aim.limits) < 2:
            return single
        settled: Limits = {}
        for name, limit in aim.limits.items():
            design = self._best(replace(aim, limits=dict(settled), minimize=name), optimiser)
            if design is None:
                return []
            settled[name] = limit if design.totals[name] <= limit else self._needed(design, name)
        assert design is not None
        return [({n: limit for n, limit in settled.items() if limit > aim.limits[n]}, design)]


def _figure(aim: Requirements, failure: Decimal) -> str:
    if is_mission(aim.measure.key):
        return _reliability(failure)
    short = _rounded(failure, 6, decimal.ROUND_HALF_UP)
    figure = f"{float(short):.6g}" if aim.measure is SAFETY else _reliability(short)
    return f"{figure} ({MEASURES[aim.measure.key].gloss(float(failure))})"


def _reliability(failure: Decimal) -> str:
    if failure < _LEAST_SPELLED:
        return (
            format_reliability(float(failure), 15)
            if not failure
            else f"1 - {failure.normalize():.15g}"
        )
    return f"{EXACT.subtract(1, failure).normalize(EXACT):f}"
