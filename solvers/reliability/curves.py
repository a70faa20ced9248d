"""How a unit's use of a resource rises with its chosen reliability."""

from __future__ import annotations

import numpy as np

from solvers.base.arrays import Floats
from solvers.base.tolerances import HUGE
from solvers.documents.parts import Curve, Part
from solvers.reliability.lives import hazard_range

# Two curves are infinite at the top of the range. This stands in, and still adds without overflow.
UNAFFORDABLE = 1e150
_KINDS = {"power": 0, "sinh": 1, "mttf": 2, "mettas": 3}
CURVE_FIELDS = 6


def curve_fields(curve: Curve, part: Part, hours: float | None) -> tuple[float, ...]:
    """A curve as the numbers that `curve_use` takes."""
    power = 1 - (curve.feasibility or 0.0) if curve.curve == "mettas" else curve.exponent or 0.0
    return _KINDS[curve.curve], curve.factor, power, hours or 0.0, *hazard_range(part, hours)


def curve_use(fields: Floats, hazard: Floats) -> Floats:
    """One unit's use at reliability exp(-hazard), for a column of fields per entry."""
    kind, factor, power, hours, best, worst = fields
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        shape = np.exp(-power * hazard)
        if (sinh := kind == _KINDS["sinh"]).any():
            shape = np.where(sinh, np.sinh(shape), shape)
        if (mttf := kind == _KINDS["mttf"]).any():
            shape = np.where(mttf, (hours / hazard) ** power, shape)
        if (mettas := kind == _KINDS["mettas"]).any():
            # (r - min) / (max - r), with r taken out of both so that nothing cancels.
            ratio = -np.expm1(hazard - worst) / np.abs(np.expm1(hazard - best))
            ratio = np.where(hazard >= worst, 0.0, np.minimum(ratio, HUGE))
            shape = np.where(mettas, np.exp(power * ratio), shape)
        return np.minimum(factor * np.minimum(shape, HUGE), UNAFFORDABLE)


def use_at(curve: Curve, part: Part, hours: float | None, hazard: float) -> float:
    fields = np.array(curve_fields(curve, part, hours))[:, None]
    return float(curve_use(fields, np.array([hazard]))[0])
