"""Different parts side by side: k-out-of-n with unlike units."""

from __future__ import annotations

import numpy as np

from solvers.base.arrays import Floats
from solvers.reliability.lives import loss_of


def no_units(required: int, mixes: int) -> Floats:
    """Per mix, a column with the chances that 0, 1, …, at least `required` units work."""
    working = np.zeros((required + 1, mixes))
    working[0] = 1
    return working


def with_unit(working: Floats, hazard: Floats | float) -> Floats:
    grown = working * -np.expm1(-hazard)
    grown[-1] = working[-1]
    grown[1:] += working[:-1] * np.exp(-hazard)
    return grown


def mix_loss(working: Floats) -> Floats:
    return loss_of(working[:-1].sum(axis=0), working[-1])
