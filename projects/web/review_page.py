"""What the review page shows of a design: its changes, or for a first proposal the whole of it."""

from typing import Any

from django.http import HttpRequest

from projects.models import Run, System
from projects.services.common.errors import Refused
from projects.services.decisions.designs import design_of
from projects.services.systems.current_design import allowed_failure, figure_name
from projects.services.teams.review_changes import changes_of

from .decisions import wording
from .decisions.diagram import diagram_of
from .decisions.figures import answer_of
from .decisions.measures import WORDINGS
from .structure.drawing import drawing_of_design

ROWS_SHOWN = 100


def design_under_review(request: HttpRequest, system: System, run: Run) -> dict[str, Any]:
    """An approved design is shown against the one that was approved before it."""
    review = None if system.status == System.Status.DRAFT else system.review
    changes = changes_of(run, review)
    if changes.since is None:
        return {"whole": _whole(request, run)}
    return {
        "changes": changes,
        "most_rows": ROWS_SHOWN,
        "rebuilt": [
            (change["subsystem"], _builds(change["before"]), _builds(change["after"]))
            for change in changes.design[:ROWS_SHOWN]
        ],
        "sides": [_stated(changes.since.run), _stated(run)],
    }


def _builds(rows: list[dict[str, Any]]) -> str:
    return "; ".join(map(wording.build, rows)) or "none"


def _stated(run: Run) -> dict[str, Any]:
    head = run.revision.head
    stated = {"run": run, "head": head, "measure": WORDINGS[run.measure]}
    return stated | {"figure": figure_name(head), "target": allowed_failure(head)}


def _whole(request: HttpRequest, run: Run) -> dict[str, Any]:
    try:
        design = design_of(run)
        shown = answer_of(design) | {
            "diagram": diagram_of(design, 0, ROWS_SHOWN),
            "drawing": drawing_of_design(design, request.path, request.GET),
        }
    except Refused as refusal:
        return {"refusal": refusal.message}
    rows = design.result["design"]
    more = max(len(rows) - ROWS_SHOWN, 0)
    return shown | _stated(run) | {"rows": rows[:ROWS_SHOWN], "more": more, "units": run.units}
