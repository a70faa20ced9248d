"""The grid as the page shows it, and as its script starts from."""

import secrets
from dataclasses import dataclass
from html import escape
from typing import Any

from django.utils.safestring import mark_safe

from projects.models import System
from projects.services.documents.drafts import Document
from projects.services.documents.measures import worked_out
from projects.services.library.completing import names_for
from projects.services.systems.editing import Spot
from projects.web.editor.cells import component_lines, remarks_on, remarks_on_subsystem
from projects.web.editor.edits import FIRST_RESOURCE
from projects.web.editor.table import SubsystemRow, Tools, tools_for
from solvers.documents.goals import is_mission

from .column import Column
from .columns import USE, columns_for, use_column
from .head import LIMIT, head_cells


@dataclass(frozen=True)
class Line:
    """One row of the grid: a part, and on its subsystem's first row the subsystem too."""

    id: str
    spot: Spot
    subsystem: Document | None
    part: Document | None
    subsystem_tools: Tools | None = None
    part_tools: Tools | None = None
    more: SubsystemRow | None = None  # Set if the subsystem has parts that are not on the page

    def cells(self, columns: list[Column]) -> dict[str, str]:
        items = {"subsystem": self.subsystem, "part": self.part}
        texts = ((c.key, c.show(item)) for c in columns if (item := items[c.owner]) is not None)
        return {key: text for key, text in texts if text}

    def components(self, units: dict[str, str] | None) -> list[str]:
        return component_lines(self.part or {}, units or {})

    @property
    def remarks(self) -> dict[str, str]:
        """What is set under keys that have no column."""
        return {
            "subsystem": remarks_on_subsystem(self.subsystem or {}),
            "part": remarks_on(self.part or {}),
        }


def line_at(system: System, document: Document, spot: Spot, row_id: str, *, first: bool) -> Line:
    """For a row of a document that has just been saved."""
    owner = Spot(spot.subsystem)
    subsystem = owner.find(document) or {}
    part = None if spot.part is None else spot.find(document)
    name, count = subsystem.get("name") or "", len(subsystem.get("parts") or [])
    return Line(
        row_id,
        spot,
        subsystem if first else None,
        part,
        tools_for(system, owner, [name], len(document["subsystems"])) if first else None,
        None if part is None else tools_for(system, spot, [name, part.get("name") or ""], count),
    )


def describe(column: Column) -> dict[str, Any]:
    keys = ("key", "label", "owner", "help", "blank", "numeric", "choices")
    return {key: getattr(column, key) for key in keys}


def grid_context(system: System, rows: list[SubsystemRow]) -> dict[str, Any]:
    revision = system.current
    measure, derived = revision.measure, worked_out(revision.measure)
    resources = [name for name in revision.resources if name not in derived] or [FIRST_RESOURCE]
    units = revision.head.get("resource_units")
    columns = columns_for(resources, units, measure)
    lines = [(line, line.cells(columns)) for row in rows for line in _lines(row)]
    in_use = {key for _, cells in lines for key in cells}
    visible = [column for column in columns if column.always or column.key in in_use]
    head = head_cells(revision.head)
    library = {"choices": names_for(system), "free": True}
    return {
        "columns": visible,
        "other_columns": [column for column in columns if column.offered and column not in visible],
        "lines": [
            (line, [_cell(line, c, cells.get(c.key, "")) for c in visible], line.components(units))
            for line, cells in lines
        ],
        "mission": head.get("mission_hours", ""),
        "is_timed": is_mission(measure) or "mission_hours" in head,
        "limits": [
            (name, head.get(LIMIT + name, ""))
            for name in (*resources, *derived)
            if name in resources or LIMIT + name in head
        ],
        "start": {
            "sheet": secrets.token_hex(16),
            "base": revision.number,
            "columns": [
                describe(c) | {"hidden": c not in visible} | (library if c.key == "part" else {})
                for c in columns
            ],
            "resource": describe(use_column("")) | {"key": USE},
            "saved": head,
            "shown": [[line.spot.subsystem, line.spot.part] for line, _ in lines],
            "rows": [_start_of(line, cells) for line, cells in lines],
        },
    }


def _cell(line: Line, column: Column, text: str) -> dict[str, str]:
    """Its markup is made here: a page has some 700, at which the template engine is slow."""
    blank = "" if line.subsystem is None else f' data-blank="{escape(column.blank)}"'
    numeric = ' class="num"' if column.numeric else ""
    opening = (
        f'<td data-column="{escape(column.key)}" data-label="{escape(column.label)}"{numeric}>'
    )
    markup = f'{opening}<span class="text"{blank}>{escape(text)}</span>'
    if column.key not in ("subsystem", "part"):
        return {"whole": mark_safe(f"{markup}</td>")}
    return {"whole": "", "key": column.key, "text": text, "start": mark_safe(markup)}


def _lines(row: SubsystemRow) -> list[Line]:
    position, spec = row.subsystem.position, row.subsystem.spec
    more = row if row.more_parts else None
    return [
        Line(
            f"s{position}p{entry.part.position}",
            Spot(position, entry.part.position),
            None if at else spec,
            entry.part.spec,
            None if at else row.tools,
            entry.tools,
            None if at else more,
        )
        for at, entry in enumerate(row.parts)
    ] or [Line(f"s{position}", Spot(position), spec, None, row.tools)]


def _start_of(line: Line, cells: dict[str, str]) -> dict[str, Any]:
    return {
        "id": line.id,
        "owner": None if line.subsystem is None else line.spot.subsystem,
        "part": None if line.part is None else [line.spot.subsystem, line.spot.part],
        "typed": {},
        "saved": cells,
    }
