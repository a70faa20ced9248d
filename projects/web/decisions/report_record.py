"""The report as a record: what each sheet belongs to, and what else was considered."""

from typing import Any

from django.http import HttpResponse
from django.utils.text import Truncator
from django.views.decorators.http import require_safe

from projects.access import Rule, SignedInRequest, guard
from projects.models import Run
from projects.services.decisions.designs import listed_designs
from projects.services.decisions.reports import Report
from projects.services.systems.current_design import figure_name

LONGEST_NAME = 80


@guard(Rule(Run))
@require_safe
def running_head(request: SignedInRequest, run: Run) -> HttpResponse:
    """A page's margin takes text only from a stylesheet, and our policy allows none inline."""
    name = Truncator(run.revision.head.get("name") or run.system.name).chars(LONGEST_NAME)
    text = f"{name} · revision {run.revision.number} · {run.label.lower()}"
    escaped = "".join(f"\\{ord(character):06x}" for character in text)
    css = f'@page {{ @top-left {{ content: "{escaped}"; }} }}\n'
    return HttpResponse(css, content_type="text/css", headers={"Cache-Control": "no-store"})


def considered(report: Report) -> dict[str, Any]:
    listed = listed_designs(report.next_best) if report.next_best else ()
    return {
        "alternatives": [(run, figure_name(run.revision.head)) for run in report.alternatives],
        "runners_up": [entry for entry in listed if entry.number > 1],
        "own_figure": figure_name(report.run.revision.head),
    }
