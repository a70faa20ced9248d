"""An analysis as a card: not yet started, under way, failed, or with what it found."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from django.http import HttpRequest

from projects.models import Run
from projects.services.common.amounts import amounts_of, name_of, with_amounts, worth_showing
from projects.services.decisions.analyses import analyses_of, findings, longer_time_limit
from projects.services.decisions.comparisons import MOST
from projects.services.decisions.designs import listed_designs
from projects.services.documents.drafts import Document
from projects.services.systems.current_design import margin_under
from projects.web.numbers import localised
from projects.web.shortcuts import page_of, whole_number
from solvers.analysis import ANALYSES
from solvers.analysis.comparison import differences, differing_subsystems, proofs_agree
from solvers.base.tolerances import HUGE
from solvers.documents.goals import amount_of
from solvers.evaluation.requirements import meets_target
from solvers.vocabulary import APPORTIONMENTS, MEASURES, format_chance

from . import charts, wording
from .measures import MISSION, WORDINGS, MissionWording

Context = dict[str, Any]

POINTS_PER_PAGE = 250
PARTS_PER_PAGE = 50
CHANGES_SHOWN = 4
DOUBTS_SHOWN = 15
# What each one answers, and the button that starts it.
INVITATIONS = {
    "frontier": (
        "The {best} design at every level of one resource, within the other limits.",
        "Trace the curve",
    ),
    "sensitivity": (
        "What 10% more or less of each limit buys, by solving again; and how the design stands "
        "parts that fail twice as often as stated.",
        "Test the sensitivity",
    ),
    "next_best": (
        "The five distinct designs that come closest to the optimum, in proved order.",
        "Find the next best",
    ),
    "levers": (
        "The best design by redundancy alone, by upgrades alone, and by both.",
        "Study the three levers",
    ),
    "methods": (
        "The same problem by every method that applies, each a check on the others.",
        "Solve by all methods",
    ),
    "life": (
        "For this design the integration takes a while, so a worker does it.",
        "Work out the life",
    ),
    "confidence": (
        "How far the design’s figure may be off where the parts’ data are doubtful, and which "
        "part is most worth testing.",
        "Work out the confidence",
    ),
    "apportion": (
        "Splits the system’s target into a requirement for each subsystem, and finds the worst "
        "unit that still meets it in this design. The table is for suppliers.",
        "Split the target",
    ),
}


@dataclass(frozen=True)
class Panel:
    kind: str
    analysis: Run | None
    shown: Context = field(default_factory=dict)
    measure: MissionWording = MISSION

    @property
    def title(self) -> str:
        return ANALYSES[self.kind]

    @property
    def purpose(self) -> str:
        return INVITATIONS[self.kind][0].format(best=self.measure.best)

    @property
    def button(self) -> str:
        return INVITATIONS[self.kind][1]

    @property
    def template(self) -> str:
        name = "study" if self.kind in ("levers", "methods") else self.kind
        return f"decisions/analyses/{name}.html"

    @property
    def has_own_form(self) -> bool:
        """Whether it takes settings, so that one button cannot start it."""
        return self.kind in ("frontier", "confidence", "apportion")

    @property
    def longer(self) -> float | None:
        return longer_time_limit(self.analysis) if self.analysis else None


def panel_for(request: HttpRequest, run: Run, kind: str) -> Panel:
    """The analysis that the address names, else the latest that was not cancelled."""
    analyses = analyses_of(run, kind).select_related("created_by")
    named = whole_number(request.GET.get("analysis"))
    analysis = analyses.filter(pk=named).first() if named else None
    analysis = analysis or analyses.exclude(state=Run.State.CANCELLED).first()
    return panel_of(request, run, kind, analysis)


def panel_of(request: HttpRequest, run: Run, kind: str, analysis: Run | None) -> Panel:
    measure = WORDINGS[run.measure]
    if analysis is None or (found := findings(analysis)) is None:
        return Panel(kind, analysis, measure=measure)
    shown = {"found": found} | _ARRANGERS[kind](request, run, analysis, found)
    return Panel(kind, analysis, shown, measure)


def _frontier(request: HttpRequest, run: Run, analysis: Run, found: Document) -> Context:
    resource, limit, points = found["resource"], found["limit"], found["points"]
    target = found["target_failure_probability"]
    rows = [
        with_amounts(point)
        | {
            "number": number,
            "spend": point["totals"][resource],
            "over": limit is not None and point["totals"][resource] > limit,
            "meets": target is not None and _meets(run, point["failure_probability"], target),
            "own": run.has_design
            and (point["failure_probability"], point["totals"])
            == (run.failure_probability, run.resource_totals),
        }
        for number, point in enumerate(points, 1)
    ]
    return {
        "rows": rows,
        "page": page_of(request, rows, POINTS_PER_PAGE),
        "others": [name for name in worth_showing(map(amounts_of, points)) if name != resource],
        "chart": charts.trade_off(analysis, found, run) if points else None,
    }


def _meets(run: Run, failure: float, target: float) -> bool:
    return meets_target(failure, target) and (margin_under(run.goal, failure) or 1) >= 1


def _sensitivity(request: HttpRequest, run: Run, analysis: Run, found: Document) -> Context:
    minimize = found["minimize"]

    def value(case: Document) -> float | None:
        return amount_of(case, minimize) if minimize else case.get("failure_probability")

    def valued(case: Document) -> Document:
        own, base = value(case), value(found["base"])
        change = min(own / base, HUGE) - 1 if own is not None and base else None
        return case | {"value": own, "change": change}

    rows = [row | {side: valued(row[side]) for side in ("less", "more")} for row in found["limits"]]
    parts = found["stress"]["each_part"] if found["stress"] else []
    return {
        "base": valued(found["base"]),
        "rows": rows,
        "chart": charts.limit_effects(rows, name_of(minimize or WORDINGS[run.measure].risk_noun)),
        "page": page_of(request, parts, PARTS_PER_PAGE),
        "missing_parts": sum(part["meets_target"] is False for part in parts),
    }


def _next_best(request: HttpRequest, run: Run, analysis: Run, found: Document) -> Context:
    listed = list(listed_designs(analysis))
    rows = []
    for entry in listed:
        best, design = listed[0].figures, entry.figures["design"]
        changed = differing_subsystems(best["design"], design)
        shown = set(changed[:CHANGES_SHOWN])
        rows.append(
            differences(with_amounts(entry.figures), with_amounts(best))
            | {
                "totals": amounts_of(entry.figures),
                "listed": entry,
                "changed": [row for row in design if row["subsystem"] in shown],
                "more_changed": len(changed) - len(shown),
            }
        )
    return {"rows": rows} | _together(analysis)


def _study(request: HttpRequest, run: Run, analysis: Run, found: Document) -> Context:
    results = [case["result"] for case in found["cases"] if case["result"]]
    proved = [result for result in results if result["status"] == "optimal"]
    agreed = proofs_agree(proved) if analysis.kind == "methods" and len(proved) > 1 else None
    return {"agreed": agreed} | _together(analysis)


def _life(request: HttpRequest, run: Run, analysis: Run, found: Document) -> Context:
    return {"chart": charts.over_time(found["over_time"], run.revision.head["mission_hours"])}


def _confidence(request: HttpRequest, run: Run, analysis: Run, found: Document) -> Context:
    errors, chance = found["sampling_error"], found.get("chance_of_meeting_target")
    return {
        "percentiles": [
            (percent, value, errors["percentiles"][percent])
            for percent, value in found["percentiles"].items()
        ],
        "chance": "" if chance is None else localised(format_chance(chance)),
        "chance_error": wording.digits(100 * errors.get("chance_of_meeting_target", 0), 2),
        "chart": charts.distribution(found, WORDINGS[run.measure]) if found["samples"] else None,
        "parts": found["parts"][:DOUBTS_SHOWN],
    }


def _apportion(request: HttpRequest, run: Run, analysis: Run, found: Document) -> Context:
    rows = found["subsystems"]
    return {
        "page": page_of(request, rows, POINTS_PER_PAGE),
        "method": APPORTIONMENTS[found["by"]],
        "fails": MEASURES[run.measure].fails_in_text,
        "has_mtbf": any(row["unit_mtbf_hours"] for row in rows),
        "missed": sum(not row["met"] for row in rows),
    }


def _together(analysis: Run) -> Context:
    listed = list(listed_designs(analysis))[:MOST]
    return {
        "resources": worth_showing(amounts_of(entry.figures) for entry in listed),
        "compare": ",".join(f"{analysis.pk}.{e.number}" for e in listed) if len(listed) > 1 else "",
    }


_ARRANGERS: dict[str, Callable[[HttpRequest, Run, Run, Document], Context]] = {
    "frontier": _frontier,
    "sensitivity": _sensitivity,
    "next_best": _next_best,
    "levers": _study,
    "methods": _study,
    "life": _life,
    "confidence": _confidence,
    "apportion": _apportion,
}
