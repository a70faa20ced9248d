"""The Inputs tab: goal, bare system, Solve and the table, whole or as a fragment."""

from typing import Any
from urllib.parse import urlsplit

from django import forms
from django.conf import settings
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django_htmx.http import replace_url, reswap, retarget, trigger_client_event

import solvers
from projects.models import Run, System
from projects.services.systems import current_design
from projects.services.systems.before_solving import overview_of
from projects.services.systems.editing import Spot
from projects.web.numbers import typed_number

from .grid.layout import grid_context
from .table import SUBSYSTEMS_PER_PAGE, table_context


class SolveForm(forms.Form):
    method = forms.ChoiceField(
        choices=[(key, name) for key, (name, _) in solvers.METHODS.items()],
        initial="auto",
        required=False,
    )
    time_limit = forms.CharField(
        label="Time limit (s)",
        required=False,
        initial=lambda: settings.NINEFOLD_DEFAULT_TIME_LIMIT,
        help_text="When time is up you get the best design so far, and how far it may be off.",
    )

    def clean_time_limit(self) -> float | None:
        text = self.cleaned_data["time_limit"]
        try:
            return typed_number(text) if text else None
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


def inputs_context(request: HttpRequest, system: System) -> dict[str, Any]:
    table = table_context(request, system)
    return (
        summary_context(system)
        | table
        | {
            "grid": grid_context(system, table["rows"]),
            "takes_paths": system.current.measure in ("reliability", "availability"),
        }
    )


def summary_context(system: System) -> dict[str, Any]:
    head, overview = system.current.head, overview_of(system.current)
    active = system.runs.filter(kind=Run.SOLVE, state__in=Run.ACTIVE_STATES)
    return {
        "system": system,
        "tab": "inputs",
        "head": head,
        "units": head.get("resource_units"),
        "limits": list((head.get("limits") or {}).items()),
        "allowed_failure": current_design.allowed_failure(head),
        "overview": overview,
        "methods": [
            (key, name, help_text, overview.obstacles.get(key))
            for key, (name, help_text) in solvers.METHODS.items()
        ],
        "solve_form": SolveForm(),
        "current": current_design.current_design_of(system, latest=True),
        "active_run": active.first(),
    }


def refreshed_inputs(
    request: HttpRequest,
    system: System,
    spot: Spot,
    *,
    news: str = "",
    notice: dict[str, Any] | None = None,
    status: int = 200,
) -> HttpResponse:
    """Replace the tab's content in the browser, with `spot` in view, and close the panel."""
    request.GET = query = _query_showing(request, system, spot)  # type: ignore[assignment]
    context = inputs_context(request, system) | (notice or {}) | {"spot": spot, "out_of_band": True}
    response = render(request, "editor/refreshed.html", context, status=status)
    reswap(retarget(response, "#inputs"), "outerHTML")
    replace_url(response, system.get_absolute_url() + (f"?{query.urlencode()}" if query else ""))
    return trigger_client_event(response, "edited", {"news": news}, after="swap")


def _query_showing(request: HttpRequest, system: System, spot: Spot) -> QueryDict:
    """The reader's search and page, changed only if `spot` would be out of sight."""
    try:
        query = QueryDict(urlsplit(request.headers.get("HX-Current-URL", "")).query, mutable=True)
    except ValueError:
        query = QueryDict(mutable=True)
    if spot.subsystem is None:
        return query
    request.GET = query  # type: ignore[assignment]
    in_view = [row.subsystem.position for row in table_context(request, system)["rows"]]
    if spot.subsystem in in_view or (in_view and request.POST.get("action") == "delete"):
        return query
    page = spot.subsystem // SUBSYSTEMS_PER_PAGE + 1
    return QueryDict(f"page={page}" if page > 1 else "")
