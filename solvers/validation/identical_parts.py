"""Whether a problem is a series of identical components."""

from __future__ import annotations

import math
from collections import Counter
from fractions import Fraction

from solvers.base.decimals import as_written, complement
from solvers.base.errors import printable
from solvers.documents.parts import Component, Part
from solvers.documents.problem import Problem, Subsystem
from solvers.reliability.doubts import doubt_of
from solvers.reliability.lives import stated_rate
from solvers.schemes.active import ACTIVE
from solvers.structures import SERIES, structure_of

# Past this size, the exact product of an assembly's reliabilities is not formed.
_MOST_EXACT_BITS = 100_000


def unlike_subsystem(problem: Problem) -> str | None:
    """The first condition on the subsystems that fails, as the end of a sentence."""
    if problem.measure_key != "reliability":
        return "its formulas are for a mission without repair"
    if structure_of(problem) is not SERIES:
        return "the system is not a series"
    first = problem.subsystems[0]
    expected = None
    for subsystem in problem.subsystems:
        name = f'"{printable(subsystem.name)}"'
        if feature := _unlike_feature(subsystem):
            return f"{name} {feature}"
        law = failure_law(subsystem.parts[0])
        expected = law if expected is None else expected
        if law != expected:
            return f'the units of {name} and "{printable(first.name)}" differ in reliability'
    return None


def _unlike_feature(subsystem: Subsystem) -> str | None:
    part, scheme = subsystem.parts[0], subsystem.schemes[0]
    features = {
        "has more than one candidate part": len(subsystem.parts) > 1,
        "has a scheme other than active": len(subsystem.schemes) > 1 or scheme.type != ACTIVE.key,
        "requires more than one working unit": subsystem.required > 1,
        "has a reliability range": part.range,
        "has doubtful data": any(doubt_of(part)),
        "has upgrade steps": part.upgrade and part.upgrade.max_steps,
        "has common-cause failures": subsystem.common_cause,
        "has a scheme overhead": any(scheme.uses.values()),
        "has unit_factors": subsystem.unit_factors,
        "must be built like another": subsystem.same_as,
    }
    return next((feature for feature, present in features.items() if present), None)


def failure_law(part: Part | Component) -> Fraction | tuple[object, ...]:
    """Equal for parts of exactly one reliability: the failure probability, if it is rational."""
    if isinstance(part, Part) and part.components:
        return _assembly_law(part)
    if isinstance(part.reliability, int | float):
        return Fraction(complement(part.reliability))
    if part.failure_probability is not None:
        return _exact(part.failure_probability)
    if isinstance(part, Part) and part.weibull:
        if part.weibull.shape != 1:
            return "weibull", part.weibull.shape, part.weibull.scale_hours
        rate = 1 / _exact(part.weibull.scale_hours)
    elif isinstance(part, Part) and part.erlang:
        if part.erlang.shape != 1:
            return "erlang", part.erlang.shape, part.erlang.rate
        rate = _exact(part.erlang.rate)
    elif part.mtbf_hours is not None:
        rate = 1 / _exact(part.mtbf_hours)
    else:
        rate = _exact(stated_rate(part)[0]) / _exact(stated_rate(part)[1])
    if part.duty_cycle is not None:
        duty = _exact(part.duty_cycle)
        rate *= duty + (1 - duty) * _exact(part.dormant_factor or 0)
    return ("rate", rate) if rate else Fraction(0)


def _assembly_law(part: Part) -> Fraction | tuple[object, ...]:
    rate, chances = Fraction(0), Counter[Fraction]()
    for leaf in part.leaves:
        law = failure_law(leaf.component)
        if isinstance(law, tuple):
            assert isinstance(law[1], Fraction)
            rate += leaf.pieces * law[1]
        elif law:
            chances[law] += leaf.pieces
    if not chances:
        return ("rate", rate) if rate else Fraction(0)
    digits = sum(pieces * chance.denominator.bit_length() for chance, pieces in chances.items())
    if rate or digits > _MOST_EXACT_BITS:
        return "assembly", rate, frozenset(chances.items())
    return 1 - math.prod(((1 - q) ** n for q, n in chances.items()), start=Fraction(1))


def _exact(value: float) -> Fraction:
    return Fraction(as_written(value))
