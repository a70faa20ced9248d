"""Minimal cut sets, the likeliest first: groups whose failure together fails the system."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator

from solvers.base.arrays import Floats
from solvers.base.tolerances import FAILED_LOSS
from solvers.structures.decision_diagram import FAILS
from solvers.structures.modules import Node, complement_loss, flattened, leaves_of

# Paths that are no minimal cut are passed over, and there can be very many of them.
_MOST_STEPS = 100_000
# The -ln q of what never fails, so that its cut sets come last.
_NEVER = 1e6


class GaveUp(Exception):
    """There may be further cut sets, none of them likelier than those given."""


def cut_sets(node: Node, losses: Floats) -> Iterator[tuple[float, list[int]]]:
    """Each set's leaves, after the -ln of its chance. A leaf that is left out is in no set.

    Every minimal cut set is the failed inputs of one path to failure. Paths are followed best
    first, by the likeliest way to finish them.
    """
    leaves, diagram = leaves_of(node), flattened(node)
    costs = complement_loss(losses[leaves]).clip(0, _NEVER).tolist()
    absent = {i for i, leaf in enumerate(leaves) if losses[leaf] >= FAILED_LOSS}
    rest = [0.0, math.inf]
    for tested, failed, works in diagram.nodes[2:]:
        rest.append(
            min(costs[tested] + rest[failed], math.inf if tested in absent else rest[works])
        )
    queue: list[tuple[float, int, float, tuple[int, ...]]] = [(rest[-1], len(rest) - 1, 0.0, ())]
    for _ in range(_MOST_STEPS):
        if not queue or queue[0][0] == math.inf:
            return
        _, at, cost, down = heapq.heappop(queue)
        if at == FAILS:
            if down and all(diagram.works_without({*down, *absent} - {i}) for i in down):
                yield cost, sorted(leaves[i] for i in down)
            continue
        tested, failed, works = diagram.nodes[at]
        more = cost + costs[tested]
        members = down if tested in absent else (*down, tested)
        heapq.heappush(queue, (more + rest[failed], failed, more, members))
        if tested not in absent:
            heapq.heappush(queue, (cost + rest[works], works, cost, down))
    raise GaveUp
