"""What a scheme must state about itself, and the registry of all that have."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from solvers.base.size_limits import MAX_UNITS
from solvers.documents.problem import SCHEME_TYPES, Scheme
from solvers.reliability.precise import Context, Number
from solvers.schemes.formulas import Terms


class Counts(NamedTuple):
    """The unit counts that a scheme takes, from those required upwards."""

    skipped: tuple[int, ...]
    most: int | None
    rule: str  # As a refusal words it

    def takes(self, units: int) -> bool:
        return units not in self.skipped and units <= (self.most or units)

    def between(self, fewest: int, most: int) -> int:
        """How many counts it takes from `fewest` to `most`."""
        most = min(most, self.most or most)
        skipped = sum(fewest <= n <= most for n in self.skipped) if self.skipped else 0
        return max(most - fewest + 1, 0) - skipped


ANY_COUNT = Counts(skipped=(), most=None, rule="")


class Roles(NamedTuple):
    """How many units play each role at the start of the mission."""

    needed: int
    running: int = 0
    warm: int = 0
    cold: int = 0


@dataclass(frozen=True, kw_only=True)
class SchemeKind:
    """No field has a default, so a scheme that leaves something unsaid fails on import.

    The functions are asked only about a subsystem with spares. In them, k is the number of units
    required, n the number built, and x one unit's own hazard over the mission.
    """

    key: str
    position: int  # In lists and forms
    label: str
    description: str
    spellings: tuple[str, ...]  # In a parts list, beside the key and the label
    # The keys of `Scheme` that it takes, beside `type` and `uses`, and those that it must have.
    parameters: tuple[str, ...]
    needed_parameters: tuple[str, ...]
    counts: Counts
    # With "any", only a unit's reliability matters. With "renewed", a part that ages lives for
    # the sum of its units' lives.
    lives: Literal["any", "renewed", "constant_rate"]
    # What joins the units. A voter sets its own vote, so `required` must be 1.
    joint: Literal["none", "switch", "voter"]
    # Whether it returns to its full strength as units are repaired, as availability needs.
    recovers: bool
    roles: Callable[[int, int], Roles]  # (k, n)
    # (scheme, k, n): the rate of the next failure, in running units, after 0, 1, … failures.
    # The subsystem fails at the end of the last stage.
    stage_rates: Callable[[Scheme, int, int], list[float]]
    terms: Callable[[Scheme, int], Terms]  # (scheme, k): its loss and its floor in floats
    # (context, scheme, k, n, x): -ln R at high precision, and what no number of spares removes
    # from it. The floor is None where spares do nothing.
    precise_loss: Callable[[Context, Scheme, int, int, Number], Number]
    precise_floor: Callable[[Context, Scheme, int, int, Number], Number | None]
    assumptions: tuple[str, ...]  # For the report


KINDS: dict[str, SchemeKind] = {}


def register(kind: SchemeKind) -> SchemeKind:
    if kind.key in KINDS:
        raise ValueError(f'The scheme "{kind.key}" is registered twice.')
    ordered = sorted([*KINDS.values(), kind], key=lambda other: other.position)
    KINDS.clear()
    KINDS.update({other.key: other for other in ordered})
    SCHEME_TYPES[:] = KINDS
    return kind


def next_count(keys: Iterable[str], least: int, most: int = MAX_UNITS) -> int | None:
    """The first count from `least` to `most` that one of these schemes takes."""
    rules = [KINDS[key].counts for key in keys]
    most = min(most, max(rule.most or most for rule in rules))
    return next((n for n in range(least, most + 1) if any(r.takes(n) for r in rules)), None)


def no_floor(ctx: Context, scheme: Scheme, required: int, units: int, x: Number) -> Number:
    return ctx.zero
