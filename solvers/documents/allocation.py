"""A design inside the engine."""

from __future__ import annotations

from typing import NamedTuple


class Allocation(NamedTuple):
    """How `repeat` copies of one subsystem are built. The numbers index the problem's lists."""

    subsystem: int
    scheme: int
    parts: tuple[tuple[int, int], ...]  # (part, units)
    steps: int = 0
    reliability: float | None = None  # The value chosen from a range
    repeat: int = 1
    variant: int = 0  # In `variants_of` the subsystem

    @classmethod
    def left_out(cls, subsystem: int) -> Allocation:
        """Of an optional subsystem that is not built."""
        return cls(subsystem, 0, ((0, 0),))

    @property
    def choices(self) -> Allocation:
        """Only what is picked from a list: not whose it is, how many, nor a value from a range."""
        return self._replace(subsystem=0, repeat=1, reliability=None)

    @property
    def units(self) -> int:
        return self.parts[0][1] if len(self.parts) == 1 else sum(n for _, n in self.parts)


Design = list[Allocation]
