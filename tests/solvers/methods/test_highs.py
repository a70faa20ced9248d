import itertools

import numpy as np

from solvers.methods.highs import call_highs_twice
from solvers.options.table import Table

GROUPS, EACH = 5, 4
DESIGNS = np.array(list(itertools.product(range(EACH), repeat=GROUPS))) + np.arange(GROUPS) * EACH


def near_miss(seed):
    """A table whose best design passes a cap by a hair, and the optimum of those that fit."""
    rng = np.random.default_rng(seed)
    columns = rng.random((3, GROUPS * EACH))
    totals = columns[:, DESIGNS].sum(axis=2)
    caps = np.quantile(totals[1:], 0.4, axis=1)

    def values():
        return np.where((totals[1:] <= caps[:, None]).all(axis=0), totals[0], np.inf)

    caps[0] = totals[1, values().argmin()] * (1 - 10 ** rng.uniform(-10, -7))
    options = np.arange(GROUPS * EACH)
    copies, whole = np.ones(GROUPS, dtype=int), np.zeros(3, dtype=bool)
    names = ("", "cost", "weight")
    table = Table(
        columns, caps, columns[0], options // EACH, copies, options, names, np.ones(3), whole
    )
    return table, values().min()


def test_a_near_miss_does_not_hide_the_optimum():
    # One call of HiGHS 1.12 gives a false bound on each of these.
    for seed in (484, 766, 1208, 1407):
        table, optimum = near_miss(seed)
        assert call_highs_twice(table, optimum, 60).bound <= optimum * (1 + 1e-9)
