"""Many nodes of a branch and bound in flat arrays, so that NumPy works on all at once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solvers.base.arrays import Flags, Floats, Ints, run_starts


@dataclass
class Nodes:
    """A node holds the options open to each variable. A *slot* is one variable of one node."""

    options: Ints  # In the order of their slots, of which none is empty
    slot: Ints
    # Each has a column per node.
    trial: Floats  # ln loss, per variable: where the bound is tight
    prices: Floats
    used: Floats  # The uses that go with the trial point
    lower: Floats  # No design of the node has a smaller objective

    def __len__(self) -> int:
        return len(self.lower)

    @cached_property
    def starts(self) -> Ints:
        return run_starts(self.slot)

    @cached_property
    def node(self) -> Ints:
        return self.slot // len(self.trial)

    def by_variable(self, per_slot: np.ndarray) -> np.ndarray:
        """With a row per variable and a column per node."""
        return per_slot.reshape(len(self), -1).T

    def spread(self, by_variable: np.ndarray) -> np.ndarray:
        """With an entry per option."""
        return by_variable.T.ravel()[self.slot]

    def extremes(self, values: Floats) -> tuple[Floats, Floats]:
        least, most = (side.reduceat(values, self.starts) for side in (np.minimum, np.maximum))
        return self.by_variable(least), self.by_variable(most)

    def cheapest(self, values: Floats) -> tuple[Ints, Floats]:
        """In each slot, the first option with the least value; and each option's excess over it."""
        excess = values - np.minimum.reduceat(values, self.starts)[self.slot]
        hits = (excess == 0).nonzero()[0]
        return self.by_variable(hits[hits.searchsorted(self.starts)]), excess

    def keep(self, kept: Flags) -> Nodes:
        """A node that is left with an empty slot goes."""
        if kept.all():
            return self
        alive = np.logical_and.reduce(self.by_variable(np.logical_or.reduceat(kept, self.starts)))
        at = (kept & alive[self.node]).nonzero()[0]
        slot = self.slot[at] - ((~alive).cumsum() * len(self.trial))[self.node[at]]
        return Nodes(
            self.options[at],
            slot,
            self.trial[:, alive],
            self.prices[:, alive],
            self.used[:, alive],
            self.lower[alive],
        )

    @staticmethod
    def joined(parts: Sequence[Nodes]) -> Nodes:
        offsets = np.cumsum([0] + [part.trial.size for part in parts])
        return Nodes(
            np.concatenate([part.options for part in parts]),
            np.concatenate([part.slot + at for part, at in zip(parts, offsets, strict=False)]),
            np.hstack([part.trial for part in parts]),
            np.hstack([part.prices for part in parts]),
            np.hstack([part.used for part in parts]),
            np.concatenate([part.lower for part in parts]),
        )
