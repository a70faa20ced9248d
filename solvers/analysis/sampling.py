"""A design's failure probability at random draws of its parts' true rates."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import numpy as np

from solvers.analysis.time_model import Lifetime
from solvers.base.arrays import Floats
from solvers.base.tolerances import FAILED_LOSS, TINY
from solvers.evaluation.evaluator import Evaluation
from solvers.reliability.doubts import doubt_of
from solvers.structures import diagram_of
from solvers.structures.modules import leaves_of, loss_of_node


class Sampler:
    """Every copy of a subsystem with doubtful data is a row of its own, as it has its own draws.

    `parts` lists the doubtful parts that are built, as positions of a subsystem and of its part.
    """

    def __init__(self, built: Evaluation, seed: int) -> None:
        catalog, subsystems = built.catalog, built.catalog.problem.subsystems
        self._rng, self._measure = np.random.default_rng(seed), catalog.measure
        self._sure, rows = np.zeros(len(subsystems)), []
        for allocation, loss in zip(built.design, built.losses.tolist(), strict=True):
            first = catalog.family_of(allocation) - allocation.parts[0][0]
            if any(units and catalog.doubtful[first + part] for part, units in allocation.parts):
                rows += [allocation._replace(repeat=1)] * allocation.repeat
            else:
                self._sure[allocation.subsystem] += allocation.repeat * loss
        self._owner = [allocation.subsystem for allocation in rows]
        entries = [(a.subsystem, part) for a in rows for part, _ in a.parts]
        self._doubts = [doubt_of(subsystems[i].parts[part]) for i, part in entries]
        self.parts = list(
            dict.fromkeys(e for e, d in zip(entries, self._doubts, strict=True) if any(d))
        )
        if rows:
            self._lifetime = Lifetime(replace(built, catalog=catalog.at_point_figures, design=rows))
        # Parts of different subsystems are redrawn together: first each one's first, and so on.
        self._rounds: dict[int, list[int]] = defaultdict(list)
        earlier: dict[int, int] = defaultdict(int)
        for at, (i, _) in enumerate(self.parts):
            self._rounds[earlier[i]].append(at)
            earlier[i] += 1
        self._entries = entries
        # The root is a series, so a change to one subsystem touches only the member that holds it.
        self._members = diagram_of(catalog.problem).root.children
        self._holder = {i: at for at, node in enumerate(self._members) for i in leaves_of(node)}

    @property
    def width(self) -> int:
        """The numbers that one sample takes."""
        return len(self._entries) + len(self._sure)

    @property
    def width_of_spread(self) -> int:
        """The further numbers that one sample takes in `spreads`."""
        held = (self._holder[i] for i, _ in self.parts if i in self._holder)
        return sum(len(leaves_of(self._members[at])) for at in held)

    def draws(self, count: int) -> Floats:
        return np.array([doubt.sample(self._rng, count) for doubt in self._doubts])

    def by_subsystem(self, draws: Floats) -> Floats:
        """The loss of all copies together, with a column per sample."""
        totals = self._sure[:, None].repeat(draws.shape[1], axis=1)
        np.add.at(totals, self._owner, self._lifetime.drawn(draws))
        return totals

    def failures(self, totals: Floats) -> Floats:
        return self._measure.failures_of(self._of_members(totals).sum(axis=0))

    def spreads(self, draws: Floats, totals: Floats) -> Floats:
        """Per part, the sum of the squared changes in ln(failure probability) as it is redrawn.

        That is Jansen's estimator of a total effect. A new draw is that of the sample before.
        """
        found, members = np.zeros(len(self.parts)), self._of_members(totals)
        whole = members.sum(axis=0)
        before = self._log_failures(whole)
        for chosen in self._rounds.values():
            parts = {self.parts[at] for at in chosen}
            redrawn = np.array([entry in parts for entry in self._entries])[:, None]
            others = self.by_subsystem(np.where(redrawn, np.roll(draws, 1, axis=1), draws))
            for at in chosen:
                if (i := self.parts[at][0]) in self._holder:
                    held, kept = self._holder[i], totals[i].copy()
                    totals[i] = others[i]
                    loss = (whole - members[held]).clip(0) + loss_of_node(
                        self._members[held], totals
                    )
                    totals[i] = kept
                    found[at] = ((self._log_failures(loss) - before) ** 2).sum()
        return found

    def _of_members(self, totals: Floats) -> Floats:
        losses = [loss_of_node(member, totals) for member in self._members]
        return np.minimum(np.reshape(losses, (-1, totals.shape[1])), FAILED_LOSS)

    def _log_failures(self, losses: Floats) -> Floats:
        return np.log(self._measure.failures_of(losses).clip(TINY))
