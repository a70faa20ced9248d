"""What every page about a run has around it, and where its forms lead."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

from projects.models import Run
from projects.services.documents.diff import diff_documents
from projects.services.systems.fault_labels import plain_text
from projects.web.shortcuts import refusals_as_messages, refusals_on, system_of
from solvers import ProblemError
from solvers.base.errors import Path

from .measures import WORDINGS

PAGE_OF_ANALYSIS = {
    "frontier": "run_trade_off",
    "sensitivity": "run_sensitivity",
    "next_best": "run_alternatives",
    "levers": "run_alternatives",
    "methods": "run_alternatives",
    "life": "run",
    "confidence": "run_sensitivity",
    "apportion": "run_targets",
}


def frame(run: Run, section: str = "") -> dict[str, Any]:
    """`run` must have come through the gate."""
    system = system_of(run)
    context = {
        "system": system,
        "tab": "runs",
        "run": run,
        "section": section,
        "units": run.units,
        "measure": WORDINGS[run.measure],
        "out_of_date": not run.revision.is_current_for(system),
    }
    if tried := run.other_requirements:
        saved = run.revision.head
        limits = saved.get("limits", {}) | tried.get("limits", {})
        context["overridden"] = diff_documents(saved, saved | tried | {"limits": limits})
    return context


def place_of(run: Run) -> str:
    """An analysis is shown on a page of the run that it was started from."""
    if run.kind in Run.DESIGN_KINDS or run.parent_id is None:
        return reverse("run", args=[run.pk])
    page = reverse(PAGE_OF_ANALYSIS[run.kind], args=[run.parent_id])
    return f"{page}?analysis={run.pk}#{run.kind}"


def go_back(request: HttpRequest, otherwise: str) -> HttpResponse:
    """To the page of ours that the form names as `next`."""
    wanted = request.POST.get("next", "")
    ours = wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, allowed_hosts=None)
    return redirect(wanted if ours else otherwise)


@contextmanager
def faults_as_messages(request: HttpRequest) -> Iterator[None]:
    """Show the engine's refusals too."""
    try:
        with refusals_as_messages(request):
            yield
    except ProblemError as error:
        for fault in error.faults[:3]:
            messages.error(request, plain_text(str(fault)))


@contextmanager
def faults_on(
    form: forms.BaseForm, field_of: Callable[[Path], str] | None = None
) -> Iterator[None]:
    """Show refusals by their fields. Without `field_of`, a field has its parameter's name."""
    try:
        with refusals_on(form):
            yield
    except ProblemError as error:
        for fault in error.faults:
            name = field_of(fault.path) if field_of else str(fault.path[-1]) if fault.path else ""
            if name in form.fields and fault.path[:1] == ("params",):
                form.add_error(name, f"{fault.message[0].upper()}{fault.message[1:]}.")
            else:
                form.add_error(None, plain_text(str(fault)))
