"""Of a locked subsystem's options, only the one that it is locked to stays."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from solvers.documents.locked import LockedProblem, lock_of

if TYPE_CHECKING:
    from solvers.options.listing import Options


def within_locks(options: Options) -> Options:
    """Counts and values from a range are fixed before the listing; the other choices, here."""
    problem = options.catalog.problem
    if not isinstance(problem, LockedProblem):
        return options
    builds = [lock_of(subsystem) for subsystem in problem.subsystems]
    which = np.array([build is not None for build in builds])[options.subsystem].nonzero()[0]
    kept = np.ones(len(options), dtype=bool)
    for at, option in zip(which, options.allocations(which, np.ones_like(which)), strict=True):
        build = builds[option.subsystem]
        assert build is not None
        kept[at] = option.choices == build.choices
    return options.take(kept.nonzero()[0])
