"""Unit reliability as a decision. Cells give a true bound; polishing gives true designs."""

from __future__ import annotations

from contextlib import suppress

from solvers.base.clock import Clock, OutOfTime
from solvers.base.tolerances import RANGE_GAP
from solvers.evaluation.requirements import Requirements
from solvers.methods.outcome import Outcome
from solvers.methods.ranges.branching import Tree
from solvers.methods.ranges.cells import first_cells
from solvers.methods.ranges.decomposing import Decomposition
from solvers.methods.ranges.refining import refine
from solvers.options.listing import Options

# Branching here has none of HiGHS's cuts, so it suits only a few distinct subsystems.
_MOST_SUBSYSTEMS_BRANCHED = 1000
_MOST_NODES = 1500
# With more, each choice moves the prices so little that a few cuts decide.
_FEW_SUBSYSTEMS = 10


def solve_ranges(options: Options, aim: Requirements, method: str, clock: Clock) -> Outcome:
    cells, copies = first_cells(options), options.catalog.copies
    outcome = Outcome(details={"path": "branch", "options": len(options)})
    branched = method == "lmm-dp" and len(copies) == copies.sum() <= _MOST_SUBSYSTEMS_BRANCHED
    with suppress(OutOfTime):
        many = method == "lmm-dp" and copies.sum() > _FEW_SUBSYSTEMS
        if many and Decomposition(options, aim, outcome, clock).search(cells):
            return outcome
        ended = branched and Tree(cells, aim, outcome, clock).search(_MOST_NODES)
        if not (ended and (outcome.wants_more or outcome.gap(aim) <= RANGE_GAP)):
            refine(cells, aim, outcome, clock)
    return outcome
