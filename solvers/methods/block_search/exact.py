"""Judges designs in exact arithmetic. A tail counts as all the counts that it stands for."""

from __future__ import annotations

from decimal import Decimal
from functools import cache

import numpy as np

from solvers.base.arrays import Ints
from solvers.base.clock import Clock
from solvers.base.tolerances import LOSS_ERROR
from solvers.documents.allocation import Allocation, Design
from solvers.evaluation.evaluator import Evaluation, digits_to_tell, evaluate_design
from solvers.evaluation.requirements import Requirements
from solvers.methods.block_search.variables import Variables
from solvers.reliability import precise


class Judge:
    def __init__(self, variables: Variables, aim: Requirements, clock: Clock) -> None:
        self._variables, self._aim, self._clock = variables, aim, clock
        self._options, self._catalog = variables.options, variables.options.catalog
        self._option_loss = cache(self._precise_option_loss)

    def evaluate(self, picks: Ints) -> Evaluation:
        return evaluate_design(self._catalog, self._variables.design(picks))

    def fits(self, built: Evaluation) -> bool:
        return all(built.totals[name] <= limit for name, limit in self._aim.limits.items())

    def meets_target(self, picks: Ints) -> bool:
        aim = self._aim
        if not self._options.tail[picks].any() or aim.target is None:
            return self.evaluate(picks).meets_target(aim)
        digits = self._digits([picks])
        ctx, least = precise.context(digits + 40), self._loss(picks, digits)
        excess, same = (
            least - aim.measure.precise_allowed_loss(ctx, aim.target),
            ctx.mpf(10) ** -digits,
        )
        # A tail never reaches its floor, so a target that it only equals there is missed.
        return bool(
            excess < -same or self._loss(picks, digits, over_floors=0.1) - least <= same >= excess
        )

    def is_hopeless(self) -> bool:
        """Whether the target is missed even with the best option everywhere, whatever it uses."""
        near = list(map(self._perhaps_best, self._variables.open_to))
        digits = self._digits([np.array([own[-1] for own in near])])
        best = [min(own.tolist(), key=lambda at: self._option_loss(at, digits)) for own in near]
        return not self.meets_target(np.array(best))

    def _perhaps_best(self, own: Ints) -> Ints:
        options, loss = self._options, self._options.loss[own]
        near = own[loss <= loss.min() * (1 + LOSS_ERROR)]
        if not loss.min():
            return near[:1]
        family, tail = options.family[near], options.tail[near]
        # Spares of a family with a tail are never under its floor.
        spared = options.units[near] > self._catalog.schemes.required[family]
        return near[tail | ~(spared & np.isin(family, family[tail]) & (options.mix[near] < 0))]

    def most_reliable(self, designs: list[Ints]) -> Ints | None:
        """Of those that fit. The least spend breaks a tie, and then the fewest tails."""
        digits, spent = self._digits(designs), self._aim.minimize or self._aim.tie or ""
        same = precise.context(digits + 40).mpf(10) ** -digits
        ranked = sorted(((self._loss(picks, digits), at) for at, picks in enumerate(designs)))
        level: list[tuple[Decimal, int, int]] = []
        least = None
        for loss, at in ranked:
            if least is not None and loss > least + same:
                break
            self._clock.check()
            if self.fits(built := self.evaluate(designs[at])):
                least = loss if least is None else least
                tails = int(self._options.tail[designs[at]].sum())
                level.append((built.totals.get(spent, Decimal(0)), tails, at))
        return designs[min(level)[2]] if level else None

    def _rows(self, picks: Ints) -> tuple[Design, list[int]]:
        """A row for every copy, and its option."""
        variables = self._variables
        pairs = [
            (subsystem, int(picks[variable]))
            for subsystem, leader in enumerate(variables.leader)
            for variable in variables.of_subsystem[leader]
        ]
        return [Allocation(subsystem, 0, ()) for subsystem, _ in pairs], [at for _, at in pairs]

    def _digits(self, designs: list[Ints]) -> int:
        most = 0
        for picks in designs:
            design, options = self._rows(picks)
            # A tail's loss stands in for 0, and needs no digits.
            losses = self._options.loss[options] * ~self._options.tail[options]
            hidden = self._catalog.structure.hidden_digits(design, losses)
            scale = self._aim.target_loss if self._aim.target else 1
            most = max(most, digits_to_tell(losses.tolist(), scale) + 2 * hidden)
        return most

    def _loss(self, picks: Ints, digits: int, over_floors: float = 0) -> precise.Number:
        self._clock.check()
        design, options = self._rows(picks)
        raised = self._options.tail[options] & (self._options.loss[options] > 0)
        losses = [
            self._option_loss(at, digits) + over_floors * up
            for at, up in zip(options, raised.tolist(), strict=True)
        ]
        return self._catalog.structure.precise_loss(precise.context(digits + 40), design, losses)

    def _precise_option_loss(self, option: int, digits: int) -> precise.Number:
        options, problem, measure = self._options, self._catalog.problem, self._aim.measure
        self._clock.check()
        ctx = precise.context(digits + 40)
        (allocation,) = options.allocations(np.array([option]), np.ones(1, dtype=np.int64))
        if not options.tail[option]:
            return measure.comparable_loss(ctx, problem, allocation, digits)
        floor = measure.precise_floor(ctx, problem, allocation) if options.mix[option] < 0 else 0
        return ctx.mpf(float(options.loss[option]) * (1 - LOSS_ERROR) if floor is None else floor)
