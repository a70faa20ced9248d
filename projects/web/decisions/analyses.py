"""The pages of a run's analyses: trade-off, sensitivity and alternatives."""

from contextlib import suppress
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from projects.access import Rule, SignedInRequest, guard
from projects.models import Run
from projects.services.common.amounts import heading_of, limitable
from projects.services.common.errors import Refused
from projects.services.decisions.analyses import analyses_of, start_analysis, starts_by_itself
from projects.services.decisions.downloads import attachment
from projects.services.decisions.remedies import room_for_curve, telling_curve
from projects.web.fields import NumberField
from projects.web.numbers import for_editing
from projects.web.shortcuts import posted, refusals_on
from solvers import ProblemError
from solvers.exports.csv_text import curve_csv

from .frame import PAGE_OF_ANALYSIS, faults_as_messages, frame, go_back, place_of
from .panels import panel_for

EARLIER_CURVES = 8


class CurveForm(forms.Form):
    resource = forms.ChoiceField(label="Against")
    up_to = NumberField("Up to", "Blank for twice the limit, if it has one.")
    points = NumberField("Sample size", "If there are too many points.")

    def __init__(self, data: Any, run: Run, shown: Run | None) -> None:
        resources = limitable(run.revision.resources, run.measure)
        minimized = run.goal.get("minimize")
        initial = {"resource": minimized if minimized in resources else "cost", "points": "100"}
        for key, value in (shown.params if shown else telling_curve(run)).items():
            initial[key] = for_editing(value) if isinstance(value, int | float) else value
        super().__init__(data, initial=initial)
        against: Any = self.fields["resource"]
        against.choices = [(name, heading_of(name, run.units)) for name in resources]


@guard(Rule(Run))
def trade_off(request: SignedInRequest, run: Run) -> HttpResponse:
    if run.kind not in Run.DESIGN_KINDS:
        return redirect(place_of(run))
    panel = panel_for(request, run, "frontier")
    form = CurveForm(posted(request), run, panel.analysis)
    if form.is_valid():
        params = {key: value for key, value in form.cleaned_data.items() if value is not None}
        params |= room_for_curve(run, params["resource"])
        try:
            with refusals_on(form):
                return redirect(place_of(start_analysis(run, request.user, "frontier", params)))
        except ProblemError as error:
            for fault in error.faults:
                name = str(fault.path[-1]) if fault.path else ""
                form.add_error(name if name in form.fields else None, fault.message)
    curves = analyses_of(run, "frontier").filter(state=Run.State.SUCCEEDED)[:EARLIER_CURVES]
    context = frame(run, "trade_off") | {"panel": panel, "form": form, "curves": curves}
    context["quick"] = [] if form.is_bound else _quick(run, ["frontier"])
    return render(request, "decisions/trade_off.html", context, status=422 if form.errors else 200)


@guard(Rule(Run))
def sensitivity(request: SignedInRequest, run: Run) -> HttpResponse:
    return _page(request, run, "sensitivity", ["sensitivity"])


@guard(Rule(Run))
def alternatives(request: SignedInRequest, run: Run) -> HttpResponse:
    return _page(request, run, "alternatives", ["next_best", "levers", "methods"])


def _page(request: SignedInRequest, run: Run, section: str, kinds: list[str]) -> HttpResponse:
    if run.kind not in Run.DESIGN_KINDS:
        return redirect(place_of(run))
    panels = [panel_for(request, run, kind) for kind in kinds]
    context = frame(run, section) | {"panels": panels, "quick": _quick(run, kinds)}
    return render(request, "decisions/analyses.html", context)


@guard(Rule(Run))
@require_POST
def start(request: SignedInRequest, run: Run) -> HttpResponse:
    if "opened" in request.POST:
        return _start_quick(request, run, request.POST.getlist("opened"))
    kind = request.POST.get("kind", "")
    params = telling_curve(run) if kind == "frontier" else {}
    with faults_as_messages(request):
        return go_back(request, place_of(start_analysis(run, request.user, kind, params)))
    return go_back(request, reverse(PAGE_OF_ANALYSIS.get(kind, "run"), args=[run.pk]))


def _quick(run: Run, kinds: list[str]) -> list[str]:
    return [kind for kind in dict.fromkeys(kinds) if starts_by_itself(run, kind)]


def _start_quick(request: SignedInRequest, run: Run, kinds: list[str]) -> HttpResponse:
    """Nobody asked, so a refusal is not shown. The page keeps its button, which would say why."""
    started = []
    for kind in _quick(run, kinds):
        params = telling_curve(run) if kind == "frontier" else {}
        with suppress(Refused, ProblemError):
            started.append(start_analysis(run, request.user, kind, params))
    return HttpResponseClientRefresh() if started else HttpResponse(status=204)


@guard(Rule(Run))
def download_curve(request: SignedInRequest, run: Run) -> HttpResponse:
    if run.kind != "frontier" or not (run.result and run.result["points"]):
        messages.error(request, "This run holds no trade-off curve.")
        return redirect(place_of(run))
    name = f"{run.system.name[:60]} trade-off {run.pk}"
    return attachment(curve_csv(run.result["points"], run.units, run.measure), name, "csv")
