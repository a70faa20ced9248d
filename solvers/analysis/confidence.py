"""How sure a design's figure is, and which part's data is most worth improving."""

from __future__ import annotations

import math
from decimal import Decimal
from typing import Any

import numpy as np

from solvers.analysis.sampling import Sampler
from solvers.analysis.summaries import design_keys, solved_design
from solvers.base.arrays import Floats
from solvers.base.clock import Clock
from solvers.base.tolerances import LOSS_ERROR
from solvers.documents.locked import unlocked
from solvers.documents.problem import Problem
from solvers.evaluation.candidates import Catalog
from solvers.evaluation.evaluator import Evaluation, evaluate_design
from solvers.evaluation.given_design import read_design
from solvers.evaluation.requirements import Requirements
from solvers.evaluation.shared_doubts import shared_doubt_warnings
from solvers.methods.optimiser import Optimiser
from solvers.reliability.doubts import takes_error_factor
from solvers.validation import validate

PERCENTILES = (5, 50, 95)
# Without a number of samples, a large design gets fewer, so that it takes a few seconds.
_MOST_SAMPLES, _FEWEST_SAMPLES, _NUMBERS_IN_ALL = 100_000, 2000, 10_000_000
_NUMBERS_AT_ONCE, _LEAST_BATCH = 400_000, 50
# The shares of the spread come from the first samples, until they have taken this many numbers.
_NUMBERS_FOR_SPREAD = 30_000_000


def confidence(
    optimiser: Optimiser,
    clock: Clock,
    design: list[Any] | None,
    error_factor: float | None,
    samples: int | None,
    seed: int,
) -> dict[str, Any]:
    """A tried `error_factor` changes the figures of the design, and not the design."""
    status, aim = "given", optimiser.aim
    if design is None:
        status, design = solved_design(optimiser, aim, clock)
    found: dict[str, Any] = {
        **design_keys(status, design),
        "measure": aim.measure.key,
        "error_factor": error_factor,
    }
    if design is None:
        return found | {"percentiles": None, "parts": []}
    problem = with_error_factor(unlocked(optimiser.problem), error_factor)
    built = evaluate_design(Catalog(problem), read_design(problem, design))
    sampler = Sampler(built, seed)
    wanted = samples or min(max(_NUMBERS_IN_ALL // sampler.width, _FEWEST_SAMPLES), _MOST_SAMPLES)
    failures, spreads = np.array([built.failure_probability]), np.zeros(0)
    if sampler.parts:
        failures, spreads = _sample(sampler, wanted, clock)
        found["finished"] &= len(failures) == wanted
    return found | {
        "samples": len(failures) if sampler.parts else 0,
        "seed": seed,
        "failure_probability": built.failure_probability,
        "point_failure_probability": built.failure_probability,
        **built.point_figures(),
        **_distribution(np.sort(failures), built, aim),
        "parts": _shares(problem, sampler.parts, spreads),
        "warnings": shared_doubt_warnings(built),
    }


def with_error_factor(problem: Problem, factor: float | None) -> Problem:
    """With this factor on every part that states no doubt, and could. Raises `ProblemError`."""
    if factor is None:
        return problem
    document = problem.to_dict()
    for subsystem, stated in zip(problem.subsystems, document["subsystems"], strict=True):
        for part, entry in zip(subsystem.parts, stated.get("parts", ()), strict=False):
            if takes_error_factor(part):
                entry["error_factor"] = factor
    return validate(document)


def _sample(sampler: Sampler, wanted: int, clock: Clock) -> tuple[Floats, Floats]:
    """One batch is always drawn, however little time is left."""
    size = max(_NUMBERS_AT_ONCE // sampler.width, _LEAST_BATCH)
    batches, spreads, for_spread = [], np.zeros(len(sampler.parts)), sampler.width_of_spread
    for done in range(0, wanted, size):
        clock.report(f"Sampling: {done:,} of {wanted:,}", repeated=bool(done))
        draws = sampler.draws(min(size, wanted - done))
        totals = sampler.by_subsystem(draws)
        batches.append(sampler.failures(totals))
        if done * for_spread < _NUMBERS_FOR_SPREAD:
            spreads += sampler.spreads(draws, totals)
        if clock.remaining <= 0:
            break
    return np.concatenate(batches), spreads


def _distribution(failures: Floats, built: Evaluation, aim: Requirements) -> dict[str, Any]:
    """`failures` ascend. With nothing in doubt there is one, and no error."""
    count = len(failures)

    def standard_error(share: float) -> float:
        """The samples under a true percentile are binomial, so go one deviation to each side."""
        step = math.sqrt(share * (1 - share) / count)
        low, high = np.quantile(failures, np.clip([share - step, share + step], 0, 1))
        return float(high - low) / 2

    by_percent = np.percentile(failures, range(100)).tolist()
    errors: dict[str, Any] = {"percentiles": {str(p): standard_error(p / 100) for p in PERCENTILES}}
    found: dict[str, Any] = {
        "percentiles": {str(p): by_percent[p] for p in PERCENTILES},
        "distribution": [
            {"failure_probability": by_percent[p], "chance": p / 100} for p in range(1, 100)
        ],
        "target_failure_probability": None if aim.target is None else float(aim.target),
    }
    if aim.target is not None:
        chance, error = _chance(failures, aim.target) if count > 1 else (built.meets_target(aim), 0)
        found["chance_of_meeting_target"] = float(chance)
        errors["chance_of_meeting_target"] = float(error)
    return found | {"sampling_error": errors}


def _chance(failures: Floats, target: Decimal) -> tuple[float, float]:
    met, count = int((failures <= float(target) * (1 + LOSS_ERROR)).sum()), len(failures)
    # Laplace's estimate leaves an error even where every sample fell on one side.
    likely = (met + 1) / (count + 2)
    return met / count, math.sqrt(likely * (1 - likely) / count)


def _shares(
    problem: Problem, parts: list[tuple[int, int]], spreads: Floats
) -> list[dict[str, Any]]:
    subsystems, shares = problem.subsystems, (spreads / (spreads.sum() or 1)).tolist()
    rows = [
        {"subsystem": subsystems[i].name, "part": subsystems[i].parts[p].name, "share": share}
        for (i, p), share in zip(parts, shares, strict=True)
    ]
    return sorted(rows, key=lambda row: -row["share"])
