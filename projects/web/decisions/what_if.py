"""Changing a design by hand. Anyone in the project may try; an editor may keep the outcome."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render

import solvers
from projects.access import Rule, SignedInRequest, guard, load
from projects.models import Role, Run, System
from projects.services.common import evaluating
from projects.services.common.amounts import with_amounts
from projects.services.decisions.designs import Design, keep
from projects.services.documents.drafts import Document
from projects.services.systems.current_design import allowed_failure, spending
from projects.web.shortcuts import is_htmx, refusals_on, whole_number
from solvers.analysis.comparison import differences

from .design_sheet import Line, Sheet
from .frame import frame, place_of
from .measures import WORDINGS
from .runs import NameForm

LINES_PER_PAGE = 50
# Django refuses a form of more than a thousand fields.
INPUTS_PER_PAGE = 900
ERRORS_SHOWN = 5


@guard(Rule(Run, write=Role.VIEWER, while_archived=True))
def from_run(request: SignedInRequest, run: Run) -> HttpResponse:
    if run.kind not in Run.DESIGN_KINDS or not run.is_final:
        return redirect(place_of(run))
    context = frame(run, "what_if") | {"layout": "decisions/layout.html"}
    return _what_if(request, run, context, f"What if, from {run}"[:100])


@guard(Rule(System, write=Role.VIEWER, while_archived=True))
def from_bare_system(request: SignedInRequest, system: System) -> HttpResponse:
    revision = system.current
    if request.method == "POST":
        # The inputs may have been saved again while the design was being typed.
        began = whole_number(request.POST.get("revision")) or revision.number
        revision = system.revisions.filter(number=began).first() or revision
    if revision.fault_count:
        messages.error(request, "Finish the system’s inputs before you enter a design for it.")
        return redirect(system)
    context = {"system": system, "tab": "runs", "layout": "decisions/system_frame.html"}
    return _what_if(request, Run(system=system, revision=revision), context, "Today’s design")


def _what_if(
    request: SignedInRequest, run: Run, context: dict[str, Any], name: str
) -> HttpResponse:
    """`run` gives the inputs, and the design to start from if it has one."""
    problem, data = solvers.load_problem(run.problem_document), request.POST
    if run.has_design and run.result:
        start, start_name = run.result, str(run)
    else:
        start = evaluating.evaluate(problem, solvers.bare_design(problem))
        start_name = "the bare system"
    sheet = Sheet(problem, start["design"], data)
    result = sheet.evaluate()
    form = NameForm(data if "keep" in data else None, initial={"name": data.get("name", name)})
    if "keep" in data:
        load(request.user, System, run.system_id, Role.EDITOR, write=True)
        if form.is_valid() and result:
            with refusals_on(form):
                design = Design(run, None, name, result)
                return redirect("run", keep(design, request.user, form.cleaned_data["name"]).pk)
    size = min(LINES_PER_PAGE, INPUTS_PER_PAGE // max(len(line.start) for line in sheet.lines))
    size, wanted = max(size, 1), data.get("page")
    if not is_htmx(request):
        wanted = data.get("go_to") or data.get("jump") or wanted
    context |= {
        "sheet": sheet,
        "measure": WORDINGS[run.measure],
        "revision": run.revision,
        "page": Paginator(sheet.lines, size).get_page(wanted),
        "form": form,
        "start_name": start_name,
        "edited": sum(bool(line.typed) for line in sheet.lines),
        "faulty": _faulty(sheet.lines, size),
        "effect": result and _effect(run, result, start),
    }
    template = "decisions/what_if/" + ("update.html" if is_htmx(request) else "page.html")
    return render(request, template, context, status=200 if result and not form.errors else 422)


def _faulty(lines: list[Line], size: int) -> list[tuple[Line, int]]:
    """The first lines with errors, and the page of each."""
    return [(line, at // size + 1) for at, line in enumerate(lines) if line.errors][:ERRORS_SHOWN]


def _effect(run: Run, result: Document, start: Document) -> dict[str, Any]:
    document, result = run.problem_document, with_amounts(result)
    return differences(result, with_amounts(start)) | {
        "result": result,
        "spends": spending(document, result["totals"]),
        "allowed_failure": allowed_failure(document),
        "strictly": bool(run.goal.get("sil")),
    }
