"""Variants: the choices that a measure adds to a scheme, a part and a count."""

from __future__ import annotations

from typing import NamedTuple

from solvers.documents.problem import Subsystem, vote_of

DEFAULT_SHELF_SPARES = 10


class Variant(NamedTuple):
    shelf_spares: int | None = None
    voting: str | None = None  # Only from the subsystem's list, and then it fixes the count
    test_interval_hours: float | None = None

    def required(self, subsystem: Subsystem) -> int:
        return vote_of(self.voting)[0] if self.voting else subsystem.required

    def keys(self, subsystem: Subsystem, units: int) -> dict[str, int | float | str]:
        """What it adds to a row of a design."""
        if self.test_interval_hours is None:
            return {} if self.shelf_spares is None else {"shelf_spares": self.shelf_spares}
        voting = self.voting or f"{subsystem.required}oo{units}"
        return {"voting": voting, "test_interval_hours": self.test_interval_hours}


_PLAIN = [Variant()]


def most_shelf_spares(subsystem: Subsystem) -> int:
    if all(part.lead_time_hours is None for part in subsystem.parts):
        return 0
    stated = subsystem.max_shelf_spares
    return DEFAULT_SHELF_SPARES if stated is None else stated


def variant_count(subsystem: Subsystem, measure: str) -> int:
    if measure == "pfd":
        return max(len(subsystem.voting or ()), 1) * len(subsystem.test_intervals_hours or ())
    return most_shelf_spares(subsystem) + 1 if measure == "availability" else 1


def variants_of(subsystem: Subsystem, measure: str) -> list[Variant]:
    """`Allocation.variant` is a position in this list. A stock stands at its own number."""
    if measure == "availability":
        return [Variant(stock) for stock in range(most_shelf_spares(subsystem) + 1)]
    if measure == "pfd":
        votes: list[str | None] = [*subsystem.voting] if subsystem.voting else [None]
        return [Variant(None, v, t) for v in votes for t in subsystem.test_intervals_hours or ()]
    return _PLAIN
