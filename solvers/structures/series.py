"""A series: the system fails when any subsystem does, so losses add up."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np

from solvers.base.arrays import Floats
from solvers.documents.allocation import Design
from solvers.reliability import lives
from solvers.reliability.precise import Context, Number
from solvers.structures.modules import sums_of_the_others
from solvers.structures.structure import CutSets, FailureOf, Importance, Structure


class Series(Structure):
    assumption = "The subsystems are in series: the system fails when any one of them fails."

    def loss(self, design: Design, losses: Floats) -> float:
        return math.fsum((losses * _repeats(design)).tolist())

    def loss_by_column(self, design: Design, losses: Floats) -> Floats:
        return _repeats(design) @ losses

    def loss_after_each(
        self, design: Design, losses: Floats, changes: Sequence[Mapping[int, float]]
    ) -> list[float]:
        total, before = self.loss(design, losses), losses.tolist()
        return [
            total + sum(design[row].repeat * (loss - before[row]) for row, loss in change.items())
            for change in changes
        ]

    def precise_loss(self, ctx: Context, design: Design, losses: Sequence[Number]) -> Number:
        return ctx.fsum(a.repeat * loss for a, loss in zip(design, losses, strict=True))

    def hidden_digits(self, design: Design, losses: Floats) -> int:
        return 0

    def cut_sets(
        self, design: Design, losses: Floats, most: int, failure_of: FailureOf = lives.failure_of
    ) -> CutSets:
        totals = np.bincount([a.subsystem for a in design], losses * _repeats(design))
        worst = (-totals).argsort(kind="stable")[:most].tolist()
        return CutSets([([i], failure_of(float(totals[i]))) for i in worst], len(totals) <= most)

    def importance(self, design: Design, losses: Floats) -> list[Importance]:
        """Birnbaum importance is the reliability of all the rest."""
        total, rows = self.loss(design, losses), losses * _repeats(design)
        rest = sums_of_the_others(rows) + losses * (_repeats(design) - 1)
        return [
            Importance(others, row / total if total else 0.0, critical=True)
            for others, row in zip(rest.tolist(), rows.tolist(), strict=True)
        ]


SERIES = Series()


def _repeats(design: Design) -> Floats:
    return np.array([float(allocation.repeat) for allocation in design])
