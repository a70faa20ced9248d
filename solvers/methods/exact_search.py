"""A search of the core in exact arithmetic, for what floats cannot decide.

Floats only discard what is clearly out of reach. Amounts are decimals, and losses are whole
numbers with enough digits to tell a true tie from a near one.
"""

from __future__ import annotations

import decimal
from decimal import Decimal
from operator import add
from typing import Any, NamedTuple

import numpy as np

from solvers.base.arrays import Ints
from solvers.base.clock import Clock
from solvers.base.decimals import EXACT
from solvers.base.tolerances import LOSS_ERROR
from solvers.evaluation.evaluator import design_uses, digits_to_tell
from solvers.evaluation.requirements import Requirements
from solvers.methods.core import COST, Core
from solvers.methods.incumbent import OverBudget
from solvers.options.listing import Options
from solvers.reliability import precise

# Losses carry this many digits more than count, and within them are equal.
_GUARD_DIGITS = 8
_EQUAL = 10**_GUARD_DIGITS
# Working out one option precisely takes as long as this many states.
_OPTION_COST = 40


class _State(NamedTuple):
    amounts: tuple[Decimal, ...]  # The limited resources, then the minimised one
    loss: int
    tie: Decimal
    trail: Any = None  # (move, earlier trail)

    def plus(self, change: _State, times: int = 1, trail: Any = None) -> _State:
        amounts = change.amounts if times == 1 else (times * a for a in change.amounts)
        return _State(
            tuple(map(add, self.amounts, amounts)),
            self.loss + times * change.loss,
            self.tie + times * change.tie,
            trail,
        )

    def beats(self, other: _State) -> bool:
        if abs(self.loss - other.loss) > _EQUAL:
            return self.loss < other.loss
        return self.tie < other.tie


def search_exactly(
    core: Core, options: Options, aim: Requirements, clock: Clock, budget: int
) -> Ints | None:
    """The best picks within the core's reach that truly meet the aim. Raises `OverBudget`."""
    table, base = core.table, core.dual.base
    budget -= _OPTION_COST * (len(base) + len(core.options))
    if budget < len(core.stages):
        raise OverBudget
    used = table.origin[np.append(base, core.options)]
    digits = digits_to_tell(
        options.loss[used].tolist(), 1 if aim.target is None else aim.target_loss
    )
    with decimal.localcontext(EXACT):
        exact = _exact_options(options, used, aim, digits + _GUARD_DIGITS, clock)
        start = exact[0].plus(exact[0], -1)
        for option, copies in zip(exact, table.copies.tolist(), strict=False):
            start = start.plus(option, copies)
        groups = table.group[core.options].tolist()
        moves = [new.plus(exact[g], -1) for new, g in zip(exact[len(base) :], groups, strict=True)]
        states = _enumerate(core, start, moves, clock, budget)
    best = _best(states, aim, digits + _GUARD_DIGITS)
    if best is None:
        return None
    made, trail = [], best.trail
    while trail:
        move, trail = trail
        made.append(move)
    return core.picks(made)


def _exact_options(
    options: Options, used: Ints, aim: Requirements, digits: int, clock: Clock
) -> list[_State]:
    problem, ctx = options.catalog.problem, precise.context(digits + 30)
    allocations = options.allocations(used, np.ones_like(used))
    names, nothing = [*aim.limits, aim.minimize or ""], Decimal(0)
    exact = []
    for option, allocation, uses in zip(
        used, allocations, design_uses(options.catalog, allocations), strict=True
    ):
        clock.check()
        if options.tail[option]:
            loss = ctx.mpf(float(options.loss[option]) * (1 - LOSS_ERROR))
            if options.mix[option] < 0:
                loss = (
                    aim.measure.above_floor(ctx, problem, allocation, digits - _GUARD_DIGITS)
                    or loss
                )
        else:
            loss = aim.measure.comparable_loss(ctx, problem, allocation, digits - _GUARD_DIGITS)
        amounts = tuple(uses.get(name, nothing) for name in names)
        tie = nothing if aim.minimize else uses.get(aim.tie or "", nothing)
        exact.append(_State(amounts, int(ctx.nint(loss * 10**digits)), tie))
    return exact


def _enumerate(
    core: Core, start: _State, moves: list[_State], clock: Clock, budget: int
) -> list[_State]:
    states, sums = [start], np.zeros((len(core.moves), 1))
    for done, stage in enumerate(core.stages.tolist(), 1):
        clock.check()
        first, end = int(core.first[stage]), int(core.end[stage])
        if len(states) * (end - first) > 10 * budget:
            raise OverBudget
        # Choice 0 is to stay at the base option.
        changes = np.hstack([np.zeros((len(sums), 1)), core.moves[:, first:end]])
        source, choice = (sums[COST][:, None] + changes[COST] <= core.reach).nonzero()
        sums = sums[:, source] + changes[:, choice]
        kept = core.promising(sums, core.stages[done:]).nonzero()[0]
        budget -= len(kept)
        if budget < 0:
            raise OverBudget
        best: dict[tuple[Decimal, ...], tuple[_State, int]] = {}
        for at, i, j in zip(
            kept.tolist(), source[kept].tolist(), choice[kept].tolist(), strict=True
        ):
            move, state = first + j - 1, states[i]
            state = state.plus(moves[move], trail=(move, state.trail)) if j else state
            if state.amounts not in best or state.beats(best[state.amounts][0]):
                best[state.amounts] = state, at
        states, sums = (
            [state for state, _ in best.values()],
            sums[:, [at for _, at in best.values()]],
        )
    return states


def _best(states: list[_State], aim: Requirements, digits: int) -> _State | None:
    allowed = None
    if aim.target is not None:
        ctx = precise.context(digits + 30)
        allowed = int(aim.measure.precise_allowed_loss(ctx, aim.target) * 10**digits) + _EQUAL
    best = None
    for state in states:
        if any(
            used > limit for used, limit in zip(state.amounts, aim.limits.values(), strict=False)
        ):
            continue
        if allowed is not None and state.loss > allowed:
            continue
        spent = state.amounts[-1]
        if (
            best is None
            or spent < best.amounts[-1]
            or (spent == best.amounts[-1] and state.beats(best))
        ):
            best = state
    return best
