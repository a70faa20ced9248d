"""The mission time and the limits, which are typed above the grid and saved with it."""

from collections.abc import Mapping

from projects.services.documents.drafts import Document, without
from projects.web.editor.figures import read_figure, read_limit
from projects.web.numbers import Reader, for_editing, reading_of
from solvers.base.decimals import plain_number

HEAD = "head"
MISSION, LIMIT, UNIT = "mission_hours", "limit:", "unit:"
Remarks = dict[tuple[str, str], str]


def head_cells(document: Document) -> dict[str, str]:
    values = {LIMIT + name: limit for name, limit in (document.get("limits") or {}).items()}
    values[MISSION] = document.get(MISSION)
    return {key: for_editing(n, grouped=True) for key, n in values.items() if n is not None}


def head_key_at(path: tuple[str | int, ...]) -> str:
    if len(path) > 1 and path[0] in ("limits", "resource_units"):
        return f"{LIMIT if path[0] == 'limits' else UNIT}{path[1]}"
    return MISSION if path == (MISSION,) else ""


def write_head(
    base: Document, typed: Mapping[str, str], reader: Reader, faults: Remarks, notes: Remarks
) -> Document:
    """The document without its subsystems. What cannot be read joins `faults`."""
    head, limits = without(base, "subsystems"), dict(base.get("limits") or {})
    sound = {key: text for key, text in typed.items() if (HEAD, key) not in faults}
    for key, text in sound.items():
        if key.startswith(UNIT) and text:
            reader.units.setdefault(key.removeprefix(UNIT), text)
    for key, text in sound.items():
        if key != MISSION and not key.startswith(LIMIT):
            continue
        holder, name = (head, key) if key == MISSION else (limits, key.removeprefix(LIMIT))
        if not text:
            holder.pop(name, None)
            continue
        try:
            value, unit = (read_figure if key == MISSION else read_limit)(reader, name, text)
        except ValueError as error:
            faults[HEAD, key] = str(error)
        else:
            holder[name] = plain_number(value)
            notes[HEAD, key] = reading_of(text, value, unit)
    return head | ({"limits": limits} if limits or "limits" in head else {})
