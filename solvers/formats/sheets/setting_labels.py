"""The labels that set a mission, a limit or a goal, however they are worded."""

from __future__ import annotations

import re
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

from solvers.documents.goals import RUNNING_COST, SPURIOUS_TRIPS, TARGET_KEYS
from solvers.formats.goal_settings import LIFE_CYCLE_KEYS
from solvers.formats.resource_units import MONEY, read_unit, unit_within
from solvers.formats.sheets.fields import USUAL_RESOURCES
from solvers.formats.sheets.goal_labels import goal_label
from solvers.formats.sheets.grid import unquote
from solvers.formats.sheets.headings import bracketed, plain_name
from solvers.formats.sheets.units import hours_in, words

LABELS = {
    "format": "Format version",
    "name": "System name",
    "description": "System description",
    "measure": "Measure",
    "mission_hours": "Mission time (h)",
    "maximize": "Maximise",
    "minimize": "Minimise",
    "reliability": "Target reliability",
    "failure_probability": "Target failure probability",
    "availability": "Target availability",
    "unavailability": "Target unavailability",
    "downtime_minutes_per_year": "Target downtime (minutes a year)",
    "pfd": "Target PFD",
    "sil": "Target SIL",
    "years": "Life cycle (years)",
    "discount_rate": "Discount rate",
    "downtime_cost_per_hour": "Downtime cost per hour",
    "cost_per_trip": "Cost per trip",
}
# An exported workbook has this setting when its system holds values that its measure ignores.
KEEP_UNREAD = "Keep columns of other measures"
LIMIT = "Limit"
UNIT = "Unit of resource"

_KEYS = {
    words(label): key
    for key, label in LABELS.items()
    if key != "mission_hours" and not goal_label(words(label))
} | {
    "maximize": "maximize",
    "minimize": "minimize",
}
_NAMED = re.compile(rf"({LIMIT}|{UNIT}) ?: ?(.+)", re.IGNORECASE)
_MISSION = re.compile(
    r"(?:mission(?: time| length| duration| life| period|(?= hours))|missionszeit|missionsdauer|"
    r"einsatzdauer|durée de (?:la )?mission|(?:tiempo|duración) de (?:la )?misión)(.*)"
)
_WANTED = "(?:target|goal|required|requirement|min|minimum|ziel|objectif|objetivo)"
_RELIABILITY = "(?:(?:system|mission) )?(?:reliability|zuverlässigkeit|fiabilité|fiabilidad)"
_TARGET = re.compile(rf"(?:{_WANTED} ?{_RELIABILITY}|{_RELIABILITY}s? ?{_WANTED})(?: percent)?")
_RISK = re.compile(
    r"(?:(?:target|max|maximum|allowed) failure probability|failure probability (?:target|limit))"
    r"(?: percent)?"
)
_BUDGET = "budget|presupuesto|orçamento|budżet|rozpočet|költségvetés|bütçe|бюджет|预算|予算"
_AT_MOST = re.compile(
    rf"\b(?:{_BUDGET}|limits?|limite|límite|max|maxi|maximum|maximal\w{{0,2}}|máximo|massimo|cap|"
    r"allowance|allowed|allowable|available|ceiling|constraint|not to exceed|obergrenze|≤|<=)"
    r"(?= |$)|s?(?:limit|budget|(?:ober)?grenze)\b|\b(?:maximal|höchst)"
)
_DERIVED = (RUNNING_COST, SPURIOUS_TRIPS)
_FILLER = {"total", "system", "overall", "project", "upper", "of", "on", "the", "for", "de", "du"}
_RESOURCE_OF = {
    alias: name for name, aliases in USUAL_RESOURCES.items() for alias in aliases.split("|")
}


class Label(NamedTuple):
    """`whole` is a limit's resource as written. A `loose` label may also begin a mere title."""

    key: str
    unit: str = ""
    resource: str = ""
    whole: str = ""
    loose: bool = False

    @property
    def is_figure(self) -> bool:
        return self.key in ("mission_hours", "limits", *TARGET_KEYS, *LIFE_CYCLE_KEYS)

    @property
    def is_of_upkeep(self) -> bool:
        """A life cycle or a running cost, which mean nothing to a mission."""
        return self.key in LIFE_CYCLE_KEYS or (self.loose and self.resource in _DERIVED)


def read_label(text: str, headings: Collection[str] = ()) -> Label | None:
    """`headings` are the plain names of columns, any of which a limit may name."""
    label = _label(text) if len(text) < 2_500 else None
    if label and label.loose and label.key == "limits" and label.resource not in USUAL_RESOURCES:
        label = label if label.resource in headings else None
    return label or _of_repair(text[:100])


@lru_cache(maxsize=4096)
def _of_repair(text: str) -> Label | None:
    found = goal_label(words(text))
    if found is None:
        return None
    key, unit = found
    if key in (RUNNING_COST, "downtime_cost_per_hour", "cost_per_trip"):
        money = unit_within(text.replace("/", " "))
        unit = money.label if money and money.dimension == MONEY else ""
    if key in _DERIVED:
        return Label("limits", unit, key, key, loose=True)
    return Label(key, unit, loose=True)


@lru_cache(maxsize=4096)
def _label(text: str) -> Label | None:
    unit = bracketed(text)
    if named := _NAMED.fullmatch(text):
        key, whole = (
            "limits" if len(named[1]) == len(LIMIT) else "resource_units",
            unquote(named[2]),
        )
        bare = re.sub(r"\s*[(\[][^()\[\]]*[)\]]:?$", "", whole)
        return Label(key, unit if bare != whole else "", bare or whole, whole)
    folded = words(text[:100])
    percent = "%" if folded.endswith(" percent") else ""
    if key := _KEYS.get(folded, ""):
        return Label(key)
    if mission := _MISSION.fullmatch(folded):
        return Label("mission_hours", mission[1].strip(), loose=not folded.startswith("mission "))
    if words(plain_name(text)) == "mission" and (not unit or hours_in(unit)):
        return Label("mission_hours", unit, loose=True)
    if _TARGET.fullmatch(folded):
        return Label("reliability", percent, loose=True)
    if _RISK.fullmatch(folded):
        return Label("failure_probability", percent, loose=True)
    return _limit(text, unit) if _AT_MOST.search(folded) else None


def _limit(text: str, remark: str) -> Label | None:
    """`Weight limit (kg)`, `Max. cost in k€` or `Budget`."""
    known = unit_within(remark)
    unit, name = known.label if known else remark, words(plain_name(text))
    last = re.search(r"[ ,]((?:in )?\S+?):?$", text)
    if not remark and last and (found := read_unit(last[1])):
        unit, name = found.label, words(text[: last.start()])
    rest = " ".join(word for word in _AT_MOST.sub(" ", name).split() if word not in _FILLER)
    rest = rest.removeprefix("gesamt")
    resource = _RESOURCE_OF.get(rest, rest) or ("cost" if re.search(_BUDGET, name) else "")
    return Label("limits", unit, resource, resource, loose=True) if resource else None
