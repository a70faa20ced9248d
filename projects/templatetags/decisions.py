"""Figures, verdicts and charts as the pages about runs show them."""

from collections.abc import Iterable
from typing import Any

from django import template
from django.utils.html import format_html

from projects.models import Run, System
from projects.services.documents.drafts import Document
from projects.web.decisions import wording
from solvers import vocabulary
from solvers.analysis import ANALYSES
from solvers.exports.result_tables import GIVEN_STATUSES

from .portal import NO_VALUE, total_of

register = template.Library()

TONES = {"optimal": "good", "feasible": "warn", "infeasible": "bad", "unknown": "warn"}
# Of a design that was given, and not searched for.
GIVEN_TONES = {"feasible": "info", "infeasible": "bad"}
STATE_TONES: dict[str, str] = {Run.State.RUNNING: "info", Run.State.FAILED: "bad"}


def _badge(text: str, tone: str) -> str:
    return format_html('<span class="badge {}">{}</span>', tone, text)


def _verdict(status: str, method: str, locked: object = False) -> str:
    if locked:
        return _badge(f"{vocabulary.STATUSES[status][0]}, given locks", TONES[status])
    if method == Run.EVALUATE:
        return _badge(GIVEN_STATUSES[status], GIVEN_TONES[status])
    return _badge(vocabulary.STATUSES[status][0], TONES[status])


@register.simple_tag
def verdict(result: Document) -> str:
    return _verdict(result["status"], result["method"], result["details"].get("locks"))


@register.simple_tag
def outcome(run: Run) -> str:
    if run.status:
        return _verdict(run.status, run.method_used, run.kind == Run.SOLVE and run.locks)
    return _badge(run.get_state_display(), STATE_TONES.get(run.state, ""))


@register.simple_tag
def chosen(run: Run) -> str:
    """Marks the one run that its system's status speaks of."""
    system = run.system
    if system.status == System.Status.DRAFT or not system.review or system.review.run_id != run.pk:
        return ""
    approved = system.status == System.Status.APPROVED
    return _badge("Approved design", "good") if approved else _badge("Proposed design", "info")


@register.filter
def work_done(run: Run) -> str:
    if run.kind == Run.SOLVE:
        return "Solve"
    return ANALYSES.get(run.kind, "Kept design")


@register.filter
def brief_reliability(failure: float) -> str:
    """The digits that mean something, with the full figure on hovering."""
    full = vocabulary.format_reliability(failure)
    return format_html('<span title="{}">{}</span>', full, wording.reliability(failure))


@register.filter
def notation(rows: Iterable[Document], key: str = "failure_probability") -> str:
    return wording.notation_for(row[key] for row in rows)


@register.filter
def what_changes(point: Document) -> str:
    return wording.rebuilt(point.get("changes", []), point.get("change_count", 0))


register.filter("odds", wording.odds)


@register.filter
def minimized(run: Run) -> str:
    """The resource that the run's goal minimises, if it has one."""
    return run.goal.get("minimize") or ""


@register.filter
def signed(value: float, resource: str = "") -> str:
    return f"{'−' if value < 0 else '+'}{total_of(abs(value), resource)}" if value else "same"


@register.filter
def times(ratio: float) -> str:
    if ratio >= 1e9:
        return f"{ratio:.3g}".replace("e+0", "e").replace("e+", "e")
    if ratio >= 100:
        return f"{ratio:,.0f}"
    # A margin of 1.0004 must not read as none.
    return f"{ratio:.3g}" if abs(ratio - 1) > 0.01 else f"{ratio:.6g}"


@register.filter
def relative(change: float | None) -> str:
    """A change given as a share: +12.5%, or as a multiple when it is large."""
    if change is None:
        return NO_VALUE
    if change >= 9:
        return f"× {times(1 + change)}"
    if -1 < change < -0.999:
        return f"÷ {times(1 / (1 + change))}"
    percent = float(f"{100 * abs(change):.3g}")
    return f"{'−' if change < 0 else '+'}{percent:g}%".replace("e-0", "e-") if change else "same"


@register.filter
def percent_change(percent: float | None) -> str:
    return relative(None if percent is None else percent / 100)


@register.filter
def ratio_change(ratio: float | None) -> str:
    if ratio is not None and 0 < ratio < 0.001:
        return f"÷ {times(1 / ratio)}"
    return relative(None if ratio is None else ratio - 1)


@register.filter
def gap_percent(gap: float) -> str:
    return f"{100 * gap:.2g}%".replace("1e+02", "100").replace("e-0", "e-")


@register.filter
def duration(seconds: float | None) -> str:
    if seconds is None:
        return NO_VALUE
    return f"{max(seconds * 1000, 1):.0f} ms" if seconds < 1 else f"{seconds:,.1f} s"


@register.filter
def years(hours: float) -> str:
    return times(hours / 8760)


@register.filter
def better_if_less(difference: float | None) -> str:
    """The class that colours a difference."""
    return ("good" if difference < 0 else "bad") if difference else "muted"


@register.inclusion_tag("decisions/parts/chart.html")
def chart(data: dict[str, Any] | None, name: str, label: str) -> dict[str, Any]:
    return {"data": data, "id": f"chart-{name}", "data_id": f"chart-{name}-data", "label": label}
