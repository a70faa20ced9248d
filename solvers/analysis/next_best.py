"""The best few designs in proved order, by Lawler's partition.

Once a region's best design is listed, the rest of the region is cut into parts, by the first
choice in which a design differs from it. The next design is the best of all the parts.
"""

from __future__ import annotations

import heapq
import itertools
import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from solvers.base.arrays import Floats, Ints, run_starts
from solvers.base.clock import Clock, OutOfTime
from solvers.base.tolerances import LOSS_ERROR
from solvers.documents.allocation import Allocation
from solvers.documents.result import Result
from solvers.documents.twins import with_twins
from solvers.evaluation.evaluator import Evaluation, evaluate_design
from solvers.methods.lagrange import maximise_dual
from solvers.methods.optimiser import Optimiser
from solvers.options.listing import Options
from solvers.options.table import tabulate
from solvers.options.unit_counts import UnitCounts


class _Choice(NamedTuple):
    """Some copies of a subsystem, and the options open to them."""

    copies: int
    allowed: Ints


Region = list[_Choice]


class _NeedsMoreUnits(Exception):
    pass


def next_best(optimiser: Optimiser, clock: Clock, count: int) -> dict[str, Any]:
    optimiser.check_size()
    counts, finished = UnitCounts(optimiser.catalog, optimiser.aim), False
    ranked: list[Evaluation] = []
    with suppress(OutOfTime):
        while not finished:
            ranked = []
            try:
                for found in _Ranking(optimiser, counts.options(), clock, count + 1).designs():
                    ranked.append(found)
                finished = True
            except _NeedsMoreUnits as short:
                counts.extend(short.args[0])
    designs = [
        Result(
            status="feasible" if rank else "optimal",
            method="lmm-dp",
            gap=_gap(optimiser, ranked[0], found),
            **found.figures(),
        )
        for rank, found in enumerate(ranked)
    ]
    return {
        "finished": finished,
        "exhausted": finished and len(ranked) <= count,
        "designs": [{"rank": rank, "result": d.to_dict()} for rank, d in enumerate(designs, 1)],
    }


def _gap(optimiser: Optimiser, best: Evaluation, other: Evaluation) -> float:
    value = other.value(optimiser.aim)
    return max(1 - best.value(optimiser.aim) / value, 0.0) if value else 0.0


class _Ranking:
    def __init__(self, optimiser: Optimiser, options: Options, clock: Clock, wanted: int) -> None:
        self._optimiser, self._options, self._clock, self._wanted = (
            optimiser,
            options,
            clock,
            wanted,
        )
        self._known: dict[frozenset[Any], float] = {}

    @cached_property
    def _dual(self) -> tuple[float, Floats]:
        """No design is better than this bound and the sum of its options' reduced costs."""
        costs = np.zeros(len(self._options))
        if not self._optimiser.can_price(self._optimiser.aim):
            return 0.0, costs
        table = tabulate(self._options, self._optimiser.aim)
        if table is None or (dual := maximise_dual(table)) is None:
            return math.inf, costs
        costs[:] = np.inf
        costs[table.origin] = dual.reduced_costs * table.scales[0]
        return (dual.bound - dual.error) * table.scales[0], costs

    def _worth(self) -> float:
        """Enough designs are known that are no worse than this."""
        values = sorted(self._known.values())
        return (
            values[self._wanted - 1] * (1 + LOSS_ERROR) if len(values) >= self._wanted else math.inf
        )

    def designs(self) -> Iterator[Evaluation]:
        options, aim = self._options, self._optimiser.aim
        subsystems = options.catalog.problem.subsystems
        allowed = np.split(np.arange(len(options)), run_starts(options.subsystem)[1:])
        if len(allowed) < len(options.catalog.copies):
            return
        choices = map(_Choice, options.catalog.copies.tolist(), allowed)
        # A twin has no choice of its own.
        whole = list(itertools.compress(choices, (not s.same_as for s in subsystems)))
        serial, listed = itertools.count(), set[frozenset[Any]]()
        # An entry is a solved region, or a bound with the way to make an unsolved one.
        queue: list[tuple[Any, ...]] = [(0.0, 0, next(serial), lambda: whole, None)]
        while queue and len(listed) < self._wanted:
            value, _, _, region, solved = heapq.heappop(queue)
            if solved is None:
                self._clock.report(f"Ranking designs: {len(listed)} found", repeated=True)
                if found := self._solve(region := region()):
                    best = found[0]
                    tie = best.loss if aim.minimize else best.totals.get(aim.tie or "", 0)
                    heapq.heappush(
                        queue, (float(f"{best.value(aim):.12e}"), tie, next(serial), region, found)
                    )
                continue
            if (key := _identity(solved[0])) not in listed:
                listed.add(key)
                yield solved[0]
            for bound, part in self._parts(region, solved[1]):
                heapq.heappush(
                    queue, (max(bound, value) * (1 - LOSS_ERROR), -1, next(serial), part, None)
                )

    def _solve(self, region: Region) -> tuple[Evaluation, list[Counter[int]]] | None:
        """The region's best design, and how many copies of each choice take each option."""
        self._clock.check()
        optimiser, (bound, costs) = self._optimiser, self._dual
        which = np.concatenate([choice.allowed for choice in region])
        group = np.arange(len(region)).repeat([len(choice.allowed) for choice in region])
        hopeful = costs[which] <= self._worth() - bound
        which, group = which[hopeful], group[hopeful]
        if len(run_starts(group)) < len(region):
            return None
        copies = np.array([choice.copies for choice in region])
        options, ranged = self._options.take(which), optimiser.catalog.has_ranges
        if not ranged:
            options = replace(options, groups=(group, copies))
        outcome = optimiser.solve_listed(options, optimiser.aim, "lmm-dp", self._clock.aside())
        if outcome.wants_more:
            raise _NeedsMoreUnits(outcome.wants_more)
        if optimiser.status(outcome, optimiser.aim) in ("feasible", "unknown"):
            raise OutOfTime
        if outcome.best is None:
            return None
        picks = _picks_by_kind(options, outcome.best) if ranged else outcome.picks
        assert picks is not None
        taken: list[Counter[int]] = [Counter() for _ in region]
        for at, option in zip(group[picks].tolist(), which[picks].tolist(), strict=True):
            taken[at][option] += 1
        best = outcome.best
        if len(region) > len(run_starts(options.subsystem)):
            design = with_twins(optimiser.problem, self._options.design(which[picks]))
            best = evaluate_design(optimiser.catalog, design)
        self._known[_identity(best)] = best.value(optimiser.aim)
        return best, taken

    def _parts(self, region: Region, taken: list[Counter[int]]) -> Iterator[tuple[float, Any]]:
        bound, costs = self._dual
        least = [float(costs[choice.allowed].min()) for choice in region]
        bound += sum(choice.copies * cost for choice, cost in zip(region, least, strict=True))
        steps = [
            (
                float(costs[region[at].allowed[region[at].allowed != option]].min(initial=np.inf)),
                at,
                option,
            )
            for at, counts in enumerate(taken)
            for option in counts
        ]
        # Choices with no near rival are held first: their parts are never solved.
        steps.sort(reverse=True)
        for held, (rival, at, option) in enumerate(steps):
            if math.isfinite(rival):
                yield bound + rival - least[at], lambda held=held: _part(region, taken, steps, held)
            bound += taken[at][option] * (costs[option] - least[at])


def _part(
    region: Region, taken: list[Counter[int]], steps: list[tuple[float, int, int]], held: int
) -> Region:
    """Designs that keep the first `held` steps of this one, and have fewer of the next."""
    kept: dict[int, list[_Choice]] = {}
    for _, at, option in steps[:held]:
        kept.setdefault(at, []).append(_Choice(taken[at][option], np.array([option])))
    _, varied, option = steps[held]
    part = []
    for at, (copies, allowed) in enumerate(region):
        part += kept.get(at, [])
        copies -= sum(choice.copies for choice in kept.get(at, []))
        if at == varied:
            fewer = taken[at][option] - 1
            part.append(_Choice(copies - fewer, allowed[allowed != option]))
            copies = fewer
        part.append(_Choice(copies, allowed))
    return [choice for choice in part if choice.copies]


def _kind(allocation: Allocation) -> Allocation:
    """Designs that differ only in a chosen reliability count as one."""
    return allocation._replace(reliability=None)


def _identity(evaluation: Evaluation) -> frozenset[Any]:
    return frozenset(map(_kind, evaluation.design))


def _picks_by_kind(options: Options, evaluation: Evaluation) -> Ints:
    everything, wanted = np.arange(len(options)), _identity(evaluation)
    listed = options.allocations(everything, np.ones_like(everything))
    return np.array([i for i, allocation in enumerate(listed) if _kind(allocation) in wanted])
