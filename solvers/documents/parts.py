"""A candidate part: how it fails, what it uses, and the components that it is made of."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import (
    Discriminator,
    Field,
    Tag,
)

from solvers.base import size_limits
from solvers.documents.components import summed_uses
from solvers.documents.fields import (
    NUMBER_TAG,
    OBJECT_TAG,
    Amount,
    Description,
    Document,
    FailureProbability,
    Hours,
    Name,
    NonNegative,
    Positive,
    Reliability,
    Share,
    Whole,
    form_of,
)

HOURS_PER_RATE_UNIT = {"failure_rate": 1, "fpmh": 10**6, "fit": 10**9}
RATE_KEYS = ("mtbf_hours", *HOURS_PER_RATE_UNIT)
LIFE_KEYS = ("weibull", "erlang")
# The ways to fail at a constant rate: one that is stated, or one that was observed.
CONSTANT_RATE_KEYS = (*RATE_KEYS, "field_data")
FAILURE_KEYS = ("reliability", "failure_probability", *CONSTANT_RATE_KEYS, *LIFE_KEYS, "components")
DOUBT_KEYS = ("error_factor", "field_data")
# Further ways to fail, each with the one measure that reads it.
MEASURE_FAILURE_KEYS = {"availability": "availability", "fit_du": "pfd"}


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


class FieldData(Document):
    """Failures seen in service. The rate has a gamma law, with the shape `failures` + 1/2."""

    failures: Annotated[int, Field(ge=0, le=size_limits.MAX_FIELD_FAILURES), Whole]
    unit_hours: Positive = Field(description="The running hours of all units together")

    @property
    def shape(self) -> float:
        return self.failures + 0.5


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
    field_data: FieldData | None = None
    error_factor: Annotated[float, Field(ge=1, le=size_limits.MAX_ERROR_FACTOR)] | None = Field(
        None,
        description="The hazard's 95th percentile over its median. The stated figure is its mean",
    )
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
    def states_doubt(self) -> bool:
        return self.error_factor is not None or self.field_data is not None

    @property
    def range(self) -> ReliabilityRange | None:
        return self.reliability if type(self.reliability) is ReliabilityRange else None
