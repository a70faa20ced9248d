"""Array types, and the one ragged-array idiom that the engine uses everywhere."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def spread(first: Ints | int, counts: Ints) -> tuple[Ints, Ints]:
    """Lay out the ranges first[i] … first[i] + counts[i] - 1: each entry's i, and its value."""
    owner = np.arange(len(counts)).repeat(counts)
    return owner, np.arange(len(owner)) + (first - counts.cumsum() + counts).repeat(counts)


def run_starts(ascending: Ints) -> Ints:
    """Where each run of equal values begins."""
    begins = np.ones(len(ascending), dtype=bool)
    np.not_equal(ascending[1:], ascending[:-1], out=begins[1:])
    return begins.nonzero()[0]
