"""The problem document: its keys and the range of each value.

Rules that tie several keys together are in `solvers.validation.rules`.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import (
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
    Name,
    NonNegative,
    Positive,
    Reliability,
    Share,
    UnitLabel,
    Whole,
    form_of,
)

# The keys of the registered schemes, in order. `solvers.schemes` fills it.
SCHEME_TYPES: list[str] = []
DEFAULT_SCHEME = "active"
HOURS_PER_RATE_UNIT = {"failure_rate": 1, "fpmh": 10**6, "fit": 10**9}
RATE_KEYS = ("mtbf_hours", *HOURS_PER_RATE_UNIT)
LIFE_KEYS = ("weibull", "erlang")
FAILURE_KEYS = ("reliability", "failure_probability", *RATE_KEYS, *LIFE_KEYS, "components")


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

    @property
    def fewest_units(self) -> int:
        return self.min_units or self.required

    @property
    def most_units(self) -> int | None:
        """The stated bound on the count, from `max_units` and the length of `unit_factors`."""
        if not self.unit_factors:
            return self.max_units
        listed = min(map(len, self.unit_factors.values()))
        return min(listed, self.max_units or listed)


class Goal(Document):
    """Maximise reliability, or minimise a resource under a target."""

    maximize: Literal["reliability"] | None = None
    minimize: Name | None = None
    reliability: Reliability | None = None
    failure_probability: FailureProbability | None = None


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

    @property
    def resources(self) -> list[str]:
        """Every resource that something uses, in order of first mention."""
        named: dict[str, object] = {}
        for subsystem in self.subsystems:
            for part in subsystem.parts:
                named.update(part.unit_uses)
            for scheme in subsystem.schemes:
                named.update(scheme.uses)
        return list(named)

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
