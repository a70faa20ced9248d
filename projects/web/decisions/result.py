"""The result page, of a run or of a design that an analysis lists."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from projects.access import Rule, SignedInRequest, guard
from projects.models import Run
from projects.services.common.amounts import amounts_of
from projects.services.decisions import solving_again
from projects.services.decisions.analyses import longer_time_limit
from projects.services.decisions.designs import Design, design_of, keep
from projects.services.decisions.remedies import remedies_for
from projects.services.systems.current_design import spending
from projects.services.systems.fault_labels import plain_text
from projects.web.shortcuts import page_of, posted, refusals_on
from projects.web.structure.drawing import drawing_of_design
from solvers import ProblemError

from . import charts
from .again_form import AgainForm
from .design_table import table_of
from .diagram import diagram_of
from .figures import answer_of, importance_of
from .frame import frame, place_of
from .panels import panel_for, panel_of
from .runs import NameForm
from .summary import summary_of
from .working import working_of

ROWS_PER_PAGE = 100


@guard(Rule(Run))
def detail(request: SignedInRequest, run: Run) -> HttpResponse:
    if run.kind not in Run.DESIGN_KINDS:
        if run.parent_id is not None:
            return redirect(place_of(run))
        context = frame(run) | {"panels": [panel_of(request, run, run.kind, run)]}
        return render(request, "decisions/analyses.html", context)
    return _result_page(request, run)


@guard(Rule(Run))
@require_POST
def solve_again(request: SignedInRequest, run: Run) -> HttpResponse:
    if run.kind not in Run.DESIGN_KINDS or not run.has_design:
        return redirect(place_of(run))
    form = AgainForm(request, design_of(run))
    if form.is_valid():
        try:
            with refusals_on(form):
                again = solving_again.solve_again(run, request.user, **form.cleaned_data)
                return redirect("run", again.pk)
        except ProblemError as error:
            form.add_error(None, [plain_text(str(fault)) for fault in error.faults[:3]])
    return _result_page(request, run, form)


def _result_page(request: SignedInRequest, run: Run, form: AgainForm | None = None) -> HttpResponse:
    context: dict[str, Any] = frame(run, "result") | {
        "result": run.result,
        "longer": longer_time_limit(run),
        "remedies": remedies_for(run),
        "working": run.result and working_of(run.result),
    }
    if run.has_design:
        design = design_of(run)
        context |= _design_context(request, design)
        if run.access.can_edit:  # type: ignore[attr-defined]
            context["again"] = again = form or AgainForm(request, design)
            on_page = {row["subsystem"] for row in context["table"]["page"]}
            context["ticked_elsewhere"] = sorted(again.ticked - on_page)
        if design.review["life_needs_a_run"]:
            context["life_panel"] = panel_for(request, run, "life")
    return render(request, "decisions/run.html", context, status=422 if form else 200)


@guard(Rule(Run))
def listed(request: SignedInRequest, run: Run, number: int) -> HttpResponse:
    """Posting its form keeps the design."""
    if run.kind in Run.DESIGN_KINDS:
        return redirect("run", run.pk)
    design = design_of(run, number)
    form = NameForm(posted(request), initial={"name": design.name})
    if form.is_valid():
        with refusals_on(form):
            return redirect("run", keep(design, request.user, form.cleaned_data["name"]).pk)
    context = frame(run) | _design_context(request, design) | {"form": form, "back": place_of(run)}
    context["compare_with"] = run.parent if run.parent and run.parent.has_design else None
    return render(request, "decisions/listed.html", context, status=422 if form.errors else 200)


def _design_context(request: HttpRequest, design: Design) -> dict[str, Any]:
    answer, importance = answer_of(design), importance_of(design.review)
    page = page_of(request, design.result["design"], ROWS_PER_PAGE)
    run, number = design.run, design.number
    head = {
        "limits": design.problem.limits,
        "goal": {"minimize": design.problem.goal.minimize},
        "resource_units": run.units,
    }
    here = reverse("run_design", args=[run.pk, number]) if number else reverse("run", args=[run.pk])
    return answer | {
        "page": page,
        "here": here,
        "brief_spends": spending(head, amounts_of(design.result)),
        "summary": summary_of(design),
        "table": table_of(request, design, answer["resources"]),
        "drawing": drawing_of_design(design, here, request.GET),
        "diagram": diagram_of(design, page.start_index() - 1, page.end_index()),
        "importance": importance[page.start_index() - 1 : page.end_index()],
        "risk_chart": charts.risk_and_spend(design.review["rows"], answer["resources"], here),
        "life": design.review,
        "life_chart": charts.over_time(design.review["over_time"], design.problem.mission_hours),
    }
