"""A design's figures, arranged as the result page and the report show them."""

import math
from itertools import accumulate
from typing import Any

from projects.services.decisions.designs import Design
from projects.services.documents.drafts import Document

SINGLE_POINTS_SHOWN = 50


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
        "spends": [spend | {"share": _share(spend)} for spend in spends],
        "single_points": single_points[:SINGLE_POINTS_SHOWN],
        "more_single_points": max(len(single_points) - SINGLE_POINTS_SHOWN, 0),
        "mission_hours": design.problem.mission_hours,
    }


def _share(spend: Document) -> float | None:
    return spend["used"] / spend["limit"] if spend.get("limit") else None


def importance_of(review: Document) -> list[Document]:
    """The riskiest first.

    Birnbaum importance is the reliability of all the rest, so to be shown without rounding to 1
    it needs their failure probability. That is summed from the rest, since a difference would
    lose it beside one weak subsystem.
    """
    rows = review["rows"]
    losses = [_loss(row["failure_probability"]) for row in rows]
    whole = [loss * row["repeat"] for loss, row in zip(losses, rows, strict=True)]
    before = list(accumulate(whole, initial=0.0))
    after = list(accumulate(reversed(whole), initial=0.0))[::-1]
    ranked = []
    for at, row in enumerate(rows):
        twins = losses[at] * (row["repeat"] - 1) if row["repeat"] > 1 else 0.0
        rest = before[at] + twins + after[at + 1]
        ranked.append(row | {"rest_fails": -math.expm1(-rest)})
    return sorted(ranked, key=lambda row: -row["risk_share"])


def _loss(failure_probability: float) -> float:
    return -math.log1p(-failure_probability) if failure_probability < 1 else math.inf
