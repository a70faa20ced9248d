"""The best design for a block diagram.

Modules become lists of their undominated designs, and what stays open is branched on. Floats do
that search. Where they cannot tell two designs apart, or a design from a limit or the target,
the close ones are listed and judged exactly.
"""

from __future__ import annotations

import math
from contextlib import suppress

import numpy as np

from solvers.base.arrays import Floats, Ints
from solvers.base.clock import Clock, OutOfTime
from solvers.base.tolerances import LOSS_ERROR, RANGE_GAP, TIE_WINDOW, UNDERFLOW_ROOM
from solvers.evaluation.evaluator import evaluate_design
from solvers.evaluation.requirements import Requirements
from solvers.methods.block_search.exact import Judge
from solvers.methods.block_search.floats import FloatSearch, all_within, run_search
from solvers.methods.block_search.found import Found
from solvers.methods.block_search.goals import CAN_WORK, Goal, LeastLoss, LeastSpend
from solvers.methods.block_search.ranged import Cells, RangedSearch
from solvers.methods.block_search.reducing import NothingFits
from solvers.methods.block_search.variables import SPEND, Variables
from solvers.methods.incumbent import OverBudget
from solvers.methods.outcome import Outcome
from solvers.methods.ranges.cells import first_cells
from solvers.options.listing import Options

# Designs times variables that are judged exactly: to tell near ties apart, and at an edge.
_TIE_WORK, _EDGE_WORK = 6_000, 200_000
_MOST_VARIABLES_FOR_TIES = 60
_CLEAR_OF_THE_EDGE = 4 * LOSS_ERROR


def solve_blocks(options: Options, aim: Requirements, method: str, clock: Clock) -> Outcome:
    ranged = options.catalog.has_ranges
    solver = _Solver(first_cells(options) if ranged else options, aim, clock)
    solver.outcome.details["options"] = len(options)
    try:
        with suppress(OutOfTime):
            solver.solve_ranged() if ranged else solver.solve()
    except NothingFits:
        solver.outcome.bound = math.inf
    return solver.outcome


class _Solver:
    def __init__(self, options: Options, aim: Requirements, clock: Clock) -> None:
        self._aim, self._clock, self._variables = aim, clock, Variables(options, aim)
        self.outcome = Outcome(details={"path": "blocks"})
        self._judge = Judge(self._variables, aim, clock)
        self._limit = CAN_WORK
        if aim.target is not None:
            self._limit = aim.target_loss * (1 + LOSS_ERROR) + UNDERFLOW_ROOM * bool(aim.target)

    def solve(self) -> None:
        self._clock.report("Listing the modules")
        self._search = FloatSearch(self._variables, self._clock)
        try:
            self._least_spend() if self._aim.minimize else self._most_reliable()
        finally:
            if self._search.nodes:
                self.outcome.details["nodes"] = self._search.nodes

    def solve_ranged(self) -> None:
        variables, gap = self._variables, 0.9 * RANGE_GAP
        block = Cells(variables, self._clock)
        goal: Goal = LeastLoss(variables.room, gap)
        if self._aim.minimize:
            goal = LeastSpend(variables.room, self._limit, lambda s: variables.just_under(s, gap))

        def accepts(design: Ints) -> bool:
            """A design with a tail need only be possible, as more units will be listed."""
            picks = block.option[design]
            built = evaluate_design(variables.options.catalog, variables.design(picks))
            return bool(variables.options.tail[picks].any()) or built.meets(self._aim)

        goal.accepts, search = accepts, RangedSearch(block, goal, self._clock)
        found = run_search(search, len(variables), self._report)
        self.outcome.details["nodes"] = search.visited
        self.outcome.bound = min(
            self._objective(found.bound), self._objective(found.value) * (1 - gap)
        )
        self._take(found.picks)

    def _objective(self, value: float) -> float:
        return self._variables.total_spend(value) if self._aim.minimize else value

    def _report(self, value: float, bound: float) -> None:
        best = gap = None
        if value < math.inf:
            best = self._objective(value)
            gap = max(1 - self._objective(bound) / best, 0.0) if best else 0.0
            best = best if self._aim.minimize else self._aim.measure.failure_of(best)
        self._clock.report("Searching the diagram", best, gap)

    def _take(self, picks: Ints | None) -> None:
        if picks is None:
            return
        options = self._variables.options
        built = evaluate_design(options.catalog, self._variables.design(picks))
        if self.outcome.offer(built, self._aim):
            self.outcome.picks = picks
        self.outcome.wants_more = np.unique(options.subsystem[picks[options.tail[picks]]]).tolist()

    def _begin_with(self, found: Found) -> bool:
        """Whether it is a finished search with a design."""
        bound = found.value if found.finished else found.bound
        self.outcome.bound = self._objective(bound) * (1 - LOSS_ERROR)
        self._take(found.picks)
        return found.finished and found.picks is not None

    def _proved(self) -> None:
        if not self.outcome.wants_more:
            self.outcome.bound = math.inf

    def _most_reliable(self) -> None:
        room = self._variables.room
        found = self._search.least_loss(room, self._report)
        if self._begin_with(found) and not self.outcome.wants_more:
            self.outcome.ties_open = True
            picks, _ = self._judged(found, room, _TIE_WORK)
            self._take(picks)
            self.outcome.ties_open = found.ties_open
            if found.finished:
                self._proved()

    def _judged(self, found: Found, room: Floats, tie_work: int) -> tuple[Ints | None, bool]:
        """The most reliable design that truly fits, and whether that is certain to the last digit.

        `found.finished` is left true only if it is the most reliable as far as floats can tell.
        """
        variables, judge = self._variables, self._judge
        if found.picks is None or not found.finished:
            return found.picks, found.finished
        fallback: Ints | None = found.picks
        limit, work, fits = found.value, tie_work, judge.fits(judge.evaluate(found.picks))
        if fits and not found.close_call:
            return found.picks, True
        if not fits:
            inside = self._search.least_loss(variables.drawn_in(room, _CLEAR_OF_THE_EDGE))
            fallback, limit, work = inside.picks, min(inside.value, CAN_WORK), _EDGE_WORK
        elif work == _TIE_WORK and len(variables) > _MOST_VARIABLES_FOR_TIES:
            return fallback, False
        try:
            limit = limit * (1 + 2 * LOSS_ERROR) + UNDERFLOW_ROOM * bool(limit)
            close = all_within(variables, room, limit, self._clock, work // len(variables))
        except OverBudget:
            found.finished = fits
            return fallback, False
        found.ties_open = False
        return judge.most_reliable(close), True

    def _within_spend(self, spend: float) -> Floats:
        room = self._variables.room.copy()
        room[SPEND] = min(room[SPEND], spend)
        return room

    def _least_spend(self) -> None:
        variables, judge = self._variables, self._judge
        found = self._search.least_spend(variables.room, self._limit, self._report)
        if not self._begin_with(found):
            return
        assert found.picks is not None
        if not (judge.fits(judge.evaluate(found.picks)) and judge.meets_target(found.picks)):
            self._leave_the_edge()
        elif not self.outcome.wants_more:
            self.outcome.bound = math.inf
            if self._aim.breaks_ties:
                self._break_ties(found)

    def _break_ties(self, cheapest: Found) -> None:
        """The most reliable design at that spend."""
        variables, self.outcome.ties_open = self._variables, True
        error = TIE_WINDOW * (cheapest.spend + variables.least[SPEND]) * ~variables.whole[SPEND]
        room = self._within_spend(cheapest.spend + error)
        self._clock.report("Breaking ties")
        found = self._search.least_loss(room)
        if found.finished:
            self._take(self._judged(found, room, _TIE_WORK)[0])
            self.outcome.ties_open = False
        if self.outcome.wants_more:
            self.outcome.bound = self._objective(cheapest.spend) * (1 - LOSS_ERROR)

    def _leave_the_edge(self) -> None:
        """Find a design that is clearly inside. Then, while the most reliable of all cheaper ones
        meets the target, take that."""
        variables, outcome = self._variables, self.outcome
        self._clock.report("Checking a limit exactly")
        outcome.wants_more = []
        if self._judge.is_hopeless():
            raise NothingFits
        clear = variables.drawn_in(variables.room, _CLEAR_OF_THE_EDGE)
        inside = self._search.least_spend(clear, self._limit * (1 - _CLEAR_OF_THE_EDGE))
        picks, certain = inside.picks, False
        while True:
            self._take(picks)
            if outcome.wants_more:
                return
            spend = math.inf if picks is None else variables.spend_of(picks)
            room = self._within_spend(variables.just_under(spend, TIE_WINDOW))
            found = self._search.least_loss(room)
            if found.finished and found.value > self._limit:
                return self._proved()
            picks, certain = self._judged(found, room, _EDGE_WORK)
            if picks is None or not self._judge.meets_target(picks):
                return self._proved() if certain else None
