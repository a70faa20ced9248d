from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from projects.access import Rule, SignedInRequest, guard
from projects.models import System
from projects.services.runs.actions import start_run
from projects.services.systems.before_solving import overview_of

from .editor.page import SolveForm, inputs_context
from .shortcuts import refusals_on


@guard(Rule(System))
@require_POST
def solve(request: SignedInRequest, system: System) -> HttpResponse:
    form = SolveForm(request.POST)
    if overview_of(system.current).faults:
        form.add_error(None, "The system cannot be solved yet. Finish what is listed here.")
    if form.is_valid():
        method, time_limit = form.cleaned_data["method"] or "auto", form.cleaned_data["time_limit"]
        with refusals_on(form):
            run = start_run(system, request.user, method=method, time_limit=time_limit)
            return redirect("run", run.pk)
    context = inputs_context(request, system) | {"solve_form": form}
    return render(request, "systems/detail.html", context, status=422)
