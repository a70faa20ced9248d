"""Each solver, made ready for one problem. Only the returned call is timed."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import compress, pairwise, product
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, sparse

import solvers
from benchmarks.solvers.instances import Document
from solvers.evaluation.candidates import Catalog
from solvers.evaluation.evaluator import evaluate_design
from solvers.evaluation.requirements import Requirements
from solvers.structures import diagram_of
from solvers.structures.modules import chance_of_working


class Answer(NamedTuple):
    proved: bool
    value: float | None  # -ln R, or the minimised total; None without a design that fits
    gap: float | None = None


Timed = Callable[[], Callable[[], Answer]]


def ninefold(document: Document, seconds: float) -> Timed:
    def read(result: solvers.Result) -> Answer:
        if result.failure_probability is None:
            return Answer(result.status == "infeasible", None)
        return Answer(result.status == "optimal", result.details["objective"]["value"], result.gap)

    def run() -> Callable[[], Answer]:
        result = solvers.solve(document, time_limit=seconds)
        return lambda: read(result)

    return run


def _judged(model: solvers.ZeroOneModel, chosen: Any, proved: bool) -> Answer:
    """A rival's design is judged by the same evaluator as ours."""
    if chosen is None:
        return Answer(proved, None)
    counted = zip(model.options, map(round, chosen), strict=True)
    design = [option._replace(repeat=copies) for option, copies in counted if copies]
    evaluation, aim = (
        evaluate_design(Catalog(model.problem), design),
        Requirements.of(model.problem),
    )
    return Answer(proved, evaluation.value(aim) if evaluation.meets(aim) else None)


def _within_scale(model: solvers.ZeroOneModel) -> solvers.ZeroOneModel:
    """Losses of a thousand times the whole optimum's are hopeless, and would upset HiGHS."""
    kept = model.loss <= 1e3 * (model.loss_size or math.inf)
    uses = {name: amounts[kept] for name, amounts in model.uses.items()}
    options = list(compress(model.options, kept))
    return replace(model, options=options, loss=model.loss[kept], uses=uses)


def highs(document: Document, seconds: float) -> Timed:
    """The textbook model, with a count for copies. The optimum's loss is scaled to 1,000."""
    model = _within_scale(solvers.zero_one_model(document))
    scale, count = 1e3 / (model.loss_size or 1), len(model.options)
    subsystem = [option.subsystem for option in model.options]
    copies = np.array([s.repeat for s in model.problem.subsystems])
    one_each = sparse.csr_array((np.ones(count), (subsystem, np.arange(count))))
    rows = [optimize.LinearConstraint(one_each, copies, copies)]
    rows += [
        optimize.LinearConstraint(model.uses[n], ub=limit) for n, limit in model.limits.items()
    ]
    if model.max_loss is not None:
        rows.append(optimize.LinearConstraint(model.loss * scale, ub=model.max_loss * scale))
    objective = model.uses[model.minimize] if model.minimize else model.loss * scale

    def run() -> Callable[[], Answer]:
        result = optimize.milp(
            objective,
            constraints=rows,
            integrality=np.ones(count),
            bounds=optimize.Bounds(0, copies[subsystem]),
            options={"mip_rel_gap": 0, "time_limit": seconds},
        )
        return lambda: _judged(model, result.x, result.status in (0, 2))

    return run


def cp_sat(document: Document, seconds: float) -> Timed:
    """The same model in whole numbers: thousandths of a resource, and 1e-9 of the best loss."""
    from ortools.sat.python import cp_model

    model, program = solvers.zero_one_model(document), cp_model.CpModel()
    taken = [program.new_bool_var("") for _ in model.options]
    starts = np.unique([option.subsystem for option in model.options], return_index=True)[1]
    for first, end in pairwise([*starts, len(taken)]):
        program.add_exactly_one(taken[first:end])

    def total(amounts: Any) -> Any:
        return cp_model.LinearExpr.weighted_sum(taken, np.rint(amounts).astype(int).tolist())

    loss = total(np.ceil(model.loss * 1e9 / (model.loss_size or 1)))
    for name, limit in model.limits.items():
        program.add(total(model.uses[name] * 1000) <= round(limit * 1000))
    if model.minimize:
        program.add(loss <= 10**9)
    program.minimize(total(model.uses[model.minimize] * 1000) if model.minimize else loss)

    def run() -> Callable[[], Answer]:
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = seconds
        status = solver.solve(program)
        found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
        proved = status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
        return lambda: _judged(model, list(map(solver.value, taken)) if found else None, proved)

    return run


def _minimal_paths(document: Document) -> list[list[str]]:
    names = [subsystem["name"] for subsystem in document["subsystems"]]
    if "structure" not in document:
        return [names]
    root, paths = diagram_of(solvers.load_problem(document)).root, list[set[int]]()
    for state in sorted(product((0, 1), repeat=len(names)), key=sum):
        up = {i for i, works in enumerate(state) if works}
        if chance_of_working(root, state) and not any(path <= up for path in paths):
            paths.append(up)
    return [[names[i] for i in sorted(path)] for path in paths]


def repyability(document: Document, seconds: float) -> Timed:
    """It can state mixed active parts of a given reliability, but no upgrades or voters."""
    from repyability import ComponentOption, NonRepairableRBD
    from surpyval import FixedEventProbability

    subsystems = {subsystem["name"]: subsystem for subsystem in document["subsystems"]}
    nodes: dict[Any, Any] = dict.fromkeys(subsystems, FixedEventProbability.from_params(0.5))
    # It draws no two-way link, so each minimal path is a chain of its own, with repeated nodes.
    edges: list[tuple[str, str]] = []
    drawn: set[str] = set()
    for number, path in enumerate(_minimal_paths(document)):
        chain = [f"{name}/{number}" if name in drawn else name for name in path]
        nodes |= {node: name for node, name in zip(chain, path, strict=True) if node != name}
        edges += pairwise(["in", *chain, "out"])
        drawn.update(path)
    diagram = NonRepairableRBD(edges, nodes)
    choices = {
        name: [ComponentOption(p["name"], p["reliability"], p["uses"]) for p in subsystem["parts"]]
        for name, subsystem in subsystems.items()
    }
    most = {name: s["max_units"] for name, s in subsystems.items() if "max_units" in s} or None

    def run() -> Callable[[], Answer]:
        best = diagram.allocate_redundancy(choices, budget=document["limits"], max_units=most)
        return lambda: Answer(True, -math.log(best.reliability))

    return run


SOLVERS = {"Ninefold": ninefold, "HiGHS": highs, "CP-SAT": cp_sat, "RePyability": repyability}
