"""A structure as a sheet: an outline with a row for each block, path and link."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from solvers.base.errors import Fault, Path, ProblemError, printable
from solvers.base.size_limits import MAX_NESTING
from solvers.formats.sheets.grid import Row, Sheet, tidy, unquote
from solvers.formats.sheets.values import read_truth

SHEET = "Structure"
HEADINGS = ["Level", "Block", "Name", "Needed", "From", "To", "One way"]
# What each row can be, and the key that holds the rows under it.
_MEMBERS = {"Series": "series", "Parallel": "parallel", "At least": "of", "Paths": "paths"}
_KINDS = ("Subsystem", *_MEMBERS, "Path", "Network", "Link", "Reaches")
# The keys that each takes from the columns after the second.
_KEYS = ("name", "at_least", "from", "to", "one_way")
_TAKES = dict.fromkeys(_KINDS, ("name",)) | {
    "At least": ("name", "at_least"),
    "Path": (),
    "Network": ("name", "from", "to"),
    "Link": ("from", "to", "one_way"),
    "Reaches": ("to",),
}


def structure_rows(block: Any, level: int = 1) -> Iterator[list[Any]]:
    """Under `HEADINGS`. The structure may be unfinished."""

    def row(level: int, kind: str, values: dict[str, Any]) -> list[Any]:
        return [level, kind, *(values.get(key) if key in _TAKES[kind] else None for key in _KEYS)]

    if isinstance(block, str):
        yield row(level, "Subsystem", {"name": block})
    elif isinstance(block, list):
        yield row(level, "Path", {})
        for member in block:
            yield from structure_rows(member, level + 1)
    elif (network := block.get("network")) is not None:
        several = network["to"] if isinstance(network.get("to"), list) else []
        yield row(level, "Network", block | network | ({"to": None} if several else {}))
        yield from (row(level + 1, "Reaches", {"to": node}) for node in several)
        for link in network.get("links") or []:
            yield row(level + 1, "Link", link)
            if link.get("through") is not None:
                yield from structure_rows(link["through"], level + 2)
    else:
        kind = next((k for k, key in _MEMBERS.items() if block.get(key) is not None), "At least")
        yield row(level, kind, block)
        for member in block.get(_MEMBERS[kind]) or []:
            yield from structure_rows(member, level + 1)


def is_outline(sheet: Sheet, *, exported: bool) -> bool:
    """In another's workbook, a sheet of this name is ours only if it has our headings."""
    if sheet.name != SHEET or not sheet.rows:
        return False
    return exported or [sheet.rows[0].text(i) for i in range(3)] == HEADINGS[:3]


class StructureReader:
    def __init__(self, sheet: Sheet) -> None:
        self._rows = [row for row in sheet.rows[1:] if row.cells][::-1]
        self._origins: dict[Path, int] = {}
        if [sheet.rows[0].text(i) for i in range(len(HEADINGS))] != HEADINGS:
            raise _refusal(sheet.rows[0], f"must have the headings {', '.join(HEADINGS)}")

    def read(self) -> Any:
        """None if the sheet has no block. Raises `ProblemError`."""
        if not self._rows:
            return None
        structure = self._block(1, ("structure",))
        if self._rows:
            raise _refusal(self._rows[-1], "is under no group; only the first row has level 1")
        return structure

    def at_its_row(self, fault: Fault) -> Fault:
        prefixes = (fault.path[:length] for length in range(len(fault.path), 0, -1))
        row = next((self._origins[path] for path in prefixes if path in self._origins), None)
        return Fault(fault.path, _place(row), fault.message) if row else fault

    def _next(self, level: int, path: Path, *allowed: str) -> tuple[str, dict[str, Any]]:
        row = self._rows.pop()
        kind, self._origins[path] = tidy(row.text(1)).capitalize(), row.number
        if _whole(row, 0) != level or level > 3 * MAX_NESTING:
            raise _refusal(row, f"must have level {level}, one more than its group's")
        if kind not in allowed:
            raise _refusal(row, f'is "{printable(kind)}", but must be {" or ".join(allowed)} here')
        values: dict[str, Any] = {}
        for column, key in enumerate(_KEYS, 2):
            if text := tidy(row.text(column)):
                if key not in _TAKES[kind]:
                    raise _refusal(row, f"has {HEADINGS[column]}, which does not go with {kind}")
                values[key] = _whole(row, column) if key == "at_least" else unquote(text)
                if key == "one_way":
                    try:
                        values[key] = read_truth(text)
                    except ValueError as error:
                        raise _refusal(row, f"One way {error}") from None
        return kind, values

    def _has_more(self, level: int) -> bool:
        return bool(self._rows) and _whole(self._rows[-1], 0) >= level

    def _members(self, level: int, path: Path, *, paths: bool = False) -> list[Any]:
        members: list[Any] = []
        while self._has_more(level):
            place = (*path, len(members))
            if paths:
                self._next(level, place, "Path")
            members.append(self._members(level + 1, place) if paths else self._block(level, place))
        return members

    def _block(self, level: int, path: Path) -> Any:
        kind, values = self._next(level, path, "Subsystem", *_MEMBERS, "Network")
        if kind == "Subsystem":
            return values.get("name", "")
        if kind in _MEMBERS:
            key = _MEMBERS[kind]
            return values | {key: self._members(level + 1, (*path, key), paths=key == "paths")}
        links, several = list[Any](), []
        while self._has_more(level + 1):
            place = (*path, "network", "links", len(links))
            kind, link = self._next(level + 1, place, "Link", "Reaches")
            if kind == "Reaches":
                several.append(link.get("to", ""))
                continue
            if self._has_more(level + 2):
                link["through"] = self._block(level + 2, (*place, "through"))
            links.append(link)
        network = {key: values.pop(key) for key in ("from", "to") if key in values}
        if several:
            network["to"] = [network["to"], *several] if "to" in network else several
        return values | {"network": network | {"links": links}}


def _whole(row: Row, column: int) -> int:
    text = tidy(row.text(column))
    if not (text.isdecimal() and len(text) < 10):
        raise _refusal(row, f'{HEADINGS[column]} must be a whole number, not "{printable(text)}"')
    return int(text)


def _place(number: int) -> str:
    return f'Sheet "{SHEET}", row {number}'


def _refusal(row: Row, message: str) -> ProblemError:
    return ProblemError([Fault(("structure",), _place(row.number), message)])
