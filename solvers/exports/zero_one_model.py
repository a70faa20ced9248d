"""The zero-one model in the problem's own units, for other solvers."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solvers.base.arrays import Floats
from solvers.base.clock import Clock
from solvers.base.errors import ProblemError
from solvers.documents.allocation import Allocation
from solvers.documents.goals import LIFE_CYCLE_COST
from solvers.documents.problem import Problem
from solvers.formats.loading import Source, load_problem
from solvers.methods.optimiser import Optimiser, zero_one_obstacle

_SECONDS = 5.0


@dataclass(frozen=True)
class ZeroOneModel:
    """A whole variable per option; those of a subsystem add up to its `repeat`.

    Without `minimize`, the sum of `loss` (-ln R, -ln A or the PFD) is minimised. Where `max_units`
    is absent, the counts go as far as the proof of the optimum needed.
    """

    problem: Problem
    options: list[Allocation]  # In the order of the subsystems
    loss: Floats
    uses: dict[str, Floats]
    minimize: str | None
    limits: dict[str, float]
    max_loss: float | None
    # The target's loss, or that of a design that fits. An option with a greater loss is never
    # needed, and other solvers need the losses scaled by this to be right for very good parts.
    loss_size: float | None


def zero_one_model(problem: Source) -> ZeroOneModel:
    optimiser = Optimiser(load_problem(problem), in_full=True)
    aim, catalog = optimiser.aim, optimiser.catalog
    if reason := zero_one_obstacle(optimiser.problem):
        raise ProblemError(reason)
    if aim.minimize == LIFE_CYCLE_COST and optimiser.problem.life_cycle:
        raise ProblemError(
            "The life-cycle cost is not a sum over the subsystems, so this goal has no zero-one "
            "model. Minimise the cost or the running cost under a target instead."
        )
    if catalog.has_ranges:
        raise ProblemError(
            "A part with a reliability range has no finite list of options, so this problem has "
            "no zero-one model. Give each such part one reliability."
        )
    best = optimiser.run(aim, Clock(_SECONDS), "lmm-dp").best
    assert optimiser.options is not None
    options = optimiser.options.take((~optimiser.options.tail).nonzero()[0])
    everything = np.arange(len(options))
    max_loss = None if aim.target is None else aim.target_loss
    return ZeroOneModel(
        problem=optimiser.problem,
        options=options.allocations(everything, np.ones_like(everything)),
        loss=options.loss,
        uses=dict(zip(catalog.resources, options.uses, strict=True)),
        minimize=aim.minimize,
        limits=dict(optimiser.problem.limits),
        max_loss=max_loss,
        loss_size=max_loss if aim.minimize else best.loss if best else None,
    )
