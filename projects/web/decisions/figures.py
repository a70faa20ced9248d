"""A design's figures, arranged as the result page and the report show them."""

from typing import Any

from projects.services.decisions.designs import Design
from projects.services.documents.drafts import Document
from solvers.structures import SERIES, structure_of

SINGLE_POINTS_SHOWN = 50
ASSEMBLIES_SHOWN = 25
CUT_SETS_SHOWN = 10


def answer_of(design: Design) -> dict[str, Any]:
    result, review = design.result, design.review
    slack = {row["resource"]: row for row in review["slack"]}
    resources = list(dict.fromkeys([*slack, *result["totals"]]))
    if minimized := design.problem.goal.minimize:
        resources.sort(key=lambda name: name != minimized)
    spends = [
        slack.get(name, {"resource": name, "used": result["totals"][name]}) for name in resources
    ]
    single_points = sorted(
        (point | {"figures": review["rows"][point["row"]]} for point in review["single_points"]),
        key=lambda point: -point["figures"]["risk_share"],
    )
    return {
        "design": design,
        "result": result,
        "review": review,
        "resources": resources,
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
