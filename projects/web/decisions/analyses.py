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
from projects.services.decisions.analyses import (
    analyses_of,
    has_doubtful_data,
    start_analysis,
    starts_by_itself,
)
from projects.services.decisions.downloads import attachment
from projects.services.decisions.remedies import room_for_curve, telling_curve
from projects.web.fields import NumberField
from projects.web.numbers import for_editing
from projects.web.shortcuts import posted
from solvers import ProblemError
from solvers.documents.measure_keys import DOUBTING_MEASURES
from solvers.exports.csv_text import curve_csv

from .frame import PAGE_OF_ANALYSIS, faults_as_messages, faults_on, frame, go_back, place_of
from .panels import panel_for

EARLIER_CURVES = 8
USUAL_FACTOR = 3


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


class ConfidenceForm(forms.Form):
    error_factor = NumberField(
        "Try an error factor",
        "On every part that states no doubt: 3 for a good data sheet, 10 for a guess.",
    )

    def __init__(self, data: Any, run: Run, shown: Run | None) -> None:
        self.has_doubt = has_doubtful_data(run)
        tried = shown.params["error_factor"] if shown else None if self.has_doubt else USUAL_FACTOR
        super().__init__(data, initial={"error_factor": for_editing(tried) if tried else ""})

    def clean_error_factor(self) -> float | None:
        if (factor := self.cleaned_data["error_factor"]) is None and not self.has_doubt:
            raise forms.ValidationError("No part states a doubt, so give a factor to try.")
        return factor


@guard(Rule(Run))
def trade_off(request: SignedInRequest, run: Run) -> HttpResponse:
    if run.kind not in Run.DESIGN_KINDS:
        return redirect(place_of(run))
    panel = panel_for(request, run, "frontier")
    form = CurveForm(posted(request), run, panel.analysis)
    if form.is_valid():
        params = {key: value for key, value in form.cleaned_data.items() if value is not None}
        params |= room_for_curve(run, params["resource"])
        with faults_on(form):
            return redirect(place_of(start_analysis(run, request.user, "frontier", params)))
    curves = analyses_of(run, "frontier").filter(state=Run.State.SUCCEEDED)[:EARLIER_CURVES]
    context = frame(run, "trade_off") | {"panel": panel, "form": form, "curves": curves}
    context["quick"] = [] if form.is_bound else _quick(run, ["frontier"])
    return render(request, "decisions/trade_off.html", context, status=422 if form.errors else 200)


@guard(Rule(Run))
def sensitivity(request: SignedInRequest, run: Run) -> HttpResponse:
    if not (run.has_design and run.measure in DOUBTING_MEASURES):
        return _page(request, run, "sensitivity", ["sensitivity"])
    form = ConfidenceForm(posted(request), run, panel_for(request, run, "confidence").analysis)
    if form.is_valid():
        with faults_on(form):
            started = start_analysis(run, request.user, "confidence", form.cleaned_data)
            return redirect(place_of(started))
    kinds = ["confidence", "sensitivity"]
    return _page(request, run, "sensitivity", kinds[:: 1 if form.has_doubt else -1], form)


@guard(Rule(Run))
def alternatives(request: SignedInRequest, run: Run) -> HttpResponse:
    return _page(request, run, "alternatives", ["next_best", "levers", "methods"])


def _page(
    request: SignedInRequest,
    run: Run,
    section: str,
    kinds: list[str],
    form: forms.Form | None = None,
) -> HttpResponse:
    if run.kind not in Run.DESIGN_KINDS:
        return redirect(place_of(run))
    panels = [panel_for(request, run, kind) for kind in kinds]
    refused = form is not None and form.is_bound
    context = frame(run, section) | {"panels": panels, "form": form}
    context["quick"] = [] if refused else _quick(run, kinds)
    return render(request, "decisions/analyses.html", context, status=422 if refused else 200)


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
