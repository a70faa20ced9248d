"""The keys and values of a problem document, as the pages name them."""

from collections.abc import Sequence
from typing import Any

from solvers.vocabulary import DERIVED_NAMES, MEASURES, SCHEMES

LABELS = {
    "name": "Name",
    "description": "Description",
    "mission_hours": "Mission time (h)",
    "goal": "Goal",
    "goal.maximize": "Maximise",
    "goal.minimize": "Minimise",
    "goal.reliability": "Target reliability",
    "goal.failure_probability": "Target failure probability",
    "goal.availability": "Target availability",
    "goal.unavailability": "Target unavailability",
    "goal.downtime_minutes_per_year": "Target downtime (min a year)",
    "goal.pfd": "Target PFD",
    "goal.sil": "Target SIL",
    "measure": "What matters",
    "life_cycle": "Life cycle",
    "life_cycle.years": "Years of service",
    "life_cycle.discount_rate": "Discount rate",
    "life_cycle.downtime_cost_per_hour": "Cost of an hour down",
    "life_cycle.cost_per_trip": "Cost of a trip",
    "limits": "Limits",
    "subsystems": "Subsystems",
    "parts": "Parts",
    "components": "Components",
    "library": "Library entry",
    "quantity": "Quantity",
    "resource_units": "Units",
    "schemes": "Schemes",
    "uses": "Resources",
    "required": "Required",
    "min_units": "Min units",
    "max_units": "Max units",
    "repeat": "Copies in series",
    "mixing": "Mix different parts",
    "optional": "May be left out",
    "same_as": "Built like",
    "structure": "Structure",
    "common_cause": "Common cause β",
    "unit_factors": "Unit factors",
    "reliability": "Reliability",
    "reliability.min": "Lowest reliability",
    "reliability.max": "Highest reliability",
    "failure_probability": "Failure probability",
    "mtbf_hours": "MTBF (h)",
    "failure_rate": "Failure rate (per h)",
    "fpmh": "Failures per 10⁶ h",
    "fit": "FIT (per 10⁹ h)",
    "duty_cycle": "Duty cycle",
    "dormant_factor": "Dormant factor",
    "weibull.shape": "Weibull shape",
    "weibull.scale_hours": "Weibull scale (h)",
    "erlang.shape": "Erlang shape",
    "erlang.rate": "Erlang rate (per h)",
    "error_factor": "Error factor",
    "field_data": "Field data",
    "field_data.failures": "Failures seen",
    "field_data.unit_hours": "Unit-hours",
    "upgrade": "Upgrade",
    "upgrade.max_steps": "Most upgrade steps",
    "upgrade.cost_factor": "Cost factor per step",
    "upgrade.growth": "Cost growth",
    "switch_reliability": "Switch reliability",
    "switch_mode": "Switch can fail",
    "dormancy": "Dormancy α",
    "voter_factor": "Voter factor",
    "voter_factor_5": "Voter factor, 5 units",
    "availability": "Availability",
    "mttr_hours": "MTTR (h)",
    "repair_crews": "Repair crews",
    "failover_seconds": "Failover time (s)",
    "recovery_hours": "Recovery time (h)",
    "lead_time_hours": "Lead time (h)",
    "spare_uses": "What a shelf spare uses",
    "max_shelf_spares": "Max shelf spares",
    "yearly_cost": "Yearly cost",
    "repair_cost": "Cost per repair",
    "test_cost": "Cost per test",
    "fit_du": "λDU (FIT)",
    "fit_dd": "λDD (FIT)",
    "fit_safe": "λS (FIT)",
    "test_coverage": "Test coverage",
    "test_intervals_hours": "Test intervals (h)",
    "voting": "Voting",
    "common_cause_detected": "Common cause βD",
}
BY_RESOURCE = {
    "limits": "Limit on {}",
    "uses": "Use of {}",
    "spare_uses": "A shelf spare’s {}",
    "unit_factors": "Unit factors of {}",
    "resource_units": "Unit of {}",
}
CHOICES = {
    "measure": {key: words.label for key, words in MEASURES.items()},
    "maximize": {"risk_reduction": "risk reduction"},
    "minimize": DERIVED_NAMES,
    "growth": {"linear": "Linear", "compound": "Compound"},
    "switch_mode": {"per_switchover": "At each switchover", "shared": "Once, for all spares"},
    "curve": {
        "sinh": "a · sinh(r^b)",
        "power": "a · r^b",
        "mttf": "a · MTTF^b",
        "mettas": "Mettas",
    },
}


def field_label(path: Sequence[str | int]) -> str:
    """The label of a key, given its path within a system, subsystem, scheme or part."""
    keys = [key for key in path if isinstance(key, str)]
    if keys[:1] == ["structure"]:
        return LABELS["structure"]
    if len(keys) > 1 and keys[0] in BY_RESOURCE:
        return ", ".join(
            [BY_RESOURCE[keys[0]].format(DERIVED_NAMES.get(keys[1], keys[1])), *keys[2:]]
        )
    return LABELS.get(".".join(keys)) or " ".join(keys).replace("_", " ").capitalize()


def scheme_label(scheme_type: Any) -> str:
    return SCHEMES[scheme_type][0] if scheme_type in SCHEMES else "No scheme"


def show_number(value: float) -> str:
    """The shortest text that reads back as exactly this number."""
    return repr(value).removesuffix(".0").replace("e-0", "e-").replace("e+", "e")


def show_value(path: Sequence[str], value: Any) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, int | float):
        return show_number(value)
    if isinstance(value, list):
        return "; ".join(show_value(path, item) for item in value)
    return CHOICES.get(path[-1], {}).get(value, str(value))
