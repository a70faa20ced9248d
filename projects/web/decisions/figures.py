"""A design's figures, arranged as the result page and the report show them."""

from typing import Any

from projects.services.common.amounts import amounts_of, worth_showing
from projects.services.decisions.designs import Design
from projects.services.documents.drafts import Document
from solvers.documents.variants import most_shelf_spares
from solvers.structures import SERIES, structure_of

from .design_sheet import LABELS

SINGLE_POINTS_SHOWN = 50
ASSEMBLIES_SHOWN = 25
CUT_SETS_SHOWN = 10


def answer_of(design: Design) -> dict[str, Any]:
    result, review = design.result, design.review
    slack = {row["resource"]: row for row in review["slack"]}
    used, minimized = amounts_of(result), design.problem.goal.minimize
    named = dict.fromkeys([*slack, *worth_showing([used], {minimized or ""})])
    amounts = sorted(named, key=lambda name: name != minimized)
    spends = [slack.get(name) or {"resource": name, "used": used[name]} for name in amounts]
    # A life-cycle cost does not divide among the subsystems.
    resources = [name for name in amounts if name in slack or name in result["totals"]]
    single_points = sorted(
        (point | {"figures": review["rows"][point["row"]]} for point in review["single_points"]),
        key=lambda point: -point["figures"]["risk_share"],
    )
    return {
        "design": design,
        "result": result,
        "review": review,
        "resources": resources,
        "choice_columns": _choice_columns(design),
        "voted": design.problem.measure_key == "pfd",
        "minimized": minimized if result["method"] != "evaluate" else None,
        "assemblies": _assemblies(result),
        "spends": [spend | {"share": _share(spend)} for spend in spends],
        "single_points": single_points[:SINGLE_POINTS_SHOWN],
        "more_single_points": max(len(single_points) - SINGLE_POINTS_SHOWN, 0),
        "in_series": structure_of(design.problem) is SERIES,
        "cut_sets": review["cut_sets"][:CUT_SETS_SHOWN],
        "further_cut_sets": review["cut_sets"][CUT_SETS_SHOWN:],
        "mission_hours": design.problem.mission_hours,
    }


def _choice_columns(design: Design) -> dict[str, str]:
    """The keys that the measure adds to the design's rows, with their headings."""
    problem, keys = design.problem, []
    if problem.measure_key == "pfd":
        keys = ["voting", "test_interval_hours"]
    elif problem.measure_key == "availability" and any(map(most_shelf_spares, problem.subsystems)):
        keys = ["shelf_spares"]
    return {key: LABELS[key] for key in keys}


def _assemblies(result: Document) -> list[Document]:
    """The chosen parts that have components, those of the riskiest subsystems first."""
    rows = sorted(result["design"], key=lambda row: -row["failure_probability"])
    chosen = {
        (row["subsystem"], part["part"]): part | {"subsystem": row["subsystem"]}
        for row in rows
        for part in row["parts"]
        if part.get("components")
    }
    return list(chosen.values())[:ASSEMBLIES_SHOWN]


def _share(spend: Document) -> float | None:
    return spend["used"] / spend["limit"] if spend.get("limit") else None


def importance_of(review: Document) -> list[Document]:
    """The riskiest first."""
    return sorted(review["rows"], key=lambda row: -row["risk_share"])
