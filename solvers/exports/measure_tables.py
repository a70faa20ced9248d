"""What a measure adds to a result's tables: its figures, its choices, and where they come from."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from solvers.base.decimals import complement
from solvers.documents.goals import LIFE_CYCLE_COST, MINUTES_PER_YEAR, is_mission
from solvers.vocabulary import (
    MEASURES,
    format_amount,
    format_probability,
    format_reliability,
    resource_label,
    sil_band,
)

Document = Mapping[str, Any]
Rows = list[list[Any]]

# A spreadsheet keeps 15 digits, so it would show anything nearer to 1 as 1.
_LEAST_SHOWN = 1e-14
_CHOICES = {
    "shelf_spares": "Shelf spares",
    "voting": "Voting",
    "test_interval_hours": "Test interval (h)",
}
_OUTAGES = {
    "outages_per_year": "Outages a year",
    "mtbf_hours": "Mean time up (h)",
    "mean_outage_hours": "Mean outage (h)",
}
_PRESENT_VALUES = {LIFE_CYCLE_COST: "Life-cycle cost", "downtime_cost": "Of that, downtime"}


def measure_of_result(result: Document) -> str:
    return str(result.get("measure", "reliability"))


def reliability_cell(failure_probability: float | None) -> float | str | None:
    if failure_probability is None:
        return None
    if 0 < failure_probability < _LEAST_SHOWN:
        return f"1 - {format_probability(failure_probability)}"
    return float(complement(failure_probability))


def main_figures(measure: str, failure: float | None, sil: int | None = None) -> dict[str, Any]:
    """By their headings. A result's own `sil` was decided exactly."""
    words = MEASURES[measure]
    if measure == "pfd":
        band = sil_band(failure) if sil is None and failure is not None else sil
        reduction = 1 / failure if failure and failure > 1e-300 else None
        return {words.works: reduction, words.fails: failure, "SIL": band}
    figures = {words.works: reliability_cell(failure), words.fails: failure}
    if measure == "availability":
        figures["Downtime (minutes a year)"] = failure and failure * MINUTES_PER_YEAR
    return figures


def point_figure(result: Document) -> dict[str, float]:
    """What the design would give if the doubtful figures were exact."""
    if (point := result.get("point_failure_probability")) is None:
        return {}
    return {f"{MEASURES[measure_of_result(result)].fails} on point figures": point}


def outage_figures(result: Document) -> dict[str, float]:
    return {label: result[key] for key, label in _OUTAGES.items() if result.get(key) is not None}


def present_values(figures: Document, units: Mapping[str, str] | None) -> dict[str, float]:
    unit = f" ({units['cost']})" if units and "cost" in units else ""
    # A safety function's downtime has no price.
    stated = list(_PRESENT_VALUES.items())[: 1 if "pfd" in figures else None]
    return {label + unit: figures[key] for key, label in stated if figures.get(key) is not None}


def choice_columns(design: Sequence[Document]) -> dict[str, str]:
    """The key and the heading of each choice beside the scheme, the part and the count."""
    return {
        key: heading
        for key, heading in _CHOICES.items()
        if any(row.get(key) is not None for row in design)
    }


def describe_choices(row: Document) -> list[str]:
    """Such as `2 shelf spares`, or `1oo2` and `tested every 8,760 h`."""
    spares, hours = row.get("shelf_spares"), row.get("test_interval_hours")
    words = [
        spares and f"{spares} shelf spare{'s' * (spares > 1)}",
        row.get("voting"),
        hours and f"tested every {format_amount(hours)} h",
    ]
    return [text for text in words if text]


def describe_target(goal: Document) -> str:
    """Such as `an availability of 0.9999` or `SIL 2`. Empty without one."""
    for noun, works, fails in (
        ("a reliability", "reliability", "failure_probability"),
        ("an availability", "availability", "unavailability"),
    ):
        if goal.get(works) is not None or goal.get(fails) is not None:
            return f"{noun} of {goal.get(works) or format_reliability(goal[fails])}"
    if (minutes := goal.get("downtime_minutes_per_year")) is not None:
        return f"at most {format_amount(minutes)} min of downtime a year"
    if goal.get("pfd") is not None:
        return f"a PFD of {format_probability(goal['pfd'])}"
    return f"SIL {goal['sil']}" if goal.get("sil") else ""


def describe_goal(goal: Document, measure: str) -> str:
    if not goal.get("minimize"):
        return f"Highest {MEASURES[measure].works.lower()} within the limits"
    least, target = f"Least {resource_label(goal['minimize'])}", describe_target(goal)
    return f"{least} for {target}" if target else least


def breakdowns(problem: Any, result: Document) -> dict[str, Rows]:
    """Where the downtime comes from and where the money goes, as tables by their titles."""
    if is_mission(measure_of_result(result)) or not result["design"]:
        return {}
    from solvers.analysis import review

    found = review(problem, result["design"], life=False)
    unit = (result.get("resource_units") or {}).get("cost")
    tables = {
        "Downtime": ("downtime_causes", "minutes_per_year", "Downtime from", "Minutes a year"),
        "Life-cycle cost": (
            *("money", "present_value", "Money goes to"),
            f"Present value ({unit})" if unit else "Present value",
        ),
    }
    return {
        title: [
            [*headings, "Share"],
            *([item["label"], item[figure], item["share"]] for item in found[key]),
        ]
        for title, (key, figure, *headings) in tables.items()
        if found[key]
    }
