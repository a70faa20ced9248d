"""Numbers, times and names as the pages show them."""

import json
import re
from datetime import datetime, timedelta
from functools import cache

from django import template
from django.template.defaultfilters import stringfilter
from django.templatetags.static import static
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.timesince import timesince

from projects.models import System
from projects.services.common import amounts
from projects.services.systems.fault_labels import PlainFault, plain_text
from projects.web.numbers import localised
from projects.web.scripts import script_url
from solvers import vocabulary

register = template.Library()

NO_VALUE = "–"

register.simple_tag(script_url)


@register.filter
def reliability(failure_probability: object, digits: int = 9) -> str:
    """Takes the failure probability, so that the reliability is never rounded to 1."""
    if not isinstance(failure_probability, int | float):
        return NO_VALUE
    return vocabulary.format_reliability(failure_probability, digits)


@register.filter
def reliability_of(figures: dict[str, float]) -> str:
    """Of a result, which has its reliability too."""
    failure, works = figures["failure_probability"], figures["reliability"]
    return vocabulary.format_reliability(failure, reliability=works)


@register.filter
def probability(value: object) -> str:
    if not isinstance(value, int | float):
        return NO_VALUE
    return re.sub(r"e\+0?", "e", vocabulary.format_probability(value))


@register.filter
def amount(value: object) -> str:
    """With the reader's marks, so that a field reads it back as the same number."""
    if not isinstance(value, int | float):
        return NO_VALUE
    return localised(vocabulary.format_amount(value))


@register.filter
def total(value: object) -> str:
    """An amount without the endless digits that a cost curve gives it."""
    if isinstance(value, float) and abs(value) < 1e6:
        return amount(float(f"{value:.8g}"))
    return amount(round(value, 2) if isinstance(value, float) else value)


@register.filter
def total_of(value: object, resource: str) -> str:
    return total(amounts.rounded(resource, value) if isinstance(value, float) else value)


register.filter("resource_name", amounts.name_of)
register.filter("with_names", stringfilter(amounts.with_names))


@register.filter
def beside(difference: float | None, figure: float) -> float | None:
    """Nothing, if the figure would be shown alike with and without the difference."""
    return 0 if difference and total(figure) == total(figure - difference) else difference


@register.filter
def as_json(value: object) -> str:
    """For a data attribute: htmx drops script elements from what it swaps in."""
    return json.dumps(value, separators=(",", ":"))


@register.filter
def plain(text: str | None) -> str:
    return plain_text(amounts.with_names(text or ""))


@register.filter
def scheme_name(key: str) -> str:
    return vocabulary.SCHEMES.get(key, (NO_VALUE,))[0]


@register.filter
def status_name(key: str) -> str:
    return vocabulary.STATUSES.get(key, (NO_VALUE,))[0]


@register.filter
def lookup(mapping: object, key: str) -> object:
    """By key alone: a resource may well be called "items"."""
    return mapping.get(key) if isinstance(mapping, dict) else None


@register.filter
def with_unit(resource: str, units: object) -> str:
    """`weight (kg)`. `units` is a problem's `resource_units`, if it has any."""
    return amounts.heading_of(resource, units if isinstance(units, dict) else {})


@register.filter
def unit_in(resource: str, units: object) -> str:
    """The unit after an amount, with its space."""
    unit = amounts.unit_of(resource, units if isinstance(units, dict) else {})
    return f"\xa0{unit}" if unit else ""


@register.filter
def ago(moment: datetime | None) -> str:
    if not moment:
        return NO_VALUE
    age, local = timezone.now() - moment, timezone.localtime(moment)
    day = f"{local.day} {local:%b %Y}"
    if age < timedelta(minutes=1):
        text = "just now"
    elif age < timedelta(days=7):
        text = f"{timesince(moment, depth=1)} ago"
    else:
        text = f"on {day}"
    exact = f"{day}, {local:%H:%M %Z}"
    return format_html(
        '<time datetime="{}" title="{}">{}</time>', local.isoformat(timespec="seconds"), exact, text
    )


@register.simple_tag
@cache
def icon(name: str) -> str:
    markup = '<svg class="icon" aria-hidden="true"><use href="{}#{}"/></svg>'
    return format_html(markup, static("ninefold/icons.svg"), name)


@register.filter
def percent(share: object) -> str:
    """Never rounded to nothing or to everything."""
    if not isinstance(share, int | float):
        return NO_VALUE
    if 0 < share < 0.001:
        return "< 0.1%"
    return "> 99.9%" if 0.999 < share < 1 else f"{share:.1%}".replace(".0%", "%")


@register.simple_tag
def fault_url(system: System, fault: PlainFault) -> str:
    """The editor's form in which a fault is mended."""
    positions = [index for index in (fault.spot.subsystem, fault.spot.part) if index is not None]
    if fault.lacks:
        name = f"add_{fault.lacks}"
    else:
        name = ("edit_goal", "edit_subsystem", "edit_part")[len(positions)]
    return f"{reverse(name, args=[system.pk, *positions])}?base={system.current.number}"
