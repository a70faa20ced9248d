"""A system's target, split into a requirement for each subsystem and each unit.

The methods but `design` are those of MIL-HDBK-338B, section 6.3.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np

from solvers.analysis.parameters import RATINGS_NEEDED, target_among
from solvers.analysis.summaries import design_keys, solved_design
from solvers.analysis.worst_units import rising_to, worst_units
from solvers.base.arrays import Floats
from solvers.base.clock import Clock, OutOfTime
from solvers.base.errors import ProblemError
from solvers.base.tolerances import FAILED_LOSS
from solvers.documents.locked import unlocked
from solvers.documents.parts import Part
from solvers.evaluation.candidates import Catalog
from solvers.evaluation.evaluator import Evaluation, evaluate_design
from solvers.evaluation.given_design import bare_design, read_design
from solvers.evaluation.requirements import meets_target
from solvers.methods.optimiser import Optimiser

Ratings = dict[str, dict[str, float]]


def apportion(
    optimiser: Optimiser,
    clock: Clock,
    design: list[Any] | None,
    by: str,
    ratings: Ratings,
    **targets: float | None,
) -> dict[str, Any]:
    problem, status, notes = unlocked(optimiser.problem), "given", list[str]()
    target = target_among(problem, targets)
    if design is None:
        status, design = _design_for(optimiser, target, clock, notes)
    found: dict[str, Any] = {
        **design_keys(status, design),
        "measure": problem.measure_key,
        "by": by,
        "mission_hours": problem.mission_hours,
        "target_failure_probability": float(target),
        "subsystems": [],
        "notes": notes,
    }
    if design is None:
        return found
    clock.report("Finding the worst units that will do")
    built = evaluate_design(Catalog(problem), read_design(problem, design))
    measure = built.catalog.measure
    allowed = _allowed_losses(built, measure.allowed_loss(target), by, ratings)
    try:
        found["subsystems"] = list(_rows(built, allowed, worst_units(built, allowed, clock)))
    except OutOfTime:
        return found | {"finished": False}
    whole = measure.failure_of(built.catalog.structure.loss(built.design, allowed))
    notes += _notes(built, by, ratings)
    return found | {"failure_probability_at_requirements": whole}


def _design_for(
    optimiser: Optimiser, target: Decimal, clock: Clock, notes: list[str]
) -> tuple[str, list[Any] | None]:
    """A target beyond today's parts is the usual reason to ask, so it must not end the matter."""
    aim = optimiser.aim
    status, design = solved_design(
        optimiser, replace(aim, target=target) if aim.minimize else aim, clock
    )
    if status == "infeasible" and aim.minimize:
        status, design = solved_design(optimiser, aim.most_reliable(), clock)
        if design is not None:
            notes.append(
                "No design meets the target with these parts, so this is for the best one."
            )
    return status, design


def _allowed_losses(built: Evaluation, allowed: float, by: str, ratings: Ratings) -> Floats:
    """Of one copy, per row of the design."""
    if by == "design":
        return _scaled(built, allowed)
    problem = built.catalog.problem
    names = [problem.subsystems[allocation.subsystem].name for allocation in built.design]
    if by == "arinc":
        bare = evaluate_design(built.catalog, read_design(problem, bare_design(problem)))
        losses = {a.subsystem: loss for a, loss in zip(bare.design, bare.losses, strict=True)}
        weights = np.array([losses[allocation.subsystem] for allocation in built.design])
    else:
        factors = [key for key in RATINGS_NEEDED.get(by, ()) if key != "importance"]
        weights = np.array([math.prod(ratings[name][key] for key in factors) for name in names])
    if not (whole := weights @ [float(allocation.repeat) for allocation in built.design]):
        raise ProblemError("The bare system never fails, so it gives no shares. Split it equally.")
    shares = weights / whole
    if by == "agree":
        shares /= [ratings[name]["importance"] for name in names]
    return np.where(built.losses < FAILED_LOSS, allowed * shares, FAILED_LOSS)


def _scaled(built: Evaluation, allowed: float) -> Floats:
    """Every loss times the one factor that puts the system at its target."""
    structure, is_built = built.catalog.structure, built.losses < FAILED_LOSS

    def losses(factor: float) -> Floats:
        return np.where(is_built, built.losses * factor, FAILED_LOSS)

    if not 0 < built.loss < FAILED_LOSS:
        state = "can never work" if built.loss else "never fails"
        raise ProblemError(f"This design {state}, so it gives no shares.")
    with np.errstate(over="ignore"):
        (factor,) = rising_to(
            lambda x: np.array([structure.loss(built.design, losses(x[0]))]),
            np.array([allowed]),
            np.ones(1),
            most=1e300,
        )
    return losses(factor)


def _rows(
    built: Evaluation, allowed: Floats, units: list[dict[str, Any]]
) -> Iterator[dict[str, Any]]:
    measure, subsystems = built.catalog.measure, built.catalog.problem.subsystems
    rows = zip(built.design, built.losses.tolist(), allowed.tolist(), units, strict=True)
    for allocation, loss, most, unit in rows:
        subsystem, now = subsystems[allocation.subsystem], measure.failure_of(loss)
        if allocation.units:
            yield {
                "subsystem": subsystem.name,
                "repeat": allocation.repeat,
                "scheme": subsystem.schemes[allocation.scheme].type,
                "units": allocation.units,
                "required": subsystem.required,
                "parts": [subsystem.parts[part].name for part, _ in allocation.parts],
                "failure_probability": measure.failure_of(most),
                **unit,
                "doubt": _doubt_of([subsystem.parts[part] for part, _ in allocation.parts]),
                "design_failure_probability": now,
                "met": meets_target(now, measure.failure_of(most)),
            }


def _doubt_of(parts: list[Part]) -> str | None:
    """How well the unit's figure is taken to be known."""
    said = [
        f"field data with {seen.failures:,} failure{'s' * (seen.failures != 1)}"
        if (seen := part.field_data)
        else f"error factor {part.error_factor:g}"
        for part in parts
        if part.states_doubt
    ]
    return ", ".join(dict.fromkeys(said)) or None


def _notes(built: Evaluation, by: str, ratings: Ratings) -> list[str]:
    subsystems = built.catalog.problem.subsystems
    parts = [subsystems[a.subsystem].parts[p] for a in built.design for p, n in a.parts if n]
    notes = {
        "Subsystems with an importance under 1 are allowed more. The target then holds only if "
        "their failures spare the system as often as rated.": by == "agree"
        and any(rating["importance"] < 1 for rating in ratings.values()),
        "A unit's figure is for the unit as delivered, with any upgrades.": any(
            allocation.steps for allocation in built.design
        ),
        "For a part with doubtful data, a unit's figure is a mean, and holds for data as sure as "
        "those that its row names.": any(p.states_doubt for p in parts),
        "An MTBF counts running hours, at the part's duty cycle.": any(
            part.duty_cycle is not None for part in parts
        ),
        "A part that wears out has no MTBF here, as its rate is not constant.": (
            built.catalog.measure.key != "availability"
            and any(part.weibull or part.erlang for part in parts)
        ),
    }
    return [note for note, applies in notes.items() if applies]
