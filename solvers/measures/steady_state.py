"""One repaired subsystem in the long run: where its time goes, and how often it fails."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solvers.base.arrays import Flags, Floats, Ints
from solvers.base.clock import checkpoint
from solvers.documents.allocation import Allocation
from solvers.documents.parts import Part
from solvers.documents.problem import Problem, Scheme, Subsystem
from solvers.measures.chains.long_run import weights_with_a_shelf, weights_with_spares_at_hand
from solvers.measures.chains.stages import precise_voter_share, stages_of
from solvers.measures.families import Families
from solvers.reliability.precise import Context, Number, number

DOWNTIME_CAUSES = {
    "waiting": "Waiting for a spare",
    "repair": "Repair",
    "failover": "Failover",
    "common_cause": "Common cause",
    "voter": "Voter",
}


class SteadyState(NamedTuple):
    """Weights of time, on one scale for each option, and events per hour on that scale."""

    up: Floats
    waiting: Floats
    repair: Floats
    failover: Floats
    common_cause: Floats
    voter: Floats
    outages: Floats
    repairs: Floats

    @property
    def stopped(self) -> Floats:
        return self.failover + self.common_cause + self.voter

    @property
    def lost(self) -> Floats:
        return self.waiting + self.repair + self.stopped


class _Stated(NamedTuple):
    mttr: Floats
    common_cause: Floats
    switch_works: Floats
    switch_fails: Floats
    failover_seconds: Floats
    recovery: Floats
    lead_time: Floats  # 0 with spares at hand


def _stated(subsystem: Subsystem, scheme: Scheme, part: Part) -> tuple[float, ...]:
    assert part.mttr_hours
    return (
        part.mttr_hours,
        subsystem.common_cause,
        *scheme.switch_chances,
        scheme.failover_seconds or 0.0,
        scheme.recovery_hours or part.mttr_hours,
        part.lead_time_hours or 0.0,
    )


def steady_states(families: Families, family: Ints, units: Floats, load: Floats) -> SteadyState:
    """The load is a unit's failure rate times its repair time."""
    found = np.empty((len(SteadyState._fields), len(family)))
    distinct, place = np.unique(family, return_inverse=True)
    members = [families.members[f] for f in distinct.tolist()]
    stated = np.array([_stated(*member) for member in members]).T
    crews = np.array([subsystem.repair_crews or 10**9 for subsystem, _, _ in members])
    for count in np.unique(units).astype(int).tolist():
        checkpoint()
        at = (units == count).nonzero()[0]
        own = family[at]
        _, first, shape = np.unique(
            families.chain_shape[own], return_index=True, return_inverse=True
        )
        tables = [_by_state(s, c, count) for s, c, _ in (families.members[f] for f in own[first])]
        rates, serving, up = np.array(tables).transpose(1, 2, 0)[:, :, shape]
        voter = families.schemes.voter_share_at(own, units[at]) * (count > 1)
        terms = _Stated(*stated[:, place[at]])
        found[:, at] = _solve(
            terms, load[at], voter, rates, serving, up > 0, crews[place[at]], families.stock[own]
        )
    return SteadyState(*found)


def precise_steady_state(
    ctx: Context, problem: Problem, allocation: Allocation, load: Number
) -> SteadyState:
    """Each field holds one number."""
    return SteadyState(
        *(field[0] for field in precise_steady_states(ctx, problem, allocation, [load]))
    )


def precise_steady_states(
    ctx: Context, problem: Problem, allocation: Allocation, loads: list[Number]
) -> SteadyState:
    """Of one allocation, at each of these loads. The context may be `mpmath.fp`."""
    dtype = float if isinstance(loads[0], float) else object
    subsystem, units = problem.subsystems[allocation.subsystem], allocation.units
    scheme, part = subsystem.schemes[allocation.scheme], subsystem.parts[allocation.parts[0][0]]

    def column(values: list[float] | tuple[float, ...]) -> Floats:
        return np.array([[number(ctx, float(value))] * len(loads) for value in values], dtype=dtype)

    terms = _Stated(*column(_stated(subsystem, scheme, part)))
    rates, serving, up = map(column, _by_state(subsystem, scheme, units))
    return _solve(
        terms._replace(switch_fails=1 - terms.switch_works),
        np.array(loads, dtype=dtype),
        np.array([precise_voter_share(ctx, scheme, subsystem.required, units)], dtype=dtype),
        rates,
        serving,
        up > 0,
        np.full(len(loads), subsystem.repair_crews or units),
        np.full(len(loads), allocation.variant),
    )


def _by_state(subsystem: Subsystem, scheme: Scheme, units: int) -> list[list[float]]:
    """For 0 to n failed units. While the subsystem is down, all that work go on failing."""
    rates, serving = stages_of(scheme, subsystem.required, units)
    working = range(units - len(rates), -1, -1)
    never = [0.0] * len(working)
    return [[*rates, *working], [*serving, *never], [1.0] * len(rates) + never]


def _solve(
    terms: _Stated,
    load: Floats,
    voter: Floats,
    rates: Floats,
    serving: Floats,
    is_up: Flags,
    crews: Ints,
    stock: Ints,
) -> SteadyState:
    common = load * terms.common_cause * (len(rates) > 2)
    own = load * (1 - terms.common_cause) if len(rates) > 2 else load
    failing, unsupplied = rates * own, np.zeros_like(rates)
    weights = weights_with_spares_at_hand(failing, crews)
    if len(at := (terms.lead_time > 0).nonzero()[0]):
        weights[:, at], unsupplied[:, at] = weights_with_a_shelf(
            failing[:, at], crews[at], stock[at], terms.mttr[at] / terms.lead_time[at]
        )
    up, down = (weights * is_up).sum(axis=0), (weights * ~is_up).sum(axis=0)
    # Downtime is put down to the shelf where the units without a spare are alone enough.
    waiting = np.minimum((unsupplied * ~is_up).sum(axis=0), down)
    last_failures = (weights * failing)[:-1] * (is_up[:-1] & ~is_up[1:])
    switchovers = own * (weights * serving).sum(axis=0) / terms.mttr
    stop = terms.switch_works * terms.failover_seconds / 3600 + terms.switch_fails * terms.recovery
    noticed = np.where(terms.failover_seconds > 0, 1, terms.switch_fails)
    shocks = up * (common + voter * own)
    return SteadyState(
        up=up,
        waiting=waiting,
        repair=down - waiting,
        failover=switchovers * stop,
        common_cause=up * common,
        voter=up * voter * own,
        outages=(last_failures.sum(axis=0) + shocks) / terms.mttr + switchovers * noticed,
        repairs=((weights * failing).sum(axis=0) + shocks) / terms.mttr,
    )
