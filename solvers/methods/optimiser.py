"""One problem, ready to be solved for any aim."""

from __future__ import annotations

import math
from contextlib import suppress
from functools import partial

import numpy as np

from solvers.base.clock import Clock, OutOfTime
from solvers.base.errors import Fault, MethodNotApplicable, ProblemError
from solvers.base.tolerances import OPTIMAL_GAP, RANGE_GAP
from solvers.documents.problem import Problem
from solvers.documents.result import Status
from solvers.evaluation.candidates import Catalog
from solvers.evaluation.evaluator import Evaluation
from solvers.evaluation.requirements import Requirements
from solvers.methods.block_search import solve_blocks
from solvers.methods.identical import solve_identical
from solvers.methods.life_cycle import solve_life_cycle
from solvers.methods.many_mixes import solve_with_sieves
from solvers.methods.outcome import Outcome
from solvers.methods.ranges import solve_ranges
from solvers.methods.table_search import solve_options, tails_in_demand
from solvers.options.listing import Options
from solvers.options.sieve import TooManyMixes
from solvers.options.unit_counts import UnitCounts
from solvers.structures import is_plain_series
from solvers.validation.search_size import extent_faults

# Even past the time limit, a listing gets this long, so that a run ends with a design.
_GRACE_SECONDS = 0.4
_HASTY_SPARES = (0, 1, 2, 4)


def zero_one_obstacle(problem: Problem) -> str | None:
    if is_plain_series(problem):
        return None
    return (
        "Zero-one programming does not apply: it needs a series in which each subsystem is chosen "
        "on its own, and this system has a block diagram or same_as."
    )


class Optimiser:
    def __init__(self, problem: Problem, *, in_full: bool = False) -> None:
        """`in_full` lists every option, whatever the time limit and however many the mixes."""
        self.problem, self.catalog = problem, Catalog(problem)
        self.aim = Requirements.of(problem, self.catalog.resources)
        # The options of the last general search. They do not depend on the aim, but for tails.
        self.options: Options | None = None
        self._bounded = all(subsystem.most_units for subsystem in problem.subsystems)
        self._in_full, self._has_every_option, self._size_checked = in_full, False, False

    def run(self, aim: Requirements, clock: Clock, method: str = "auto") -> Outcome:
        """The outcome's details name the method, and for `auto` why identical was passed over."""
        passed_over = {}
        if method == "milp" and (reason := zero_one_obstacle(self.problem)):
            raise MethodNotApplicable(reason)
        if method in ("auto", "identical"):
            try:
                outcome = solve_identical(self.catalog, aim, clock)
            except MethodNotApplicable as obstacle:
                if method == "identical":
                    raise
                method, passed_over = "lmm-dp", {"passed_over": str(obstacle)}
            else:
                outcome.details["method"] = "identical"
                return outcome
        self.check_size(passed_over.get("passed_over"))
        outcome = self._search(aim, method, clock)
        outcome.details |= {"method": method, **passed_over}
        return outcome

    def status(self, outcome: Outcome, aim: Requirements) -> Status:
        if outcome.best is None:
            return "infeasible" if outcome.infeasible else "unknown"
        allowed = RANGE_GAP if self.catalog.has_ranges else OPTIMAL_GAP
        return "optimal" if outcome.gap(aim) <= allowed else "feasible"

    def can_price(self, aim: Requirements) -> bool:
        """Whether the objective is a sum over the subsystems, as a Lagrangian bound needs."""
        return self.catalog.is_additive and aim.minimize in (None, *self.catalog.resources)

    def check_size(self, obstacle: str | None = None) -> None:
        if not self._size_checked and (faults := list(extent_faults(self.problem))):
            raise ProblemError(faults + ([Fault((), "", obstacle)] if obstacle else []))
        self._size_checked = True

    def solve_listed(
        self, options: Options, aim: Requirements, method: str, clock: Clock
    ) -> Outcome:
        if aim.minimize and aim.minimize not in options.catalog.resources:
            priced = partial(self.solve_listed, method=method, clock=clock)
            return solve_life_cycle(options, aim, priced, clock)
        if not self.catalog.is_additive:
            return solve_blocks(options, aim, method, clock)
        solve = solve_ranges if self.catalog.has_ranges else solve_options
        return solve(options, aim, method, clock)

    def _lists_too_few(
        self, counts: UnitCounts, options: Options, aim: Requirements, clock: Clock
    ) -> bool:
        """Lists more where even the relaxation takes a tail, since a proof would be wasted."""
        if not self.catalog.is_additive or self.catalog.has_ranges or not options.tail.any():
            return False
        return clock.remaining > 0 and counts.extend_if_cheap(tails_in_demand(options, aim))

    def _search(self, aim: Requirements, method: str, clock: Clock) -> Outcome:
        if self._has_every_option and self.options is not None:
            return self.solve_listed(self.options, aim, method, clock)
        return self._list_and_solve(UnitCounts(self.catalog, aim), aim, method, clock)[0]

    def _list_and_solve(
        self, counts: UnitCounts, aim: Requirements, method: str, clock: Clock
    ) -> tuple[Outcome, Options | None]:
        """Lists more while a tail wins. Gives no options if time ran out in the listing."""
        catalog, earlier = self.catalog, Outcome(details={"path": "bound"})
        may_sieve = self.can_price(aim) and not (
            self._in_full or counts.sieve or catalog.has_ranges
        )
        while True:
            clock.report("Listing the options")
            if may_sieve and counts.has_many_mixes:
                may_sieve, sieved = False, UnitCounts(catalog, aim)
                search = partial(self._list_and_solve, sieved, aim, method, clock)
                outcome = solve_with_sieves(sieved, aim, search, clock)
                earlier = outcome.merged(earlier, aim) if outcome.gap(aim) else outcome
                if earlier.gap(aim) <= OPTIMAL_GAP or clock.remaining <= 0:
                    return earlier, None
            try:
                with clock.watching(math.inf if self._in_full else _GRACE_SECONDS):
                    self.options = options = counts.options()
            except OutOfTime:
                earlier.best = earlier.best or self._in_haste(counts, aim, clock)
                return earlier, None
            self._has_every_option = self._bounded and not counts.sieve
            if self._lists_too_few(counts, options, aim, clock):
                continue
            outcome = self.solve_listed(options, aim, method, clock)
            if outcome.wants_more or outcome.gap(aim) > 0:
                outcome.merged(earlier, aim)
            only_ties_left = aim.minimize and outcome.gap(aim) <= OPTIMAL_GAP
            if only_ties_left and not aim.breaks_ties:
                return outcome, options
            if not outcome.wants_more or clock.remaining <= 0:
                return outcome, options
            counts.extend(outcome.wants_more)
            earlier = outcome

    def _in_haste(self, counts: UnitCounts, aim: Requirements, clock: Clock) -> Evaluation | None:
        """A design with few spares, where the time limit came before the list was made."""
        few = None
        with suppress(OutOfTime, TooManyMixes), clock.watching(_GRACE_SECONDS):
            for spares in _HASTY_SPARES:
                few = counts.few_options(spares)
        if few and len(np.unique(few.subsystem)) == len(self.catalog.copies):
            return self.solve_listed(few, aim, "lmm-dp", clock).best
        return None
