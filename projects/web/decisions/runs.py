"""A run with its live state and its answer, and the history of a system's runs."""

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from projects.access import Rule, SignedInRequest, guard
from projects.models import Run, System
from projects.services import runs
from projects.services.standing import spending
from projects.web.shortcuts import page_of, refusals_as_messages, system_of

ROWS_PER_PAGE = 100


@guard(Rule(Run))
def detail(request: SignedInRequest, run: Run) -> HttpResponse:
    system, result = system_of(run), run.result
    context = {
        "system": system,
        "tab": "runs",
        "run": run,
        "result": result,
        "out_of_date": not run.revision.is_current_for(system),
    }
    if result and result.get("design"):
        context["spends"] = spending(run.problem_document, result["totals"])
        context["page"] = page_of(request, result["design"], ROWS_PER_PAGE)
    return render(request, "decisions/run.html", context)


@guard(Rule(Run))
def live(request: SignedInRequest, run: Run) -> HttpResponse:
    if run.is_final:
        return HttpResponseClientRefresh()
    return render(request, "decisions/live.html", {"run": run})


@guard(Rule(Run))
@require_POST
def cancel(request: SignedInRequest, run: Run) -> HttpResponse:
    with refusals_as_messages(request):
        runs.cancel_run(run, request.user)
    return redirect("run", run.pk)


@guard(Rule(System))
def history(request: SignedInRequest, system: System) -> HttpResponse:
    rows = system.runs.filter(kind__in=Run.DESIGN_KINDS).select_related("revision", "created_by")
    context = {"system": system, "tab": "runs", "page": page_of(request, rows)}
    return render(request, "decisions/history.html", context)
