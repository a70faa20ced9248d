"""The problem document: its keys and the range of each value.

Rules that tie several keys together are in `solvers.validation`.
"""

from __future__ import annotations

import re
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
)
from pydantic_core import PydanticKnownError

from solvers.base import size_limits
from solvers.base.decimals import complement, plain_number
from solvers.documents.blocks import Block
from solvers.documents.fields import (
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
)
from solvers.documents.goals import GOAL_WORDS, MINUTES_PER_YEAR, MeasureKey, measure_key
from solvers.documents.parts import Part

# The keys of the registered schemes, in order. `solvers.schemes` fills it.
SCHEME_TYPES: list[str] = []
DEFAULT_SCHEME = "active"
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

    @property
    def switch_chances(self) -> tuple[float, float]:
        """That a switchover works, and that it fails. The second is from the written decimal."""
        works = self.switch_reliability
        return (1.0, 0.0) if works is None else (works, float(complement(works)))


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

    @property
    def states_doubt(self) -> bool:
        return any(part.states_doubt for subsystem in self.subsystems for part in subsystem.parts)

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
