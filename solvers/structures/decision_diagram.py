"""Reduced binary decision diagrams of "the system works", and the probabilities that they give.

Each node tests one input, and leads on by whether that input has failed or works. Every
probability is a sum of positive terms over paths, so one of 1e-100 keeps its digits.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from solvers.base.arrays import Floats, Ints, run_starts
from solvers.base.tolerances import FAILED_LOSS, TINY
from solvers.reliability.lives import loss_of

FAILS, WORKS = 0, 1


class TooLarge(Exception):
    """Building a diagram has taken more steps than it may."""


class Builder:
    """Makes nodes, each once. Inputs with higher numbers are tested first."""

    def __init__(self, most_steps: float = math.inf) -> None:
        # Per node: its input, and where it leads if that has failed and if it works.
        self.nodes = [(-1, FAILS, FAILS), (-1, WORKS, WORKS)]
        self._made: dict[tuple[int, int, int], int] = {}
        self._combined: tuple[dict[tuple[int, int], int], ...] = ({}, {})
        self.steps_left = most_steps

    def node(self, tested: int, failed: int, works: int) -> int:
        if failed == works:
            return works
        key = tested, failed, works
        if key not in self._made:
            self._made[key] = len(self.nodes)
            self.nodes.append(key)
        return self._made[key]

    def both(self, f: int, g: int) -> int:
        return self._combine(FAILS, f, g)

    def either(self, f: int, g: int) -> int:
        return self._combine(WORKS, f, g)

    def _combine(self, decisive: int, f: int, g: int) -> int:
        """With a stack of its own, as a diagram may be deeper than Python's."""
        nodes, done = self.nodes, self._combined[decisive]

        def known(a: int, b: int) -> int | None:
            a, b = (a, b) if a <= b else (b, a)
            if a == b or a <= WORKS:
                return a if a == decisive else b
            return done.get((a, b))

        stack = [(f, g)]
        while stack:
            a, b = stack[-1]
            if known(a, b) is not None:
                stack.pop()
                continue
            tested = max(nodes[a][0], nodes[b][0])
            a0, a1 = nodes[a][1:] if nodes[a][0] == tested else (a, a)
            b0, b1 = nodes[b][1:] if nodes[b][0] == tested else (b, b)
            failed, works = known(a0, b0), known(a1, b1)
            if failed is None or works is None:
                stack += (a0, b0), (a1, b1)
                continue
            done[min(a, b), max(a, b)] = self.node(tested, failed, works)
            self.steps_left -= 1
            if self.steps_left < 0:
                raise TooLarge
        return known(f, g) or FAILS

    def diagram(self, root: int) -> tuple[Diagram, list[int]]:
        """The diagram under `root`, and the inputs that it tests, which it numbers from 0."""
        seen, stack = {FAILS, WORKS}, [root]
        while stack:
            if (at := stack.pop()) not in seen:
                seen.add(at)
                stack += self.nodes[at][1:]
        order = sorted(seen, key=lambda at: (self.nodes[at][0], at))
        inputs = sorted({self.nodes[at][0] for at in order[2:]})
        place = {at: new for new, at in enumerate(order)}
        number = {-1: -1} | {tested: new for new, tested in enumerate(inputs)}
        rows = (self.nodes[at] for at in order)
        return Diagram([(number[t], place[f], place[w]) for t, f, w in rows]), inputs


class Diagram:
    """Nodes come in the order of their inputs, after the two ends. The root is the last."""

    def __init__(self, nodes: list[tuple[int, int, int]]) -> None:
        self.nodes = nodes

    def __len__(self) -> int:
        return len(self.nodes) - 2

    def copy_to(self, make: Callable[[int, int, int], int], failed: int, works: int) -> int:
        """Rebuild it from the bottom up between two other ends. Gives the new root."""
        made = [failed, works]
        for tested, low, high in self.nodes[2:]:
            made.append(make(tested, made[low], made[high]))
        return made[-1]

    def chance_of_working(self, works: Sequence[Any]) -> Any:
        """In whatever arithmetic the inputs' chances have."""
        return self.copy_to(lambda i, low, high: low + works[i] * (high - low), 0, 1)

    @cached_property
    def _levels(self) -> list[tuple[slice, Ints, Ints]]:
        """Per input: its nodes, and where they lead."""
        tested, failed, works = np.array(self.nodes).T
        starts = [*run_starts(tested)[1:].tolist(), len(tested)]
        spans = map(slice, starts, starts[1:])
        return [(span, failed[span], works[span]) for span in spans]

    @cached_property
    def _arrivals(self) -> list[tuple[Ints, Ints]]:
        """Per input but the root's: the edges into its nodes, and where each node's begin."""
        targets = np.array(self.nodes)[:, 1:].T.ravel()
        edges = targets.argsort(kind="stable")
        begins = targets[edges].searchsorted(np.arange(len(self.nodes) + 1))
        return [
            (edges[begins[span.start] : begins[span.stop]], begins[span] - begins[span.start])
            for span, _, _ in self._levels[:-1]
        ]

    def _chances(self, end: int, q: Any, p: Any) -> Any:
        """Per node, the chance of coming to this end. q and p have a row per input."""
        chance = np.empty((len(self.nodes), q.shape[1]), dtype=q.dtype)
        chance[end], chance[1 - end] = 1, 0
        for (span, failed, works), fails, holds in zip(self._levels, q, p, strict=True):
            chance[span] = fails * chance[failed] + holds * chance[works]
        return chance

    def losses(self, losses: Floats) -> Floats:
        """The loss of the whole, for each column of its inputs' losses."""
        step = max(2_000_000 // len(self.nodes), 1)
        blocks = [losses[:, at : at + step] for at in range(0, losses.shape[1], step)]
        return np.concatenate([self._losses(block) for block in blocks])

    def _losses(self, losses: Floats) -> Floats:
        q, p = -np.expm1(-losses), np.exp(-losses)
        failure = self._chances(FAILS, q, p)[-1]
        works = self._chances(WORKS, q, p)[-1] if failure.max() >= 0.5 else 1 - failure
        if min(failure.min(), works.min()) < TINY:
            # What is possible must not underflow to never. On truth values, * and + are logic.
            can = losses > 0, losses < FAILED_LOSS
            failure = np.maximum(failure, TINY * self._chances(FAILS, *can)[-1])
            works = np.maximum(works, TINY * self._chances(WORKS, *can)[-1])
        return loss_of(failure, works)

    def failing_paths(self, q: Floats, p: Floats) -> tuple[Floats, Floats, Floats]:
        """Q; and per input, the chance of testing it and then failing, if it has failed or works.

        The parts of Q whose paths pass through input i are qᵢAᵢ and pᵢBᵢ.
        """
        failure, count = self._chances(FAILS, q, p), len(self.nodes)
        if_failed, if_works = np.empty_like(q), np.empty_like(q)
        flow = np.empty((2 * count, q.shape[1]))
        reached = np.ones((1, q.shape[1]))
        for i in reversed(range(len(q))):
            span, failed, works = self._levels[i]
            if i < len(q) - 1:
                edges, begins = self._arrivals[i]
                reached = np.add.reduceat(flow[edges], begins)
            if_failed[i] = np.einsum("ij,ij->j", reached, failure[failed])
            if_works[i] = np.einsum("ij,ij->j", reached, failure[works])
            np.multiply(reached, q[i], out=flow[span])
            np.multiply(reached, p[i], out=flow[count + span.start : count + span.stop])
        return failure[-1], if_failed, if_works

    def works_without(self, failed: Iterable[int]) -> bool:
        down, at = set(failed), len(self.nodes) - 1
        while at > WORKS:
            tested, low, high = self.nodes[at]
            at = low if tested in down else high
        return at == WORKS
