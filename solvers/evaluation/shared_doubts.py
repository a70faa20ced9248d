"""Where drawing each subsystem's rate on its own flatters a design."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from solvers.evaluation.evaluator import Evaluation
from solvers.reliability.doubts import doubt_of
from solvers.structures import BlockDiagram
from solvers.structures.modules import Node, leaves_of
from solvers.vocabulary import join_words

_MOST_WARNINGS = 5


def shared_doubt_warnings(built: Evaluation) -> list[str]:
    names = [subsystem.name for subsystem in built.catalog.problem.subsystems]
    found = list(_on_parallel_paths(built)) if built.catalog.doubtful.any() else []
    warnings = [
        f"{part} has doubtful data and serves in {join_words([names[i] for i in users])}, "
        "which back each other up. Each is given its own true rate. If the part is worse than "
        "stated in all of them at once, the system fails more often than shown."
        for part, users in found[:_MOST_WARNINGS]
    ]
    if others := [part for part, _ in found[_MOST_WARNINGS:]]:
        warnings.append(f"The same holds for {join_words(list(dict.fromkeys(others)))}.")
    return warnings


def _on_parallel_paths(built: Evaluation) -> Iterator[tuple[str, list[int]]]:
    """A part is known by its library entry, or else by its name."""
    diagram, subsystems = built.catalog.structure, built.catalog.problem.subsystems
    if not isinstance(diagram, BlockDiagram):
        return
    # The root is a series, so only subsystems within one of its members can cover each other.
    group = {
        leaf: at for at, child in enumerate(diagram.root.children) for leaf in leaves_of(child)
    }
    users: dict[tuple[str, int], dict[int, None]] = defaultdict(dict)
    for allocation in built.design:
        i = allocation.subsystem
        for part in (subsystems[i].parts[p] for p, units in allocation.parts if units):
            if i in group and any(doubt_of(part)):
                users[part.library or part.name, group[i]][i] = None
    for (name, at), served in users.items():
        if _cover_each_other(diagram.root.children[at], set(served)):
            yield name, list(served)


def _cover_each_other(node: Node, served: set[int]) -> bool:
    if isinstance(node, int):
        return False
    holders = [child for child in node.children if served.intersection(leaves_of(child))]
    if len(holders) > 1 and node.joint != "series":
        return True
    return any(_cover_each_other(child, served) for child in holders)
