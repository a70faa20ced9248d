"""Exact allocation for a series of identical components (Nmah 2017, 2022). Expands nothing."""

from __future__ import annotations

import math
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, NoReturn

from solvers.base.clock import Clock
from solvers.base.decimals import as_written, plain_number
from solvers.base.errors import MethodNotApplicable, printable
from solvers.base.tolerances import WHOLE_COUNT_ERROR
from solvers.documents.allocation import Allocation, Design
from solvers.documents.problem import Problem
from solvers.evaluation.candidates import Catalog
from solvers.evaluation.evaluator import evaluate_design
from solvers.evaluation.requirements import Requirements
from solvers.methods.highs import SolverFault
from solvers.methods.identical.costly_subsystem import continuous_counts, dear_working, search_dear
from solvers.methods.identical.target import Target
from solvers.methods.outcome import Outcome
from solvers.reliability import precise
from solvers.validation.identical_parts import unlike_subsystem


class Plan(NamedTuple):
    """r subsystems get q + 1 units and the rest q, apart from a dear one with its own count."""

    q: int
    r: int
    details: dict[str, Any]
    dear: tuple[int, int] | None = None  # (subsystem, units)
    bound: float = math.inf


def solve_identical(catalog: Catalog, aim: Requirements, clock: Clock) -> Outcome:
    """Raises `MethodNotApplicable` with the condition that fails."""
    problem = catalog.problem
    if obstacle := unlike_subsystem(problem):
        _refuse(obstacle)
    clock.report("Counting units")
    n = sum(subsystem.repeat for subsystem in problem.subsystems)
    if not catalog.worst_hazard[0] or (aim.minimize and aim.target is None):
        plan: Plan | None = Plan(1, 0, {"problem": "no_redundancy"})
        if aim.minimize and catalog.worst_hazard[0] and not all(_prices(problem, aim.minimize)):
            _refuse(f"some unit uses no {printable(aim.minimize)}")
    elif aim.minimize:
        plan = _least_cost(catalog, aim, n, clock)
    else:
        plan = _most_reliable(problem, aim, n)
    if plan is None:
        return Outcome(bound=math.inf, details={"path": "formula"})
    best = evaluate_design(catalog, _arrange(problem, aim, plan))
    if math.isinf(max(best.totals.values(), default=0)):
        _refuse("its answer would use more than 1e308 of a resource")
    for broken in best.violations(aim):
        if broken.kind == "target":
            raise SolverFault("The identical-component design misses its target.")
        if (broken.name == aim.minimize and plan.bound == math.inf) or (
            plan.q,
            plan.r,
            plan.dear,
        ) == (1, 0, None):
            return Outcome(bound=math.inf, details={"path": "formula"})
        _refuse(f"its answer would break the limit on {printable(broken.name)}")
    working = {"path": "formula", "n": n, "q": plan.q, "r": plan.r}
    working |= _arrangements(n - bool(plan.dear), plan.r)
    working["units"] = sum(allocation.units * allocation.repeat for allocation in best.design)
    return Outcome(best, bound=plan.bound, details=working | plan.details)


def _refuse(obstacle: str) -> NoReturn:
    raise MethodNotApplicable(f"The identical-component method does not apply: {obstacle}.")


def _prices(problem: Problem, resource: str | None) -> list[Decimal]:
    uses = (subsystem.parts[0].unit_uses.get(resource or "", 0) for subsystem in problem.subsystems)
    return [as_written(use) for use in uses]


def _most_reliable(problem: Problem, aim: Requirements, n: int) -> Plan | None:
    affordable = []
    for name, limit in aim.limits.items():
        price, *others = set(_prices(problem, name))
        if price and not others:
            affordable.append(Fraction(limit) // Fraction(price))
    if not affordable:
        _refuse("it needs a limit on a resource of which every unit uses the same amount")
    if min(affordable) > 10**300:
        _refuse("the limits allow more than 1e300 units")
    q, r = divmod(min(affordable), n)
    return Plan(q, r, {"problem": "most_reliable"}) if q else None


def _least_cost(catalog: Catalog, aim: Requirements, n: int, clock: Clock) -> Plan | None:
    problem = catalog.problem
    prices = _prices(problem, aim.minimize)
    cheap = min(prices)
    dear = [i for i, price in enumerate(prices) if price > cheap]
    if not cheap:
        _refuse(f"some unit uses no {printable(aim.minimize)}")
    if sum(problem.subsystems[i].repeat for i in dear) > 1:
        _refuse(f"more than one subsystem is dearer than the cheapest in {printable(aim.minimize)}")
    if not aim.target:
        return None

    def price(units: Fraction | int) -> float:
        total = units * Fraction(cheap)
        return total.numerator if total.denominator == 1 else plain_number(float(total))

    target = Target(problem.subsystems[0].parts[0], problem.mission_hours, aim.target)
    if not dear:
        u, r = target.fewest(n)
        total = n * (u - 1) + r
        rounded = {"units": u, "cost": price(n * u), "saving": price(n * u - total)}
        return Plan(*divmod(total, n), {"problem": "fewest_units", "u": u, "rounded_up": rounded})

    ratio = Fraction(prices[dear[0]]) / Fraction(cheap)
    c = float(min(ratio, Fraction(10**300)))
    candidates, lowest, highest, complete = search_dear(target, n, ratio, clock)
    best = min(candidates, key=lambda candidate: (candidate.cost, candidate.loss))
    real = continuous_counts(n, c, catalog.worst_hazard[0], aim.target_loss)
    x, u = (max(math.ceil(count * (1 - WHOLE_COUNT_ERROR)), 1) for count in real)
    cost = ratio * x + (n - 1) * u
    rounded = {"dear_units": x, "units": u, "cost": price(cost), "saving": price(cost - best.cost)}
    details: dict[str, Any] = {
        "problem": "one_dear",
        "dear_subsystem": problem.subsystems[dear[0]].name,
    }
    details |= {"c": c, "L": lowest, "U": highest, "rounded_up": rounded}
    bound = math.inf
    if complete:
        details |= dear_working(candidates, best, price)
    else:
        # Fewer dear units never let the others do with fewer.
        bound = price(min(best.cost, ratio * lowest + candidates[0].others))
    return Plan(*divmod(best.others, n - 1), details, (dear[0], best.x), bound)


def _arrange(problem: Problem, aim: Requirements, plan: Plan) -> Design:
    """The extra units go where `min_units` asks for them, and else where they cost least."""
    subsystems, prices = problem.subsystems, _prices(problem, aim.tie)

    def precedence(i: int) -> tuple[bool, bool, Decimal]:
        return subsystems[i].fewest_units <= plan.q, subsystems[i].max_units == plan.q, prices[i]

    counts = [(plan.dear[0], plan.dear[1], 1)] if plan.dear else []
    left = plan.r
    for i in sorted(range(len(subsystems)), key=precedence):
        if not plan.dear or i != plan.dear[0]:
            more = min(left, subsystems[i].repeat)
            counts += [(i, plan.q + 1, more), (i, plan.q, subsystems[i].repeat - more)]
            left -= more
    counts = sorted((entry for entry in counts if entry[2]), key=lambda entry: entry[0])
    for i, units, _ in counts:
        if not subsystems[i].fewest_units <= units <= (subsystems[i].max_units or units):
            key = "min_units" if units < subsystems[i].fewest_units else "max_units"
            _refuse(f'its answer would break the {key} of "{printable(subsystems[i].name)}"')
    return [Allocation(i, 0, ((0, units),), repeat=repeat) for i, units, repeat in counts]


def _arrangements(n: int, r: int) -> dict[str, float | None]:
    """C(n, r), and its logarithm; the number itself only while JSON holds it exactly."""
    ctx = precise.context(40)
    logarithm = (ctx.loggamma(n + 1) - ctx.loggamma(r + 1) - ctx.loggamma(n - r + 1)) / ctx.ln10
    exact = math.comb(n, r) if logarithm < 15.9 else None
    return {"arrangements": exact, "arrangements_log10": float(logarithm)}
