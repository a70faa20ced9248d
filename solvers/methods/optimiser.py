"""One problem, ready to be solved for any aim."""

from __future__ import annotations

from functools import partial

from solvers.base.clock import Clock
from solvers.base.errors import Fault, MethodNotApplicable, ProblemError
from solvers.base.tolerances import OPTIMAL_GAP, RANGE_GAP
from solvers.documents.problem import Problem
from solvers.documents.result import Status
from solvers.evaluation.candidates import Catalog
from solvers.evaluation.requirements import Requirements
from solvers.methods.block_search import solve_blocks
from solvers.methods.identical import solve_identical
from solvers.methods.life_cycle import solve_life_cycle
from solvers.methods.outcome import Outcome
from solvers.methods.ranges import solve_ranges
from solvers.methods.table_search import solve_options, tails_in_demand
from solvers.options.listing import Options
from solvers.options.unit_counts import UnitCounts
from solvers.structures import is_plain_series
from solvers.validation.search_size import extent_faults


def zero_one_obstacle(problem: Problem) -> str | None:
    if is_plain_series(problem):
        return None
    return (
        "Zero-one programming does not apply: it needs a series in which each subsystem is chosen "
        "on its own, and this system has a block diagram or same_as."
    )


class Optimiser:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.catalog = problem, Catalog(problem)
        self.aim = Requirements.of(problem, self.catalog.resources)
        # The options of the last general search. They do not depend on the aim, but for tails.
        self.options: Options | None = None
        self._bounded = all(subsystem.most_units for subsystem in problem.subsystems)
        self._size_checked = False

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
        solve = self.solve_listed
        if self._bounded and self.options is not None:
            return solve(self.options, aim, method, clock)
        counts, earlier = UnitCounts(self.catalog, aim), Outcome()
        while True:
            clock.report("Listing the options")
            self.options = counts.options()
            if self._lists_too_few(counts, self.options, aim, clock):
                continue
            outcome = solve(self.options, aim, method, clock)
            if outcome.wants_more or outcome.gap(aim) > 0:
                outcome.bound = max(outcome.bound, earlier.bound)
                if earlier.best is not None:
                    outcome.offer(earlier.best, aim)
            only_ties_left = aim.minimize and outcome.gap(aim) <= OPTIMAL_GAP
            if only_ties_left and not aim.breaks_ties:
                return outcome
            if not outcome.wants_more or clock.remaining <= 0:
                return outcome
            counts.extend(outcome.wants_more)
            earlier = outcome
