"""The limits on the size of a search, checked by counting and never by listing."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from solvers.base import size_limits
from solvers.base.errors import Fault, subsystem_fault
from solvers.documents.problem import Problem, Subsystem
from solvers.documents.variants import variant_count
from solvers.schemes import KINDS


def extent_faults(problem: Problem) -> Iterator[Fault]:
    """What is too large for the general methods."""
    expanded = sum(subsystem.repeat for subsystem in problem.subsystems)
    if expanded > size_limits.MAX_SUBSYSTEMS:
        message = (
            f"come to {expanded:,} once repeat is expanded; the limit is "
            f"{size_limits.MAX_SUBSYSTEMS:,} subsystems, but for identical components"
        )
        yield Fault(("subsystems",), "subsystems", message)
    most = [subsystem.most_units or subsystem.fewest_units for subsystem in problem.subsystems]
    if max(most) <= size_limits.MAX_UNITS:
        yield from option_faults(problem, most)
        return
    for i, subsystem in enumerate(problem.subsystems):
        if most[i] > size_limits.MAX_UNITS:
            key = next(k for k in ("max_units", "min_units", "required") if getattr(subsystem, k))
            message = f"is {most[i]:,}; the limit is {size_limits.MAX_UNITS:,} units a subsystem"
            fault = subsystem_fault(i, subsystem.name, message)
            yield Fault((*fault.path, key), f"{fault.place} > {key}", message)


def option_faults(problem: Problem, most: Sequence[int]) -> Iterator[Fault]:
    measure = problem.measure_key
    counts = [option_count(s, n, measure) for s, n in zip(problem.subsystems, most, strict=True)]
    if sum(counts) > size_limits.MAX_OPTIONS:
        i = counts.index(max(counts))
        subsystem = problem.subsystems[i]
        cure = "lower max_units" if subsystem.most_units else "give it max_units"
        if subsystem.mixing and subsystem.max_units and _may_sieve(problem):
            cure += ", leave it out so that only hopeful mixes are listed,"
        message = (
            f"has {_spelled(counts[i])} of the problem's {_spelled(sum(counts))} options; "
            f"the limit is {size_limits.MAX_OPTIONS:,} options in all, so {cure} "
            "or list fewer choices"
        )
        yield subsystem_fault(i, subsystem.name, message)


def _may_sieve(problem: Problem) -> bool:
    plain = problem.measure_key == "reliability" and not problem.structure
    return plain and not (problem.has_ranges or problem.states_doubt)


def stated_options(problem: Problem) -> int:
    """The options up to each `max_units`. A subsystem without one counts at its fewest units."""
    measure = problem.measure_key
    return sum(option_count(s, s.most_units or s.fewest_units, measure) for s in problem.subsystems)


def option_count(subsystem: Subsystem, most: int, measure: str = "reliability") -> int:
    fewest, parts = subsystem.fewest_units, len(subsystem.parts)
    if subsystem.mixing and parts > 1:
        up_to_most = math.comb(most + parts, parts)
        # The smaller mixes are passed through on the way, at a tenth of the cost.
        return max(up_to_most - math.comb(fewest - 1 + parts, parts), up_to_most // 10)
    counts = sum(KINDS[scheme.type].counts.between(fewest, most) for scheme in subsystem.schemes)
    counts = (1 if subsystem.voting else counts) * variant_count(subsystem, measure)
    return counts * sum(p.upgrade.max_steps + 1 if p.upgrade else 1 for p in subsystem.parts)


def _spelled(count: int) -> str:
    return f"{count:,}" if count < 10**18 else f"over 1e{math.floor(math.log10(count))}"
