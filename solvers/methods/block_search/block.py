"""An open part of the structure, laid out for branching: one diagram, and one pool of options."""

from __future__ import annotations

import numpy as np

from solvers.base.arrays import Floats, Ints
from solvers.base.size_limits import MAX_HAZARD
from solvers.base.tolerances import TINY
from solvers.methods.block_search.choices import Choices, combined
from solvers.structures.modules import Node, flattened, leaves_of


def logs_of(loss: Floats) -> Floats:
    """Rows of ln q, ln p and ln loss. Neither q nor p is taken under TINY, so all are finite."""
    loss = loss.clip(TINY, MAX_HAZARD)
    return np.array([np.log(-np.expm1(-loss)), -loss, np.log(loss)])


class Block:
    """Its *variables* are the lists under a node. A design picks an option of the pool for each."""

    def __init__(self, node: Node, lists: list[Choices]) -> None:
        self.diagram = flattened(node)
        inputs = [lists[leaf] for leaf in leaves_of(node)]
        self.lists = list(dict.fromkeys(inputs))
        place = {one: at for at, one in enumerate(self.lists)}
        # Twins make one variable of several inputs.
        self._variable_of_input = np.array([place[one] for one in inputs])
        self.variable = np.arange(len(self.lists)).repeat(list(map(len, self.lists)))
        self.inputs_per_variable = np.bincount(self._variable_of_input)[:, None]
        self.starts = self.variable.searchsorted(np.arange(len(self.lists)))
        self.loss = np.concatenate([one.loss for one in self.lists])
        self.uses = np.hstack([one.uses for one in self.lists])
        self.logs = logs_of(self.loss)
        self.most_uses = np.maximum.reduceat(self.uses, self.starts, axis=1).sum(axis=1)

    def __len__(self) -> int:
        return len(self.lists)

    def loss_of(self, losses: Floats) -> Floats:
        """From a row per variable."""
        return self.diagram.losses(losses[self._variable_of_input])

    def failing_paths(self, q: Floats, p: Floats) -> tuple[Floats, Floats, Floats]:
        """As the diagram's, per variable: summed over the inputs of twins."""
        inputs = self._variable_of_input
        failure, *by_input = self.diagram.failing_paths(q[inputs], p[inputs])
        if len(inputs) == len(self):
            return failure, by_input[0], by_input[1]
        if_failed, if_works = np.zeros((2, *q.shape))
        np.add.at(if_failed, inputs, by_input[0])
        np.add.at(if_works, inputs, by_input[1])
        return failure, if_failed, if_works

    def as_choices(self, designs: Ints, room: Floats) -> Choices:
        """`designs` has a column for each."""
        return combined(self.lists, designs - self.starts[:, None], self.loss_of, room)

    def unfold(self, design: Ints, picks: Ints) -> bool:
        """Write its option for each variable into `picks`. Gives whether any entry is doubtful."""
        entries = list(zip(self.lists, (design - self.starts).tolist(), strict=True))
        for one, entry in entries:
            one.unfold(entry, picks)
        return any(one.doubtful[entry] for one, entry in entries)
