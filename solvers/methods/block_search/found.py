"""What one search in floats found and proved."""

from __future__ import annotations

import math
from dataclasses import dataclass

from solvers.base.arrays import Ints


@dataclass
class Found:
    picks: Ints | None = None  # An option per variable
    value: float = math.inf  # The loss, or the spend
    spend: float = 0.0
    bound: float = 0.0
    finished: bool = False
    # Floats could not tell it from another design; and the tie rule was not applied in full.
    close_call: bool = False
    ties_open: bool = False
