"""Finds the series and parallel groups that hide in a decision diagram, however it was written."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal

from solvers.structures.decision_diagram import FAILS, WORKS, Builder, Diagram
from solvers.structures.modules import PERFECT, Module, Node, grouped

Joint = Literal["series", "parallel"]
# A member that is fixed at this end leaves its group to the others.
_NEUTRAL: dict[Joint, int] = {"series": WORKS, "parallel": FAILS}
# Two different polynomials of degree n agree at a random point with a chance under n / _PRIME.
_PRIME = 2**127 - 1


def factored(builder: Builder, root: int, inputs: Sequence[Node]) -> Node:
    """The modules of the diagram under `root`. Inputs that cannot matter are left out."""
    if root == WORKS:
        return PERFECT
    diagram, tested = builder.diagram(root)
    children = [inputs[i] for i in tested]
    if len(children) == 1:
        return children[0]
    for joint in _NEUTRAL:
        if cuts := _cuts(diagram, _NEUTRAL[joint]):
            ends = pairwise([_NEUTRAL[joint], *reversed(cuts), len(diagram.nodes) - 1])
            return grouped(joint, (_piece(diagram, children, *span, joint) for span in ends))
    whole = len(children)
    for joint, groups in _groups(diagram, whole).items():
        if groups:
            return _contracted(diagram, children, joint, groups)
    return Module(diagram, tuple(children))


def _cuts(diagram: Diagram, avoided: int) -> list[int]:
    """From the top, the nodes that every path to the `avoided` end passes through."""
    cuts, nodes = [], diagram.nodes
    lowest = len(nodes) - 1
    for at in range(len(nodes) - 1, WORKS, -1):
        tested, *targets = nodes[at]
        if lowest == at and at < len(nodes) - 1 and nodes[at + 1][0] != tested:
            cuts.append(at)
        if avoided in targets:
            break
        lowest = min([lowest, *(target for target in targets if target > WORKS)])
    return cuts


def _piece(diagram: Diagram, children: list[Node], low: int, top: int, joint: Joint) -> Node:
    """What lies between two cuts."""
    builder, made = Builder(), {FAILS: FAILS, WORKS: WORKS, low: _NEUTRAL[joint]}
    for at in range(max(low, WORKS) + 1, top + 1):
        tested, failed, works = diagram.nodes[at]
        made[at] = builder.node(tested, made[failed], made[works])
    return factored(builder, made[top], children)


def _groups(diagram: Diagram, whole: int) -> dict[Joint, list[list[int]]]:
    """Inputs that act only together. The number `whole` stands for all the rest.

    With R the chance of working, i and j are in series exactly if pᵢ ∂R/∂pᵢ = pⱼ ∂R/∂pⱼ, and in
    parallel if the same holds with q for p.
    """
    draw, nodes = random.Random(0), diagram.nodes
    p = [draw.randrange(_PRIME) for _ in range(whole)]
    chance = [0, 1]
    for tested, failed, works in nodes[2:]:
        chance.append((chance[failed] + p[tested] * (chance[works] - chance[failed])) % _PRIME)
    reached, slope = [0] * (len(nodes) - 1) + [1], [0] * whole
    for at in range(len(nodes) - 1, WORKS, -1):
        (tested, failed, works), here = nodes[at], reached[at] % _PRIME
        slope[tested] += here * (chance[works] - chance[failed])
        reached[failed] += here * (1 - p[tested])
        reached[works] += here * p[tested]
    found: dict[Joint, list[list[int]]] = {}
    for joint, neutral in _NEUTRAL.items():
        alike = defaultdict(list)
        for i, (value, factor) in enumerate(zip([*p, chance[-1]], [*slope, 1], strict=True)):
            alike[(value if neutral == WORKS else 1 - value) * factor % _PRIME].append(i)
        found[joint] = [group for group in alike.values() if len(group) > 1]
    return found


def _contracted(
    diagram: Diagram, children: list[Node], joint: Joint, groups: list[list[int]]
) -> Node:
    """Each group takes the place of its last member."""
    inputs, outside, fixed = list(children), [], set()
    for *others, last in groups:
        fixed.update(others)
        if last == len(children):
            outside = [children[i] for i in others]
        else:
            inputs[last] = grouped(joint, (children[i] for i in (*others, last)))
    builder, neutral = Builder(), _NEUTRAL[joint]

    def make(tested: int, *ends: int) -> int:
        return ends[neutral] if tested in fixed else builder.node(tested, *ends)

    root = diagram.copy_to(make, FAILS, WORKS)
    rest = [] if root == neutral else [factored(builder, root, inputs)]
    return grouped(joint, [*outside, *rest])
