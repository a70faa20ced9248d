"""A structure as a tree of *modules*: groups whose members appear nowhere else.

The children of a module fail independently, so each needs only its own loss. A leaf is a number.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from solvers.base.arrays import Floats
from solvers.base.tolerances import FAILED_LOSS, TINY
from solvers.reliability.lives import loss_of
from solvers.structures.decision_diagram import FAILS, WORKS, Builder, Diagram


@dataclass(frozen=True, eq=False)
class Module:
    joint: Literal["series", "parallel"] | Diagram
    children: tuple[Node, ...]

    @cached_property
    def leaves(self) -> list[int]:
        return [leaf for child in self.children for leaf in leaves_of(child)]


Node = Module | int
# A series of nothing cannot fail.
PERFECT = Module("series", ())


def leaves_of(node: Node) -> list[int]:
    return [node] if isinstance(node, int) else node.leaves


def members(joint: object, node: Node) -> tuple[Node, ...]:
    """What a node adds to a group with this joint."""
    return node.children if isinstance(node, Module) and node.joint == joint else (node,)


def grouped(joint: Literal["series", "parallel"], children: Iterable[Node]) -> Node:
    flat = tuple(member for child in children for member in members(joint, child))
    if not flat or (joint == "parallel" and PERFECT in flat):
        return PERFECT
    return flat[0] if len(flat) == 1 else Module(joint, flat)


def complement_loss(loss: Floats) -> Floats:
    """From -ln P(works) to -ln P(fails), or back. In parallel, the second adds up."""
    with np.errstate(divide="ignore"):
        other = np.where(loss < 0.7, -np.log(-np.expm1(-loss)), -np.log1p(-np.exp(-loss)))
    return np.where(loss < FAILED_LOSS, np.maximum(other, TINY), 0.0)


def joined_loss(joint: object, losses: Floats) -> Floats:
    """Of a module, from a row per child."""
    if isinstance(joint, Diagram):
        return joint.losses(losses)
    if joint == "series":
        return losses.sum(axis=0)
    return complement_loss(complement_loss(losses).sum(axis=0))


def loss_of_node(node: Node, losses: Any) -> Floats:
    """`losses[leaf]` is a row of that leaf's losses."""
    if isinstance(node, int):
        return losses[node]
    return joined_loss(
        node.joint, np.array([loss_of_node(child, losses) for child in node.children])
    )


def chance_of_working(node: Node, works: Sequence[Any]) -> Any:
    """In whatever arithmetic the leaves' chances have."""
    if isinstance(node, int):
        return works[node]
    chances = [chance_of_working(child, works) for child in node.children]
    if isinstance(node.joint, Diagram):
        return node.joint.chance_of_working(chances)
    if node.joint == "series":
        return math.prod(chances)
    return 1 - math.prod(1 - chance for chance in chances)


def birnbaum_losses(node: Node, losses: Floats, above: float = 0.0) -> Iterator[tuple[int, float]]:
    """Each leaf with the -ln of its Birnbaum importance. These multiply down the tree."""
    if isinstance(node, int):
        yield node, above
        return
    own = np.array([loss_of_node(child, losses[:, None])[0] for child in node.children])
    if isinstance(node.joint, Diagram):
        inside = _decides(node.joint, own)
    else:
        # A child decides a series if all the others work, and a parallel group if all have failed.
        inside = sums_of_the_others(own if node.joint == "series" else complement_loss(own))
    for child, loss in zip(node.children, inside.tolist(), strict=True):
        yield from birnbaum_losses(child, losses, above + loss)


def sums_of_the_others(values: Floats) -> Floats:
    """Summed from both ends, since a difference would lose them beside one large value."""
    before = np.append(0.0, values[:-1].cumsum())
    return before + np.append(values[:0:-1].cumsum()[::-1], 0.0)


def _decides(diagram: Diagram, losses: Floats) -> Floats:
    forced = np.eye(len(losses), dtype=bool)
    best, worst = (diagram.losses(np.where(forced, end, losses[:, None])) for end in (0, np.inf))
    with np.errstate(invalid="ignore"):
        importance = np.nan_to_num(np.exp(-best) * -np.expm1(best - worst)).clip(0)
    return loss_of(-np.expm1(-best) + np.exp(-worst), importance)


def flat_size(node: Node) -> int:
    """The nodes of `flattened`, at most."""
    if isinstance(node, int):
        return 1
    sizes = list(map(flat_size, node.children))
    if isinstance(node.joint, Diagram):
        return sum(sizes[tested] for tested, _, _ in node.joint.nodes[2:])
    return sum(sizes)


def flattened(root: Node) -> Diagram:
    """One diagram, whose inputs are the node's leaves in their order."""
    builder, place = Builder(), {leaf: at for at, leaf in enumerate(leaves_of(root))}

    def between(node: Node, failed: int, works: int) -> int:
        if isinstance(node, int):
            return builder.node(place[node], failed, works)
        if isinstance(node.joint, Diagram):
            children = node.children
            return node.joint.copy_to(lambda i, f, w: between(children[i], f, w), failed, works)
        for child in node.children:
            if node.joint == "series":
                works = between(child, failed, works)
            else:
                failed = between(child, failed, works)
        return works if node.joint == "series" else failed

    return builder.diagram(between(root, FAILS, WORKS))[0]
