"""A series: the system fails when any subsystem does, so losses add up."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate

import numpy as np

from solvers.base.arrays import Floats
from solvers.documents.allocation import Design
from solvers.reliability.precise import Context, Number
from solvers.structures.structure import Importance, Structure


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

    def importance(self, design: Design, losses: Floats) -> list[Importance]:
        """Birnbaum importance is the reliability of all the rest.

        Their loss is summed, since a difference would lose it beside one weak subsystem.
        """
        total, rows = self.loss(design, losses), (losses * _repeats(design)).tolist()
        before = list(accumulate(rows, initial=0.0))
        after = list(accumulate(reversed(rows), initial=0.0))[::-1]
        return [
            Importance(
                birnbaum_loss=before[at] + loss * (allocation.repeat - 1) + after[at + 1],
                risk_share=rows[at] / total if total else 0.0,
                critical=True,
            )
            for at, (allocation, loss) in enumerate(zip(design, losses.tolist(), strict=True))
        ]


SERIES = Series()


def _repeats(design: Design) -> Floats:
    return np.array([float(allocation.repeat) for allocation in design])
