"""Warnings for subsystems that `max_units` or `max_shelf_spares` holds back."""

from __future__ import annotations

import numpy as np

from solvers.base import size_limits
from solvers.base.clock import Clock
from solvers.base.errors import ProblemError
from solvers.base.tolerances import SUM_ERROR
from solvers.documents.locked import lock_of
from solvers.documents.problem import Problem, Subsystem
from solvers.documents.variants import most_shelf_spares
from solvers.evaluation.evaluator import Evaluation
from solvers.evaluation.requirements import Requirements
from solvers.measures import AVAILABILITY
from solvers.methods.optimiser import Optimiser
from solvers.methods.outcome import Outcome
from solvers.options.listing import list_options
from solvers.schemes.kind import next_count
from solvers.validation.search_size import option_faults
from solvers.vocabulary import MEASURES, format_amount, format_probability, join_words

# Up to this size the problem is solved again; beyond it the multipliers decide.
_MOST_SOLVED_AGAIN = 30
_LEAST_SECONDS, _UNNOTICED_SECONDS, _MOST_SECONDS = 0.05, 0.4, 5.0
_SEVERAL = 4
# A smaller share of the objective is not worth a warning.
_LEAST_GAIN = 0.01


def with_max_units(problem: Problem, most: dict[int, int | None]) -> Problem:
    subsystems = [
        subsystem.model_copy(update={"max_units": most[i]}) if i in most else subsystem
        for i, subsystem in enumerate(problem.subsystems)
    ]
    return problem.model_copy(update={"subsystems": subsystems})


def ceiling_warnings(optimiser: Optimiser, outcome: Outcome, clock: Clock) -> list[str]:
    assert outcome.best is not None
    subsystems = optimiser.problem.subsystems
    at_most = {
        a.subsystem for a in outcome.best.design if a.units == subsystems[a.subsystem].max_units
    }
    at_most -= {i for i in at_most if lock_of(subsystems[i])}
    raised = {i: more for i in sorted(at_most) if (more := _next_count(subsystems[i]))}
    if not raised or clock.remaining <= 0:
        return []
    if (
        not optimiser.can_price(optimiser.aim)
        or optimiser.catalog.copies.sum() <= _MOST_SOLVED_AGAIN
    ):
        aside = _aside(clock)
        # Units of another part, or under an overhead, may pay only several at a time.
        further = {i: _next_count(subsystems[i], _SEVERAL) or more for i, more in raised.items()}
        warnings = _by_solving(optimiser, outcome.best, raised, aside)
        if warnings or further == raised:
            return warnings
        return _by_solving(optimiser, outcome.best, further, aside)
    held = _by_price(optimiser, outcome.best, outcome.prices, raised)
    if not held:
        return []
    return [f"{_held_back(optimiser.problem, held)}, and at the margin more units would pay."]


def _next_count(subsystem: Subsystem, step: int = 1) -> int | None:
    allowed = min(map(len, subsystem.unit_factors.values()), default=size_limits.MAX_UNITS)
    types = [scheme.type for scheme in subsystem.schemes]
    return next_count(types, (subsystem.max_units or 0) + step, allowed)


def _held_back(problem: Problem, held: list[int]) -> str:
    names = join_words([problem.subsystems[i].name for i in held])
    most = {problem.subsystems[i].max_units for i in held}
    ceiling = f" of {most.pop()}" if len(most) == 1 else ""
    return f"{names} {'are at their' if len(held) > 1 else 'is at its'} max_units{ceiling}"


def _by_solving(
    optimiser: Optimiser, best: Evaluation, raised: dict[int, int], clock: Clock
) -> list[str]:
    problem, aim = optimiser.problem, optimiser.aim
    try:
        better = Optimiser(with_max_units(problem, dict(raised))).run(aim, clock).best
    except ProblemError:
        return []
    if better is None or better.value(aim) >= best.value(aim) * (1 - _LEAST_GAIN):
        return []
    held = sorted(
        {
            a.subsystem
            for a in better.design
            if a.subsystem in raised and a.units > (problem.subsystems[a.subsystem].max_units or 0)
        }
    )
    if not held:
        return []
    return [f"{_held_back(problem, held)}. {_gain(better, aim)}"]


def _gain(better: Evaluation, aim: Requirements) -> str:
    if aim.minimize:
        amount = better.totals.get(aim.minimize, round(better.value(aim), 2))
        return f"Allowing more would lower {aim.minimize} to {format_amount(amount)}."
    words, failure = MEASURES[aim.measure.key], better.failure_probability
    gloss = f" ({words.gloss(failure)})" if words.gloss(failure) else ""
    figure = format_probability(failure) + gloss
    return f"Allowing more would lower the {words.fails_in_text} to {figure}."


def shelf_warnings(optimiser: Optimiser, best: Evaluation, clock: Clock) -> list[str]:
    """For the subsystems that `max_shelf_spares` holds back."""
    problem, aim = optimiser.problem, optimiser.aim
    most = [most_shelf_spares(subsystem) for subsystem in problem.subsystems]
    full = {
        a.subsystem
        for a in (best.design if aim.measure is AVAILABILITY else ())
        if a.units
        and a.variant == most[a.subsystem]
        and problem.subsystems[a.subsystem].parts[a.parts[0][0]].lead_time_hours
        and not lock_of(problem.subsystems[a.subsystem])
    }
    if not full or clock.remaining <= 0:
        return []
    subsystems = [
        s.model_copy(update={"max_shelf_spares": most[i] + _SEVERAL}) if i in full else s
        for i, s in enumerate(problem.subsystems)
    ]
    roomier = Optimiser(problem.model_copy(update={"subsystems": subsystems}))
    try:
        better = roomier.run(aim, _aside(clock)).best
    except ProblemError:
        return []
    if better is None or better.value(aim) >= best.value(aim) * (1 - _LEAST_GAIN):
        return []
    held = sorted({a.subsystem for a in better.design if a.variant > most[a.subsystem]})
    names = join_words([subsystems[i].name for i in held])
    at_most = f"{names} {'are at their' if len(held) > 1 else 'is at its'} max_shelf_spares"
    return [f"{at_most}. {_gain(better, aim)}"] if held else []


def _aside(clock: Clock) -> Clock:
    """A better design shows long before its proof, so this need not take long."""
    seconds = max(_LEAST_SECONDS, min(3 * clock.elapsed, _UNNOTICED_SECONDS), clock.elapsed / 3)
    return clock.aside(min(seconds, _MOST_SECONDS))


def _by_price(
    optimiser: Optimiser, best: Evaluation, prices: dict[str, float], raised: dict[int, int]
) -> list[int]:
    catalog, aim = optimiser.catalog, optimiser.aim
    most = np.zeros(len(catalog.copies), dtype=np.int64)
    most[list(raised)] = list(raised.values())
    subsystems = catalog.problem.subsystems
    if any(subsystems[i].mixing for i in raised):
        counts = [max(n, s.fewest_units) for n, s in zip(most.tolist(), subsystems, strict=True)]
        if next(option_faults(catalog.problem, counts), None):
            return []
    more = list_options(catalog, np.maximum(most, 1), most, np.zeros(len(most), dtype=bool))
    weights = aim.weights(prices, catalog.resources)[0]
    price_of = dict(zip(catalog.resources, weights[1:].tolist(), strict=True))
    now = np.full(len(most), -np.inf)
    hazard = more.worst_hazard.copy()
    for allocation, loss, uses in zip(best.design, best.losses.tolist(), best.uses, strict=True):
        if (i := allocation.subsystem) in raised and allocation.units == subsystems[i].max_units:
            now[i] = weights[0] * loss + sum(price_of[n] * float(u) for n, u in uses.items())
            if allocation.reliability is not None:
                hazard[more.family == catalog.family_of(allocation)] = -np.log(
                    allocation.reliability
                )
    if catalog.has_ranges:
        more = more.take(plain := (more.mix < 0).nonzero()[0]).between(hazard[plain], hazard[plain])
    priced = more.priced(weights)
    pays = priced < now[more.subsystem] * (1 - SUM_ERROR)
    gains = np.zeros(len(most))
    np.maximum.at(gains, more.subsystem[pays], (now[more.subsystem] - priced)[pays])
    worthwhile = gains @ catalog.copies >= _LEAST_GAIN * best.value(aim)
    return gains.nonzero()[0].tolist() if worthwhile else []
