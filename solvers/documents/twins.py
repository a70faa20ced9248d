"""Twins: subsystems with `same_as`, which are built exactly like the one that leads them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

from solvers.documents.allocation import Design
from solvers.documents.problem import Problem

TWIN_KEYS = ("name", "description", "same_as")


def leader_names(same_as: Mapping[str, str]) -> dict[str, str | None]:
    """Where each twin's chain of `same_as` ends. None if it runs in a circle."""
    found: dict[str, str | None] = {}
    for name in same_as:
        chain: dict[str, None] = {}
        while name in same_as and name not in found and name not in chain:
            chain[name], name = None, same_as[name]
        found |= dict.fromkeys(chain, None if name in chain else found.get(name, name))
    return found


def leaders(problem: Problem) -> list[int]:
    """Per subsystem, the position of the one that it is built like, or its own."""
    subsystems = problem.subsystems
    leader = leader_names({s.name: s.same_as for s in subsystems if s.same_as})
    index = {s.name: i for i, s in enumerate(subsystems)} if leader else {}
    return [index[leader[s.name] or s.name] if s.same_as else i for i, s in enumerate(subsystems)]


def with_twins(problem: Problem, design: Design) -> Design:
    """In the order of the subsystems, with the leader's rows for each twin that has none."""
    rows = defaultdict(list)
    for allocation in design:
        rows[allocation.subsystem].append(allocation)
    return [
        allocation._replace(subsystem=i)
        for i, leader in enumerate(leaders(problem))
        for allocation in rows[i] or rows[leader]
    ]
