"""The problem document: its keys and the range of each value.

Rules that tie several keys together are in `solvers.validation.rules`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
)
from pydantic_core import PydanticKnownError

from solvers.base import size_limits
from solvers.base.decimals import plain_number
from solvers.documents.blocks import Block
from solvers.documents.components import summed_uses
from solvers.documents.fields import (
    NUMBER_TAG,
    OBJECT_TAG,
    Amount,
    Count,
    Description,
    Document,
    FailureProbability,
    Hours,
    Name,
    NonNegative,
    Positive,
    Reliability,
    Share,
    UnitLabel,
    Whole,
    form_of,
)
from solvers.documents.goals import GOAL_WORDS, MINUTES_PER_YEAR, MeasureKey, measure_key

# The keys of the registered schemes, in order. `solvers.schemes` fills it.
SCHEME_TYPES: list[str] = []
DEFAULT_SCHEME = "active"
HOURS_PER_RATE_UNIT = {"failure_rate": 1, "fpmh": 10**6, "fit": 10**9}
RATE_KEYS = ("mtbf_hours", *HOURS_PER_RATE_UNIT)
LIFE_KEYS = ("weibull", "erlang")
FAILURE_KEYS = ("reliability", "failure_probability", *RATE_KEYS, *LIFE_KEYS, "components")
# Further ways to fail, each with the one measure that reads it.
MEASURE_FAILURE_KEYS = {"availability": "availability", "fit_du": "pfd"}
# Any scheme that does not vote takes these, where units are repaired.
SWITCHOVER_KEYS = ("switch_reliability", "failover_seconds", "recovery_hours")


def _not_a_truth_value(value: object) -> object:
    return str(value) if isinstance(value, bool) else value


def _registered(value: object) -> object:
    if value not in SCHEME_TYPES:
        *others, last = map(repr, SCHEME_TYPES)
        raise PydanticKnownError("literal_error", {"expected": f"{', '.join(others)} or {last}"})
    return value


class _ListsSchemes:
    def __get_pydantic_json_schema__(self, *_: object) -> dict[str, Any]:
        return {"enum": list(SCHEME_TYPES), "type": "string"}


SchemeKey = Annotated[str, BeforeValidator(_registered), _ListsSchemes()]


def vote_of(voting: str) -> tuple[int, int]:
    """The units required and the units built, from such as "2oo3"."""
    match = re.fullmatch(r"([1-9][0-9]{0,3})oo([1-9][0-9]{0,3})", voting)
    if not match or not int(match[1]) <= int(match[2]) <= size_limits.MAX_UNITS:
        raise ValueError(
            f'must be such as "2oo3": k out of n, with k at most n, and n at most '
            f"{size_limits.MAX_UNITS:,}"
        )
    return int(match[1]), int(match[2])


def _voting(text: str) -> str:
    vote_of(text)
    return text


Voting = Annotated[str, AfterValidator(_voting)]


class ReliabilityRange(Document):
    """The solver chooses the unit's reliability in this range."""

    min: Reliability
    max: Reliability


class Weibull(Document):
    shape: float = Field(ge=0.05, le=50)
    scale_hours: Positive


class Erlang(Document):
    shape: Annotated[int, Field(ge=1, le=1000), Whole]
    rate: Positive = Field(description="Rate of each stage, per hour")


class Curve(Document):
    """One unit's use of a resource, rising with its reliability."""

    curve: Literal["sinh", "power", "mttf", "mettas"]
    factor: Amount
    exponent: Annotated[float, Field(ge=0, le=1000)] | None = None
    feasibility: Share | None = None


class Upgrade(Document):
    """Each step halves the unit's failure probability and raises its cost."""

    max_steps: Annotated[int, Field(ge=0, le=size_limits.MAX_UPGRADE_STEPS), Whole]
    cost_factor: Amount
    growth: Literal["linear", "compound"] = "linear"


Use = Annotated[
    Annotated[Amount, Tag(NUMBER_TAG)] | Annotated[Curve, Tag(OBJECT_TAG)], Discriminator(form_of)
]
GivenOrRange = Annotated[
    Annotated[Reliability, Tag(NUMBER_TAG)] | Annotated[ReliabilityRange, Tag(OBJECT_TAG)],
    Discriminator(form_of),
]


class Component(Document):
    """A piece of a unit, which fails when any piece does. It has exactly one way to fail."""

    name: Name
    description: Description | None = None
    quantity: Annotated[int, Field(ge=1, le=size_limits.MAX_COMPONENT_QUANTITY), Whole] = 1
    reliability: Reliability | None = None
    failure_probability: FailureProbability | None = None
    mtbf_hours: Positive | None = None
    failure_rate: NonNegative | None = Field(None, description="Failures per hour")
    fpmh: NonNegative | None = Field(None, description="Failures per million hours")
    fit: NonNegative | None = Field(None, description="Failures per billion hours")
    duty_cycle: Share | None = Field(None, description="Share of the mission spent running")
    dormant_factor: Share | None = Field(None, description="Idle rate over running rate")
    uses: dict[Name, Amount] = Field(
        default_factory=dict, description="Of one piece, beside what its own components use"
    )
    components: Annotated[list[Component], Field(min_length=1)] | None = None


class Leaf(NamedTuple):
    """A component that has none of its own, the names that lead to it, and how many a unit has."""

    component: Component
    path: tuple[str, ...]
    pieces: int


def _leaves(components: list[Component], path: tuple[str, ...], times: int) -> Iterator[Leaf]:
    for component in components:
        leaf = Leaf(component, (*path, component.name), times * component.quantity)
        if component.components:
            yield from _leaves(component.components, leaf.path, leaf.pieces)
        else:
            yield leaf


class Part(Document):
    """A candidate part, with exactly one way to fail."""

    name: Name
    description: Description | None = None
    reliability: GivenOrRange | None = None
    failure_probability: FailureProbability | None = None
    mtbf_hours: Positive | None = None
    failure_rate: NonNegative | None = Field(None, description="Failures per hour")
    fpmh: NonNegative | None = Field(None, description="Failures per million hours")
    fit: NonNegative | None = Field(None, description="Failures per billion hours")
    weibull: Weibull | None = None
    erlang: Erlang | None = None
    duty_cycle: Share | None = Field(None, description="Share of the mission spent running")
    dormant_factor: Share | None = Field(None, description="Idle rate over running rate")
    uses: dict[Name, Use] = Field(default_factory=dict, description="One unit's use, by resource")
    upgrade: Upgrade | None = None
    components: Annotated[list[Component], Field(min_length=1)] | None = Field(
        None, description="All must work. Their hazards add up, and their uses add to the part's"
    )
    library: Name | None = Field(
        None, description="The library entry that this is a copy of. It changes no figure"
    )
    availability: Reliability | None = Field(None, description="Of one unit: a way to fail")
    mttr_hours: Annotated[float, Field(ge=0, le=size_limits.MAX_HOURS)] | None = Field(
        None, description="From failure to service, with a crew and a spare at hand"
    )
    lead_time_hours: Hours | None = Field(None, description="For an ordered spare to arrive")
    spare_uses: dict[Name, Amount] | None = Field(
        None, description="Of one shelf spare. Without it, the unit's cost"
    )
    yearly_cost: Amount | None = Field(None, description="Per installed unit")
    repair_cost: Amount | None = Field(None, description="Per repair, the replacement included")
    test_cost: Amount | None = Field(None, description="Per unit and proof test")
    fit_du: Amount | None = Field(None, description="Dangerous undetected failures per 1e9 hours")
    fit_dd: Amount | None = Field(None, description="Dangerous detected failures per 1e9 hours")
    fit_safe: Amount | None = Field(None, description="Safe failures per 1e9 hours")
    test_coverage: Share | None = Field(None, description="Share of fit_du that a test finds")

    @property
    def shelf_uses(self) -> dict[str, Any]:
        """What one shelf spare uses, before upgrades."""
        if self.spare_uses is not None:
            return self.spare_uses
        return {name: use for name, use in self.unit_uses.items() if name == "cost"}

    @property
    def unit_uses(self) -> dict[str, float | Curve]:
        """What one unit uses, its components included."""
        return self._summed_uses if self.components else self.uses

    @cached_property
    def _summed_uses(self) -> dict[str, float | Curve]:
        summed = summed_uses(self.model_dump(include={"uses", "components"}))
        return {name: float(use) for name, use in summed.items()}

    @cached_property
    def leaves(self) -> list[Leaf]:
        return list(_leaves(self.components or [], (), 1))

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A copy must not keep the sums of other components."""
        copy = super().model_copy(update=update, deep=deep)
        for cached in ("_summed_uses", "leaves"):
            copy.__dict__.pop(cached, None)
        return copy

    @property
    def range(self) -> ReliabilityRange | None:
        return self.reliability if type(self.reliability) is ReliabilityRange else None


class Scheme(Document):
    """A way to arrange the units of a subsystem."""

    type: SchemeKey
    switch_reliability: Share | None = None
    switch_mode: Literal["per_switchover", "shared"] | None = None
    dormancy: Reliability | None = Field(None, description="A spare's rate over a running unit's")
    voter_factor: Annotated[float, Field(ge=1e-3)] | None = None
    voter_factor_5: Annotated[float, Field(ge=1e-3)] | None = None
    failover_seconds: Amount | None = Field(None, description="The outage of a switchover")
    recovery_hours: Hours | None = Field(None, description="The outage when a switchover fails")
    uses: dict[Name, Amount] = Field(
        default_factory=dict, description="Overhead, charged once when there are spares"
    )


def _parts_or_same_as(schema: dict[str, Any]) -> None:
    schema["required"].remove("parts")
    schema["anyOf"] = [{"required": ["parts"]}, {"required": ["same_as"]}]


class Subsystem(Document):
    """A block of the system. It works while `required` of its units work."""

    model_config = ConfigDict(json_schema_extra=_parts_or_same_as)

    name: Name
    description: Description | None = None
    required: Count = 1
    min_units: Count | None = None
    max_units: Count | None = None
    repeat: Annotated[int, Field(ge=1, le=size_limits.MAX_REPEAT), Whole] = 1
    mixing: bool = False
    common_cause: Share = Field(0.0, description="Beta factor")
    unit_factors: dict[Name, Annotated[list[Amount], Field(min_length=1)]] = Field(
        default_factory=dict, description="The n-th entry replaces n as the multiplier of a use"
    )
    schemes: list[Scheme] = Field(
        default_factory=lambda: [Scheme(type=DEFAULT_SCHEME)], min_length=1
    )
    parts: list[Part] = Field(min_length=1)
    optional: bool = Field(
        False, description="The solver may leave it out. It then counts as failed"
    )
    # Once validated, a twin holds all the keys of the subsystem that it copies.
    same_as: Name | None = Field(
        None, description="A subsystem that this one must be built like. It takes no other keys"
    )
    repair_crews: Count | None = Field(None, description="Units in repair at once. Without it, all")
    max_shelf_spares: Annotated[int, Field(ge=0, le=size_limits.MAX_SHELF_STATES), Whole] | None = (
        None
    )
    test_intervals_hours: Annotated[list[Hours], Field(min_length=1)] | None = Field(
        None, description="Candidate proof-test intervals"
    )
    voting: Annotated[list[Voting], Field(min_length=1)] | None = Field(
        None, description='Candidates such as "2oo3", in place of required and the counts'
    )
    common_cause_detected: Share | None = Field(
        None, description="Beta factor of detected failures. Without it, half of common_cause"
    )

    @property
    def fewest_units(self) -> int:
        if self.voting and not self.min_units:
            return min(vote_of(voting)[1] for voting in self.voting)
        return self.min_units or self.required

    @property
    def most_units(self) -> int | None:
        """The stated bound on the count, from `max_units`, `voting` and `unit_factors`."""
        if self.voting and not self.max_units:
            return max(vote_of(voting)[1] for voting in self.voting)
        if not self.unit_factors:
            return self.max_units
        listed = min(map(len, self.unit_factors.values()))
        return min(listed, self.max_units or listed)


class Goal(Document):
    """Maximise the measure, or minimise a resource under a target."""

    maximize: Literal["reliability", "availability", "risk_reduction"] | None = None
    minimize: Name | None = None
    reliability: Reliability | None = None
    failure_probability: FailureProbability | None = None
    availability: Reliability | None = None
    unavailability: FailureProbability | None = None
    downtime_minutes_per_year: Annotated[float, Field(ge=0, lt=MINUTES_PER_YEAR)] | None = None
    pfd: FailureProbability | None = None
    sil: Annotated[int, Field(ge=1, le=4), Whole] | None = None


class LifeCycle(Document):
    """The years of service, and what outages cost in them."""

    years: Annotated[int, Field(ge=1, le=200), Whole]
    discount_rate: Share = Field(0.0, description="Per year")
    downtime_cost_per_hour: Amount | None = Field(None, description="Of the whole system")
    cost_per_trip: Amount | None = Field(None, description="Per spurious trip")

    @property
    def annuity(self) -> float:
        """The present value of 1 paid at the end of each year."""
        return sum((1 + self.discount_rate) ** -year for year in range(1, self.years + 1))


class Problem(Document):
    """Subsystems, a goal, and upper limits on resources."""

    format: Annotated[Literal[1], BeforeValidator(_not_a_truth_value)] = 1
    name: Name = "Untitled system"
    description: Description | None = None
    mission_hours: Positive | None = None
    goal: Goal = Goal(maximize="reliability")
    limits: dict[Name, NonNegative] = Field(default_factory=dict)
    # Labels change no figure, so two problems that differ only in them have the same `model_dump`.
    resource_units: dict[Name, UnitLabel] = Field(
        default_factory=dict,
        exclude=True,
        description="Labels such as kg or EUR. They convert nothing",
    )
    subsystems: list[Subsystem] = Field(min_length=1)
    structure: Block | None = Field(None, description="The block diagram. Without one, a series")
    measure: MeasureKey | None = Field(
        None, description='What "works" means. Without it, the goal\'s words decide'
    )
    life_cycle: LifeCycle | None = None

    @property
    def measure_key(self) -> str:
        goal = vars(self.goal) if "goal" in self.model_fields_set else None
        return measure_key({"measure": self.measure, "goal": goal, "life_cycle": self.life_cycle})

    @property
    def resources(self) -> list[str]:
        """Every resource that something uses, in order of first mention, and those derived."""
        named: dict[str, object] = {}
        measure = self.measure_key
        for subsystem in self.subsystems:
            for part in subsystem.parts:
                named.update(part.unit_uses)
                if part.spare_uses and measure == "availability":
                    named.update(part.spare_uses)
            for scheme in subsystem.schemes:
                named.update(scheme.uses)
        return [*named, *GOAL_WORDS[measure].derived]

    @property
    def has_ranges(self) -> bool:
        return any(part.range for subsystem in self.subsystems for part in subsystem.parts)

    def to_dict(self) -> dict[str, Any]:
        """The document, with the keys that were given."""
        given = self.model_dump(exclude_unset=True, exclude_none=True, by_alias=True)
        document: dict[str, Any] = _tidy(given)
        if "resource_units" in self.model_fields_set:
            subsystems = document.pop("subsystems")
            document |= {"resource_units": dict(self.resource_units), "subsystems": subsystems}
        return document


def _tidy(node: Any) -> Any:
    if isinstance(node, dict):
        return {key: _tidy(value) for key, value in node.items()}
    if isinstance(node, list):
        return [_tidy(value) for value in node]
    return plain_number(node) if isinstance(node, float) else node


def problem_schema() -> dict[str, Any]:
    return {"$schema": "https://json-schema.org/draft/2020-12/schema"} | Problem.model_json_schema()
