"""The review report: one page that prints cleanly."""

from collections.abc import Iterator
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render

from projects.access import Rule, SignedInRequest, guard
from projects.models import Run
from projects.services.decisions.analyses import analyses_of, has_doubtful_data
from projects.services.decisions.reports import Report, report_of
from projects.services.documents.drafts import Document, without
from projects.services.documents.labels import DERIVED_NAMES, field_label, scheme_label, show_value
from projects.services.systems.current_design import allowed_failure
from projects.web.editor.cells import component_lines
from projects.web.shortcuts import refusals_as_messages
from projects.web.structure.drawing import drawing_of_design
from solvers.analysis import ANALYSES
from solvers.documents.components import summed_uses
from solvers.documents.problem import DEFAULT_SCHEME

from . import charts
from .diagram import diagram_of
from .figures import answer_of, importance_of
from .frame import frame, place_of
from .panels import INVITATIONS, panel_of
from .report_record import considered
from .working import working_of

ROWS_SHOWN = 2000
BLOCKS_SHOWN = 200
RISKIEST_SHOWN = 12
POINTS_SHOWN = 12
COMPONENTS_SHOWN = 200


@guard(Rule(Run))
def report(request: SignedInRequest, run: Run) -> HttpResponse:
    with refusals_as_messages(request):
        return render(request, "decisions/report/page.html", _context(request, report_of(run)))
    return redirect(place_of(run))


def _context(request: SignedInRequest, report: Report) -> dict[str, Any]:
    run, problem = report.run, report.run.problem_document
    context: dict[str, Any] = frame(run, "report")
    units, measure = problem.get("resource_units") or {}, context["measure"]
    context |= {
        "report": report,
        "result": run.result,
        "problem": problem,
        "limits": list(problem.get("limits", {}).items()),
        "target": allowed_failure(problem),
        "input_resources": [
            name
            for name in run.revision.resources
            if measure.is_mission or name not in DERIVED_NAMES
        ],
        "life_cycle": list(_stated(problem.get("life_cycle"), ("life_cycle",))),
        "subsystems": [
            _subsystem(subsystem, units) for subsystem in problem["subsystems"][:ROWS_SHOWN]
        ],
        "more_subsystems": max(len(problem["subsystems"]) - ROWS_SHOWN, 0),
        "working": working_of(run.result or {}),
        "missing": list(_missing(report)),
        **considered(report),
    }
    for kind in ("frontier", "sensitivity", "life", "confidence"):
        context[kind] = panel_of(request, run, kind, getattr(report, kind)).shown
    if context["frontier"]:
        context["frontier_rows"] = _spread(context["frontier"]["rows"])
    if design := report.design:
        rows, review = design.result["design"], design.review
        context |= answer_of(design)
        context |= {
            "rows": rows[:ROWS_SHOWN],
            "more_rows": max(len(rows) - ROWS_SHOWN, 0),
            "drawing": drawing_of_design(design),
            "diagram": diagram_of(design, 0, BLOCKS_SHOWN),
            "more_blocks": max(len(rows) - BLOCKS_SHOWN, 0),
            "importance": importance_of(review)[:RISKIEST_SHOWN],
            # On paper, a series cannot be switched on from the legend.
            "risk_chart": charts.risk_and_spend(
                review["rows"], context["resources"][: charts.RESOURCES_SHOWN]
            ),
        }
        if not review["life_needs_a_run"]:
            chart = charts.over_time(review["over_time"], design.problem.mission_hours)
            context["life"] = {"found": review, "chart": chart}
    return context


def _missing(report: Report) -> Iterator[dict[str, Any]]:
    """The analyses that would complete the report, each with its run if one is under way."""
    wanted = {
        "frontier": bool(report.run.revision.resources),
        "sensitivity": True,
        "confidence": has_doubtful_data(report.run),
        "life": report.design is not None and report.design.review["life_needs_a_run"],
    }
    for kind in wanted:
        if wanted[kind] and getattr(report, kind) is None:
            latest = analyses_of(report.run, kind).first()
            yield {
                "kind": kind,
                "title": ANALYSES[kind],
                "button": INVITATIONS[kind][1],
                "run": latest,
            }


def _spread(rows: list[Document]) -> list[Document]:
    """A few points from end to end, and the report's own design if it is one."""
    last = len(rows) - 1
    chosen = {round(last * step / (POINTS_SHOWN - 1)) for step in range(POINTS_SHOWN)}
    return [row for at, row in enumerate(rows) if at in chosen or row["own"]]


def _subsystem(subsystem: Document, units: dict[str, str]) -> Document:
    schemes = [
        (scheme_label(scheme["type"]), list(_stated(without(scheme, "type"))))
        for scheme in subsystem.get("schemes") or [{"type": DEFAULT_SCHEME}]
    ]
    return {
        "name": subsystem["name"],
        "same_as": subsystem.get("same_as"),
        "facts": list(_stated(without(subsystem, "name", "description", "parts", "schemes"))),
        "schemes": schemes,
        "parts": [_part(part, units) for part in subsystem.get("parts") or []],
    }


def _part(part: Document, units: dict[str, str]) -> Document:
    uses = summed_uses(part)
    curves = {name: use for name, use in uses.items() if isinstance(use, dict)}
    stated = without(part, "name", "description", "uses", "components") | {"uses": curves}
    return {
        "name": part["name"],
        "facts": list(_stated(stated)),
        "uses": uses,
        "components": component_lines(part, units, COMPONENTS_SHOWN),
    }


def _stated(value: Any, path: tuple[str, ...] = ()) -> Iterator[str]:
    """Every value that was given, under the label that the editor has for it."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _stated(inner, (*path, key))
    elif value is not None:
        yield f"{field_label(path)}: {show_value(path, value)}"
