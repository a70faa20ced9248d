"""What each chart shows, as plain data. charts.js draws it, and treats all its text as text."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any
from urllib.parse import urlencode

from django.urls import reverse

from projects.models import Run
from projects.services.common.amounts import amounts_of, heading_of, name_of, rounded, worth_showing
from projects.services.documents.drafts import Document
from solvers.vocabulary import format_amount

from .measures import MISSION, WORDINGS, MissionWording

Chart = dict[str, Any]

RESOURCES_SHOWN = 2
BARS_SHOWN = 12


def risk_and_spend(rows: Sequence[Document], resources: Sequence[str], page: str = "") -> Chart:
    """The subsystems with the largest shares of the risk or of the first resource.

    Each bar links to its row of the design's table, on `page`.
    """
    risk: dict[str, float] = defaultdict(float)
    spends: dict[str, dict[str, float]] = {name: defaultdict(float) for name in resources}
    for row in rows:
        risk[row["subsystem"]] += row["risk_share"]
        for name, shares in spends.items():
            shares[row["subsystem"]] += row["spend_share"][name]
    leading = [risk, *list(spends.values())[:1]]
    largest = Counter({name: max(shares[name] for shares in leading) for name in risk})
    shown = sorted(dict(largest.most_common(BARS_SHOWN)), key=lambda name: -risk[name])
    return {
        "type": "bars",
        "categories": shown,
        "x": {"title": "Share of the system’s total", "format": ".2~%"},
        "series": [
            {
                "name": title,
                "values": [shares[name] for name in shown],
                "notes": [[name, f"{title}: {shares[name]:.2%}"] for name in shown],
                "links": [f"{page}?{urlencode({'q': name})}#design" for name in shown if page],
                "hidden": at > RESOURCES_SHOWN,
            }
            for at, (title, shares) in enumerate(
                [("Risk", risk), *((name_of(name), own) for name, own in spends.items())]
            )
        ],
        "left_out": len(risk) - len(shown),
        "risk_shown": sum(risk[name] for name in shown),
    }


def over_time(points: Sequence[Document] | None, mission_hours: float | None) -> Chart | None:
    if not points:
        return None
    hours = [point["hours"] for point in points]
    series = {"name": "This design", "x": hours, "style": "line"}
    series["notes"] = [
        [f"{point['hours']:,.6g} h", *MISSION.tooltip(point["failure_probability"])]
        for point in points
    ]
    chart = {
        "type": "points",
        "x": {"title": "Hours", "from_zero": True},
        "marks": [{"axis": "x", "at": mission_hours, "label": "End of the mission"}],
    }
    # Where every reliability would be drawn as 1, its complement is what can be read.
    if points[-1]["failure_probability"] < 1e-3:
        return chart | {
            "y": _risk_axis(MISSION),
            "series": [series | {"y": _risks(MISSION, points)}],
        }
    reliabilities = [point["reliability"] for point in points]
    return chart | {"y": {"title": "Reliability"}, "series": [series | {"y": reliabilities}]}


def trade_off(analysis: Run, found: Document, run: Run) -> Chart:
    resource, points = found["resource"], found["points"]
    measure = WORDINGS[run.measure]
    curve = _designs(measure, "Efficient designs", points, resource) | {
        # Between two points of a whole curve, more to spend buys nothing.
        "style": "steps" if found["complete"] else "dots",
        "links": [
            reverse("run_design", args=[analysis.pk, number + 1]) for number in range(len(points))
        ],
    }
    series = [curve]
    if run.has_design:
        series.append(
            _designs(measure, "This run", [figures_of(run)], resource) | {"style": "ring"}
        )
    marks = []
    if (limit := found["limit"]) is not None:
        marks.append({"axis": "x", "at": limit, "label": f"Budget {format_amount(limit)}"})
    if target := found["target_failure_probability"]:
        said = measure.target(run.goal) if run.goal.get("sil") else measure.risk_said(target)
        marks.append({"axis": "y", "at": measure.plotted(target), "label": f"Target {said}"})
    if measure.key == "pfd":
        marks += [mark for mark in _sil_bounds(_risks(measure, points)) if mark["at"] != target]
    return {
        "type": "points",
        "x": {"title": heading_of(resource, run.units)},
        "y": _risk_axis(measure),
        "series": series,
        "marks": marks,
    }


def distribution(found: Document, measure: MissionWording) -> Chart | None:
    """The chance that the true figure is no worse than each value."""
    points = [point for point in found["distribution"] if point["failure_probability"] > 0]
    if not points:
        return None
    series = {
        "name": "This design",
        "x": _risks(measure, points),
        "y": [point["chance"] for point in points],
        "style": "line",
        "notes": [
            [
                f"{point['chance']:.0%} sure",
                f"At most {measure.rough(point['failure_probability'])}",
            ]
            for point in points
        ],
    }
    marks = []
    if target := found["target_failure_probability"]:
        said = f"Target {measure.risk_said(target)}"
        marks.append({"axis": "x", "at": measure.plotted(target), "label": said})
    return {
        "type": "points",
        "x": _risk_axis(measure),
        "y": {"title": "Chance of being no worse", "format": ".0%", "from_zero": True},
        "series": [series],
        "marks": marks,
    }


def limit_effects(rows: Sequence[Document], measure: str) -> Chart | None:
    """`rows` are those of the sensitivity table."""
    if not any(row[side]["change"] for row in rows for side in ("less", "more")):
        return None
    return {
        "type": "bars",
        "categories": [name_of(row["resource"]) for row in rows],
        "x": {"title": f"Change in {measure}", "format": "+.2~%"},
        "series": [
            {
                "name": name,
                "values": [row[side]["change"] for row in rows],
                "notes": [
                    [f"{name} {name_of(row['resource'])}", f"{row[side]['change'] or 0:+.2%}"]
                    for row in rows
                ],
            }
            for side, name in (("more", "10% more"), ("less", "10% less"))
        ],
    }


def side_by_side(
    named: Sequence[tuple[str, Document]],
    resource: str,
    title: str = "",
    measure: MissionWording = MISSION,
) -> Chart:
    series = [
        _designs(measure, name, [figures], resource) | {"style": "symbol"}
        for name, figures in named
        if resource in figures["totals"]
    ]
    return {
        "type": "points",
        "x": {"title": title or resource},
        "y": _risk_axis(measure),
        "series": series,
    }


def across_revisions(runs: Sequence[Run], resources: Sequence[str]) -> tuple[Chart, Chart]:
    """The risk, and the change in spend since the first, which puts all resources on one axis."""
    figures, measure = [figures_of(run) for run in runs], WORDINGS[runs[0].measure]
    common = {
        "x": [run.revision.number for run in runs],
        "style": "joined",
        "links": [reverse("run", args=[run.pk]) for run in runs],
        "notes": [
            [f"Revision {run.revision.number}", *_note(measure, point)]
            for run, point in zip(runs, figures, strict=True)
        ],
    }
    spends = []
    for name in resources:
        totals = [run.totals.get(name) for run in runs]
        if first := next(filter(None, totals), None):
            changes = [None if total is None else total / first - 1 for total in totals]
            spends.append(common | {"name": name_of(name), "y": changes})
    chart = {"type": "points", "x": {"title": "Revision", "whole": True}}
    return (
        chart
        | {
            "y": _risk_axis(measure),
            "series": [common | {"name": "Risk", "y": _risks(measure, figures)}],
        },
        chart
        | {"y": {"title": "Spend, against the first", "format": "+.2~%"}, "series": spends}
        | {"legend": True},
    )


def figures_of(run: Run) -> Document:
    return {"failure_probability": run.failure_probability, "totals": run.totals}


def _designs(
    measure: MissionWording, name: str, points: Sequence[Document], resource: str
) -> Document:
    return {
        "name": name,
        "x": [point["totals"][resource] for point in points],
        "y": _risks(measure, points),
        "notes": [_note(measure, point) for point in points],
    }


def _risk_axis(measure: MissionWording) -> Document:
    return {"title": measure.fails, "log": True}


def _sil_bounds(pfds: Sequence[float]) -> list[Document]:
    """Those that the curve crosses."""
    return [
        {"axis": "y", "at": bound, "label": f"SIL {level} below"}
        for level, bound in enumerate((1e-1, 1e-2, 1e-3, 1e-4), 1)
        if min(pfds) < bound <= max(pfds)
    ]


def _risks(measure: MissionWording, points: Sequence[Document]) -> list[float]:
    return [measure.plotted(point["failure_probability"]) for point in points]


def _note(measure: MissionWording, point: Document) -> list[str]:
    used = amounts_of(point)
    spends = (f"{name_of(n)} {format_amount(rounded(n, used[n]))}" for n in worth_showing([used]))
    return [*measure.tooltip(point["failure_probability"]), *spends]
