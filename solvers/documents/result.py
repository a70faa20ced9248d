"""The result document."""

from __future__ import annotations

from typing import Any, Literal

from pydantic import BaseModel, Field

from solvers.documents.goals import MeasureKey
from solvers.documents.problem import SchemeKey

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class ComponentRow(BaseModel):
    component: str = Field(description="Its name, after those of the assemblies that hold it")
    quantity: int = Field(description="In one unit of the part")
    risk_share: float = Field(description="The share of the unit's hazard that these pieces carry")


class PartRow(BaseModel):
    part: str
    units: int
    upgrade_steps: int
    reliability: float = Field(description="Of one unit, after its upgrades")
    failure_probability: float = Field(description="Of one unit, after its upgrades")
    chosen_reliability: float | None = Field(
        None, description="Only for a part with a range: the value chosen, before any upgrade"
    )
    components: list[ComponentRow] | None = Field(
        None, description="Only for an assembly: up to 20 components, the riskiest first"
    )


class DesignRow(BaseModel):
    """One allocation. Its figures are for one copy of the subsystem."""

    subsystem: str
    repeat: int
    scheme: SchemeKey
    units: int
    parts: list[PartRow]
    failure_probability: float
    uses: dict[str, float]
    shelf_spares: int | None = Field(None, description="Only under availability")
    voting: str | None = Field(None, description="Only under pfd")
    test_interval_hours: float | None = Field(None, description="Only under pfd")


class Violation(BaseModel):
    kind: Literal["limit", "target", "units"]
    name: str
    allowed: float
    actual: float
    message: str


class MeasureFigures(BaseModel):
    """A result has only those of its measure. One that would divide by zero is null."""

    availability: float | None = None
    unavailability: float | None = None
    downtime_minutes_per_year: float | None = None
    outages_per_year: float | None = None
    mtbf_hours: float | None = Field(None, description="Mean up time")
    mean_outage_hours: float | None = None
    pfd: float | None = None
    risk_reduction: float | None = None
    sil: int | None = Field(None, description="The highest band that the PFD meets, or 0")
    life_cycle_cost: float | None = Field(None, description="Present value")
    downtime_cost: float | None = Field(None, description="The part of it that downtime costs")


class Result(MeasureFigures):
    """A design and what was proved about it."""

    format: Literal[1] = 1
    status: Status
    method: str
    measure: MeasureKey = "reliability"
    reliability: float | None = None
    failure_probability: float | None = None
    point_failure_probability: float | None = Field(
        None, description="Only with doubtful data: of this design, with every hazard at its mean"
    )
    totals: dict[str, int | float] = Field(default_factory=dict)
    resource_units: dict[str, str] = Field(
        default_factory=dict, description="Only when the problem has any"
    )
    gap: float | None = Field(None, description="Proved relative distance to the optimum")
    seconds: float = 0.0
    design: list[DesignRow] = Field(default_factory=list)
    details: dict[str, Any] = Field(default_factory=dict, description="The method's working")
    warnings: list[str] = Field(default_factory=list)
    violations: list[Violation] = Field(default_factory=list)
    explanation: str | None = Field(None, description="Only when infeasible: what conflicts")

    def to_dict(self) -> dict[str, Any]:
        document = self.model_dump(exclude={"design", *MeasureFigures.model_fields})
        given = self.model_fields_set
        document |= {key: getattr(self, key) for key in MeasureFigures.model_fields if key in given}
        document["design"] = [row.model_dump(exclude_none=True) for row in self.design]
        if not self.resource_units:
            del document["resource_units"]
        for key in ("explanation", "point_failure_probability"):
            if document[key] is None:
                del document[key]
        return document


def result_schema() -> dict[str, Any]:
    return {"$schema": "https://json-schema.org/draft/2020-12/schema"} | Result.model_json_schema()
