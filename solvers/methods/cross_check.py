"""HiGHS's answer, held against a search of our own.

Where a better design lies just past a limit, HiGHS can call a worse one optimal, or the problem
infeasible, at any scale and tolerance. Only a design that fits and is better overrules it.
"""

from __future__ import annotations

from solvers.base.clock import OutOfTime
from solvers.base.tolerances import OPTIMAL_GAP
from solvers.methods import lmm_dp, milp
from solvers.methods.highs import SolverFault
from solvers.methods.incumbent import Search
from solvers.methods.lagrange import Dual

_SHARE_OF_THE_STATES = 0.03


def prove(search: Search, dual: Dual) -> None:
    refuted = False
    try:
        milp.prove(search, dual)
    except SolverFault:
        refuted = True
    check = Search(search.table, search.clock)
    check.raise_bound(dual.bound)
    if search.picks is not None:
        check.offer(search.picks)
    try:
        lmm_dp.prove(check, dual, _SHARE_OF_THE_STATES)
    except OutOfTime:
        if refuted or _beats(check, search):
            raise
    finally:
        if refuted or _beats(check, search):
            search.bound, search.details = check.bound, check.details | {"highs_overruled": True}
            if check.picks is not None:
                search.offer(check.picks)


def _beats(check: Search, search: Search) -> bool:
    return check.value < search.value * (1 - OPTIMAL_GAP / 10)
