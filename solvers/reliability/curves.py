"""How a unit's use of a resource rises with its chosen reliability."""

from __future__ import annotations

import numpy as np

from solvers.problem import Curve, Part
from solvers.reliability.lives import Floats, hazard_range

# Two curves are infinite at the top of the range. This stands in, and still adds without overflow.
UNAFFORDABLE = 1e150


def curve_use(curve: Curve, part: Part, hours: float | None, hazard: Floats | float) -> Floats:
    """One unit's use at reliability exp(-hazard)."""
    x = np.asarray(hazard, dtype=float)
    exponent = curve.exponent or 0.0
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        if curve.curve == "power":
            shape = np.exp(-exponent * x)
        elif curve.curve == "sinh":
            shape = np.sinh(np.exp(-exponent * x))
        elif curve.curve == "mttf":
            shape = ((hours or 0.0) / x) ** exponent
        else:
            best, worst = hazard_range(part, hours)
            # (r - min) / (max - r), with r taken out of both so that nothing cancels.
            ratio = np.where(x >= worst, 0.0, -np.expm1(x - worst) / np.abs(np.expm1(x - best)))
            shape = np.exp((1 - (curve.feasibility or 0.0)) * np.minimum(ratio, 1e300))
        use: Floats = np.minimum(curve.factor * np.minimum(shape, 1e300), UNAFFORDABLE)
    return use
