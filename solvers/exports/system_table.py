"""A problem document as the rows of a parts list, which is read back to the same problem."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from solvers.base.decimals import as_written
from solvers.documents.components import components_in
from solvers.documents.goals import measure_key
from solvers.formats.settings import resources_in
from solvers.formats.sheets.fields import BY_RESOURCE, FIELDS, Meaning
from solvers.formats.sheets.grid import quote, tidy, tidy_prose
from solvers.formats.sheets.headings import guess_meaning
from solvers.formats.sheets.measure_columns import is_repaired, scheme_takes
from solvers.formats.sheets.preamble import LABELS, LIMIT, UNIT, owner_of
from solvers.formats.sheets.repair_values import FREE
from solvers.formats.sheets.setting_labels import KEEP_UNREAD
from solvers.formats.sheets.structure_sheet import HEADINGS, structure_rows
from solvers.formats.sheets.values import NONE
from solvers.vocabulary import SCHEMES

Node = Mapping[str, Any]
Values = dict[Meaning, Any]

_UNITS = {"mtbf": "h", "failure_rate": "per hour", "weibull_scale": "h", "erlang_rate": "per hour"}
_UNITS |= {"mttr": "h", "lead_time": "h", "recovery": "h", "failover": "s"}
_UNITS |= dict.fromkeys(["fit_du", "fit_dd", "fit_safe"], "FIT")
_OTHER_RATES = {"fpmh": "FPMH", "fit": "FIT"}
# Excel reads _x000D_ as one character.
_EXCEL_ESCAPE = re.compile("x[0-9A-Fa-f]{4}_")
_SPREADSHEET_DIGITS = 15
_LEVEL, _QUANTITY = Meaning("level"), Meaning("component_quantity")
_ORDER = ["subsystem", "level", "part", "component_quantity", *FIELDS]


def parts_table(document: Node) -> list[list[Any]]:
    """Headings, then a row for each part. A subsystem's own values stand on its first row."""
    first = [Meaning("subsystem"), Meaning("part")]
    return _table(_part_rows(document), first, document.get("resource_units"))


def _part_rows(document: Node) -> list[Values]:
    resources, measure = resources_in(document), measure_key(document)
    rows: list[Values] = []
    for subsystem in document.get("subsystems") or []:
        shared = _subsystem(subsystem, measure)
        for part in subsystem.get("parts") or [{}]:
            rows.append(shared | _part(part, resources))
            if part.get("components"):
                rows[-1][_LEVEL] = 1
                rows += _component_rows(part, resources, 1)
            shared = {Meaning("subsystem"): subsystem.get("name")}
    if any(_LEVEL in row for row in rows):
        rows = [{_LEVEL: 1} | row for row in rows]
    return rows


def components_text(part: Node, resources: list[str]) -> str:
    """A part's components as CSV, which `read_components` reads back."""
    rows = _component_rows(part, resources, 0)
    usual = [Meaning("failure_rate", "FIT"), *(Meaning("uses", resource=r) for r in resources)]
    first = [_LEVEL, Meaning("part"), _QUANTITY, *([] if rows else usual)]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(_table(rows, first, None))
    return text.getvalue()


def _component_rows(part: Node, resources: list[str], above: int) -> list[Values]:
    return [
        {_LEVEL: above + depth} | _part(component, resources)
        for depth, component in components_in(part)
    ]


def _table(rows: list[Values], first: list[Meaning], units: Node | None) -> list[list[Any]]:
    found = dict.fromkeys([*first, *(meaning for row in rows for meaning in row)])
    meanings = sorted(found, key=lambda meaning: _ORDER.index(meaning.key))
    cells = [[_cell(row.get(meaning), meaning.field.kind) for meaning in meanings] for row in rows]
    return [[_heading(meaning, units or {}) for meaning in meanings], *cells]


def structure_table(structure: Any) -> list[list[Any]]:
    rows = structure_rows(structure)
    return [list(HEADINGS), *([_cell(value, "name") for value in row] for row in rows)]


def settings_rows(document: Node) -> list[list[Any]]:
    owners = {"": document} | {key: document.get(key) or {} for key in ("goal", "life_cycle")}
    rows = [
        [label, _cell(value, "prose" if key == "description" else "name")]
        for key, label in LABELS.items()
        if (value := owners[owner_of(key)].get(key)) is not None
    ]
    meanings = {meaning for row in _part_rows(document) for meaning in row}
    if not all(meaning.is_read_under(measure_key(document)) for meaning in meanings):
        rows.append([KEEP_UNREAD, "yes"])
    limits = (document.get("limits") or {}).items()
    rows += [[f"{LIMIT}: {_text(name)}", _number(limit)] for name, limit in limits]
    units = (document.get("resource_units") or {}).items()
    return rows + [[f"{UNIT}: {_text(name)}", _text(unit)] for name, unit in units]


def _plain(node: Node, level: str) -> Iterator[tuple[Meaning, Any]]:
    """The values that need one column each."""
    for key, field in FIELDS.items():
        if field.level == level and field.path and key not in BY_RESOURCE:
            value: Any = node
            for step in field.path:
                value = value.get(step) if isinstance(value, Mapping) else None
            if value is not None and not isinstance(value, dict | list):
                yield Meaning(key, _UNITS.get(key, "")), value


def _part(part: Node, resources: list[str]) -> Values:
    values = dict(_plain(part, "part"))
    for key, unit in _OTHER_RATES.items():
        if part.get(key) is not None:
            values[Meaning("failure_rate", unit)] = part[key]
    if (spare := part.get("spare_uses")) is not None:
        for name, use in (spare or {"cost": FREE}).items():
            values[Meaning("spare_uses", resource=name)] = use
    uses = part.get("uses") or {}
    return values | {Meaning("uses", resource=name): uses.get(name, NONE) for name in resources}


def _subsystem(subsystem: Node, measure: str) -> Values:
    values = dict(_plain(subsystem, "subsystem"))
    if votings := subsystem.get("voting"):
        values[Meaning("voting")] = ", ".join(map(str, votings))
    if hours := subsystem.get("test_intervals_hours"):
        listed = "; ".join(map(str, hours))
        values[Meaning("test_intervals", "h")] = hours[0] if len(hours) == 1 else listed
    repaired = is_repaired(measure, subsystem.get("parts") or [])
    for name, factors in (subsystem.get("unit_factors") or {}).items():
        values[Meaning("unit_factors", resource=name)] = "; ".join(map(str, factors))
    schemes = [scheme for scheme in subsystem.get("schemes") or [] if "type" in scheme]
    if schemes:
        values[Meaning("scheme")] = ", ".join(SCHEMES[scheme["type"]][0] for scheme in schemes)
    for scheme in schemes:
        for meaning, value in _plain(scheme, "scheme"):
            (key,) = meaning.path
            takers = [s for s in schemes if scheme_takes(s["type"], key, repaired=repaired)]
            is_common = all(other.get(key) == value for other in takers)
            values[meaning if is_common else replace(meaning, scheme=scheme["type"])] = value
        for name, use in (scheme.get("uses") or {}).items():
            values[Meaning("overhead", resource=name, scheme=scheme["type"])] = use
    return values


def _heading(meaning: Meaning, units: Node) -> str:
    """A resource's heading is short, and has its unit, where that reads back the same."""
    if meaning == _QUANTITY:
        return "Quantity"
    if meaning.key == "uses":
        name, unit = meaning.resource.capitalize(), units.get(meaning.resource, "")
        for short, stated in ((f"{name} ({unit})", unit), (name, "")):
            guess = guess_meaning(short)
            is_tidy = tidy(short) == short and (stated or short == name)
            if is_tidy and guess and guess.meaning == replace(meaning, unit=stated):
                return short
    return replace(meaning, resource=meaning.resource and _text(meaning.resource)).heading


def _cell(value: Any, kind: str) -> Any:
    if value is None:
        return None
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, dict):
        second = value.get("feasibility" if value.get("curve") == "mettas" else "exponent", "")
        return f"{value.get('curve', '')}({value.get('factor', '')}; {second})"
    if isinstance(value, str):
        return _text(value, prose=kind == "prose") if kind in ("name", "prose") else value
    return _number(value)


def _number(value: float) -> float | str:
    """As text where a spreadsheet would drop digits."""
    digits = as_written(value).normalize().as_tuple().digits
    return repr(value) if len(digits) > _SPREADSHEET_DIGITS else value


def _text(text: str, *, prose: bool = False) -> str:
    """Quoted where reading would tidy it, or take it for a blank or a ditto mark."""
    survives = (tidy_prose if prose else tidy)(text) == text and not _EXCEL_ESCAPE.search(text)
    is_plain = any(map(str.isalnum, text)) and text != "ditto" and not text.startswith('"')
    return text if survives and is_plain else quote(text)
