"""A design's figures in its measure's words. Each `measure` comes from the filter `words`."""

from decimal import ROUND_CEILING, Context

from django import template
from django.utils.html import format_html

from projects.services.common.amounts import amounts_of, worth_showing
from projects.services.documents.drafts import Document
from projects.web.decisions import wording
from projects.web.decisions.breakdowns import Breakdown, breakdowns_of
from projects.web.decisions.measures import MISSION, WORDINGS, MissionWording, Stat

from .portal import NO_VALUE

register = template.Library()
_ROUNDED_UP = Context(prec=4, rounding=ROUND_CEILING)


@register.filter
def words(key: str) -> MissionWording:
    return WORDINGS.get(key, MISSION)


@register.simple_tag
def figure(measure: MissionWording, failure: float | None, notation: str = "") -> str:
    return NO_VALUE if failure is None else measure.figure(failure, notation)


@register.simple_tag
def risk(measure: MissionWording, failure: float | None, notation: str = "") -> str:
    """Under the heading `measure.fails`. A column's figure has all its digits on hovering."""
    if failure is None:
        return NO_VALUE
    shown = measure.risk(failure, notation)
    if not notation:
        return shown
    return format_html('<span title="{}">{}</span>', repr(measure.plotted(failure)), shown)


@register.simple_tag
def band(measure: MissionWording, failure: float | None) -> str:
    """The SIL band of a whole system's PFD; nothing under another measure."""
    if failure is None or not (name := measure.band(failure)):
        return ""
    return format_html("<small>{}</small>", name)


@register.simple_tag
def lead(measure: MissionWording, failure: float | None, notation: str = "") -> str:
    return NO_VALUE if failure is None else measure.lead(failure, notation)


@register.simple_tag
def aside(measure: MissionWording, failure: float, notation: str = "") -> str:
    return measure.aside(failure, notation)


@register.filter
def risk_said(failure: float | None, measure: MissionWording) -> str:
    return NO_VALUE if failure is None else measure.risk_said(failure)


@register.simple_tag
def rough(measure: MissionWording, failure: float, digits: int = 3) -> str:
    return measure.rough(failure, digits)


@register.filter
def least_hours(hours: float | None) -> str:
    """A lower bound, so it is rounded up."""
    return (
        NO_VALUE
        if hours is None
        else wording.digits(float(_ROUNDED_UP.create_decimal(f"{hours:.9g}")), 4)
    )


@register.filter
def in_brief(failure: float, measure: MissionWording) -> str:
    return measure.in_brief(failure)


@register.filter
def target_label(goal: Document, measure: MissionWording) -> str:
    return measure.target_label(goal)


@register.filter
def requirement(goal: Document, measure: MissionWording) -> str:
    return measure.requirement(goal)


@register.filter
def stats(result: Document, measure: MissionWording) -> list[Stat]:
    return measure.stats(result)


@register.filter
def spent(used: Document) -> list[tuple[str, float]]:
    return [(name, used[name]) for name in worth_showing([used])]


@register.filter
def breakdowns(review: Document, units: dict[str, str]) -> list[Breakdown]:
    return list(breakdowns_of(review, units))


@register.filter
def choice(row: Document, key: str) -> str:
    """A cell of the design's table, under one of `choice_columns`."""
    if not row["units"] or key not in row:
        return NO_VALUE
    return wording.interval(row[key]) if key == "test_interval_hours" else str(row[key])


register.filter("amounts", amounts_of)
register.filter("choices", wording.choices)
