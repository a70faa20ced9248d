"""The analyses of a run. Each is a run too, on the same revision, limits and goal."""

from datetime import datetime
from functools import lru_cache
from itertools import pairwise

from django.conf import settings
from django.db.models import QuerySet

from projects.models import RequestKey, Run, RunResult, User
from projects.services.common.errors import Conflict, Refused
from projects.services.documents.drafts import Document, without
from projects.services.runs.actions import start_run
from solvers.analysis import ANALYSES
from solvers.analysis.comparison import changes_of_design
from solvers.documents.goals import is_mission

from .designs import choices_of

# These speak of one design. The others speak of the problem, so runs with the same inputs
# share them.
OF_ONE_DESIGN = ("sensitivity", "life", "confidence", "apportion")
MORE_TIME = 4
CHANGES_KEPT = 3
TRIALS_SEARCHED = 50
# An analysis is some hundreds of solves, so it is quick where one of them is.
QUICK_KINDS = ("frontier", "sensitivity", "next_best", "levers", "confidence")
QUICK_SECONDS = 1.0
QUICK_SUBSYSTEMS = 60


def start_analysis(
    run: Run,
    actor: User,
    kind: str,
    params: Document | None = None,
    time_limit: float | None = None,
    request_key: RequestKey | None = None,
) -> Run:
    """Raises Refused or ProblemError."""
    if kind not in ANALYSES:
        raise Refused(f"Choose one of {', '.join(ANALYSES)}.", "kind")
    if run.kind not in Run.DESIGN_KINDS:
        raise Conflict("This run is an analysis itself. Start from the run that it belongs to.")
    params = dict(params or {})
    if kind in OF_ONE_DESIGN:
        if "design" in params:
            raise Refused("The design is the run's own, so leave it out.", "params")
        if not run.is_final:
            raise Conflict("Wait until this run has ended.")
        if run.has_design and run.result:
            params["design"] = choices_of(run.result["design"])
    if kind == "life" and not is_mission(run.measure):
        raise Conflict("Reliability over time is for a mission. This run’s figures are long-run.")
    if kind == "life" and not (run.has_design and run.revision.head.get("mission_hours")):
        raise Conflict("Reliability over time needs a design and a mission time.")
    if kind in ("confidence", "apportion") and not run.has_design:
        raise Conflict("This run has no design to analyse.")
    return start_run(
        run.system,
        actor,
        kind=kind,
        params=params,
        time_limit=time_limit,
        revision=run.revision,
        overrides=run.overrides,
        parent=run,
        request_key=request_key,
    )


def analyses_of(run: Run, kind: str) -> QuerySet[Run]:
    """Newest first."""
    if kind in OF_ONE_DESIGN:
        return run.children.filter(kind=kind)
    return Run.objects.filter(revision=run.revision_id, overrides=run.overrides, kind=kind)


def starts_by_itself(run: Run, kind: str) -> bool:
    """Whether it is quick and has never been tried, so that opening its page may start it."""
    return (
        kind in QUICK_KINDS
        and bool(run.status)
        and (run.seconds or 0) < QUICK_SECONDS
        and run.revision.subsystem_count <= QUICK_SUBSYSTEMS
        and (kind != "confidence" or has_doubtful_data(run))
        and not analyses_of(run, kind).exists()
    )


def has_doubtful_data(run: Run) -> bool:
    """Whether it has a design, and its problem states a doubt."""
    return run.has_design and "point_failure_probability" in (run.result or {})


def finished_analysis(run: Run, kind: str) -> Run | None:
    return analyses_of(run, kind).filter(state=Run.State.SUCCEEDED).first()


def reported_confidence(run: Run) -> Run | None:
    """That of the data as they are stated, in preference to one that tried an error factor."""
    finished = analyses_of(run, "confidence").filter(state=Run.State.SUCCEEDED)
    recent = list(finished[:TRIALS_SEARCHED])
    as_stated = (analysis for analysis in recent if analysis.params["error_factor"] is None)
    return (has_doubtful_data(run) and next(as_stated, None)) or next(iter(recent), None)


def findings(analysis: Run) -> Document | None:
    """Its result; but a curve comes without its designs, which can run to megabytes."""
    if analysis.kind == "frontier" and analysis.state == Run.State.SUCCEEDED:
        return _outline_of_curve(analysis.pk, analysis.finished_at)
    return analysis.result


@lru_cache(maxsize=32)
def _outline_of_curve(pk: int, finished_at: datetime) -> Document:
    """A result never changes. The time tells it from another that had this id before a restore."""
    found: Document = RunResult.objects.get(pk=pk).document
    points = [without(point, "design") for point in found["points"]]
    for point, (before, after) in zip(points[1:], pairwise(found["points"]), strict=True):
        changes = changes_of_design(before["design"], after["design"])
        point |= {"changes": changes[:CHANGES_KEPT], "change_count": len(changes)}
    return found | {"points": points}


def longer_time_limit(run: Run) -> float | None:
    """A time limit worth trying after this run's, unless it had the most that is allowed."""
    had, default = run.time_limit or 0, settings.NINEFOLD_DEFAULT_TIME_LIMIT
    longer = float(min(max(MORE_TIME * had, default), settings.NINEFOLD_MAX_TIME_LIMIT))
    return longer if longer > had else None


def run_longer(run: Run, actor: User) -> Run:
    if (time_limit := longer_time_limit(run)) is None:
        raise Conflict("This run had the longest time that the portal allows.")
    return start_run(
        run.system,
        actor,
        kind=run.kind,
        method=run.method,
        time_limit=time_limit,
        params=run.params,
        overrides=run.overrides,
        revision=run.revision,
        parent=run.parent,
    )
