"""From records to the subsystems of a problem document, remembering where each value stood."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from solvers.base.errors import Fault, Path, printable
from solvers.documents.problem import DEFAULT_SCHEME
from solvers.formats.sheets.columns import Column
from solvers.formats.sheets.findings import Findings
from solvers.formats.sheets.grid import tidy
from solvers.formats.sheets.measure_columns import is_repaired, scheme_takes
from solvers.formats.sheets.records import Entry, Record
from solvers.formats.sheets.values import read_vote
from solvers.schemes import KINDS
from solvers.vocabulary import SCHEMES

Node = dict[str, Any]
Origin = tuple[int, Column | None]
_WAYS = {"availability": "MTBF, failure rate, availability or other way to fail", "pfd": "λDU"}


@dataclass
class _Group:
    """The rows of one subsystem."""

    name: str
    row: int
    shared: dict[tuple[str, Path], Entry] = field(default_factory=dict)
    parts: list[Record] = field(default_factory=list)


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().removesuffix(".")


class Assembler:
    """With `in_series`, the list has no subsystem column and each row is a subsystem."""

    def __init__(
        self, findings: Findings, *, in_series: bool, exported: bool, measure: str = "reliability"
    ) -> None:
        self.measure = measure
        self.findings = findings
        self.in_series = in_series
        self.exported = exported
        self.origins: dict[Path, Origin] = {}

    def subsystems(self, records: Iterable[Record]) -> list[Node]:
        groups = self._groups(records)
        return [self._subsystem(group, ("subsystems", i)) for i, group in enumerate(groups)]

    def report(self, fault: Fault, troubled_rows: set[int]) -> None:
        """Restate a fault of the document at its row and column."""
        prefixes = (fault.path[:length] for length in range(len(fault.path), 1, -1))
        known = next((prefix for prefix in prefixes if prefix in self.origins), None)
        if known is None:
            self.findings.faults.append(fault)
            return
        row, column = self.origins[known]
        if fault.missing and row in troubled_rows:
            return

        def as_row(match: re.Match[str]) -> str:
            other = self.origins.get((*fault.path[:-2], int(match[1])))
            return f"row {other[0]}" if other else match[0]

        message = re.sub(r"(?:parts|subsystems)\[(\d+)]$", as_row, fault.message)
        if message.startswith("needs a way to fail"):
            ways = _WAYS.get(self.measure, "MTBF, failure rate, reliability or other way to fail")
            message = f"has no {ways}"
        if rest := [str(step) for step in fault.path[len(known) :] if isinstance(step, str)]:
            message = f"{' '.join(rest).replace('mttr_hours', 'MTTR').replace('_', ' ')} {message}"
        self.findings.fault(row, column, message)

    def _groups(self, records: Iterable[Record]) -> list[_Group]:
        groups: list[_Group] = []
        by_name: dict[str, _Group] = {}
        group = None
        for record in records:
            number, name = record.row.number, record.name("part" if self.in_series else "subsystem")
            if name:
                key = name if self.exported else _folded(name)
                group = None if self.in_series else by_name.get(key)
                if group is None:
                    group = by_name[key] = _Group(name, number)
                    groups.append(group)
                elif group.name != name:
                    message = (
                        f'"{printable(name)}" and "{printable(group.name)}" in row {group.row} '
                        "differ only in case, width or a full stop; spell them alike for one "
                        "subsystem, or rename one"
                    )
                    self.findings.fault(number, None, message)
            elif group is None or self.in_series or not self._continues(record):
                self.findings.fault(number, None, "has figures, but no name")
                continue
            self._share(group, record)
            if record.at("part") or record.components:
                group.parts.append(record)
        return groups

    def _continues(self, record: Record) -> bool:
        """A row with a blank subsystem belongs to the one above, if it names its part."""
        return bool(record.name("part") or record.name("description"))

    def _share(self, group: _Group, record: Record) -> None:
        for entry in record.at("subsystem") + record.at("scheme"):
            scope = entry.meaning.scheme or entry.meaning.field.level
            first = group.shared.setdefault((scope, entry.path), entry)
            if first.value != entry.value and entry.meaning.key != "subsystem":
                hint = ', with its candidates in one cell: "Active, Cold standby"'
                message = (
                    f"differs from row {first.row}, column {first.column.letter}; it holds for the "
                    f'whole of "{printable(group.name)}", so give it once'
                )
                self.findings.fault(
                    entry.row, entry.column, message + hint * (entry.path == ("schemes",))
                )

    def _subsystem(self, group: _Group, path: Path) -> Node:
        subsystem: Node = {"name": group.name}
        self.origins[path] = (group.row, None)
        entries = list(group.shared.values())
        for entry in entries:
            if entry.meaning.field.level == "subsystem" and entry.meaning.key != "subsystem":
                self._put(subsystem, path, entry)
        types = subsystem.pop("schemes", [])
        counted = subsystem.keys() & {"required", "min_units", "max_units"}
        if counted and len(subsystem.get("voting", ())) == 1 and "vote" not in subsystem:
            # Beside the counts, one group means what it does under any measure.
            subsystem["vote"] = read_vote(subsystem.pop("voting")[0])
            self._apply_vote(subsystem, types, group.shared["subsystem", ("voting",)], path)
        elif "vote" in subsystem:
            self._apply_vote(subsystem, types, group.shared["subsystem", ("vote",)], path)
        parts = [
            self._part(record, group, (*path, "parts", j)) for j, record in enumerate(group.parts)
        ]
        settings = [entry for entry in entries if entry.meaning.field.level == "scheme"]
        if types or settings:
            repaired = is_repaired(self.measure, parts)
            subsystem["schemes"] = self._schemes(
                types or [DEFAULT_SCHEME], settings, path, repaired=repaired
            )
        return subsystem | {"parts": parts}

    def _apply_vote(self, subsystem: Node, types: list[str], entry: Entry, path: Path) -> None:
        """2oo3 is three units of which two must work; Max units may allow more."""
        required, units, spares = subsystem.pop("vote")
        if not required:
            required = subsystem.get("required", 1)
            units = required + spares
        voted = types and all(KINDS[key].joint == "voter" for key in types)
        own_vote = voted and (required, units) in ((2, 3), (3, 5))
        if not own_vote and subsystem.setdefault("required", required) != required:
            self.findings.fault(entry.row, entry.column, "disagrees with the units required")
        for key in ("required", "min_units", "max_units"):
            self.origins.setdefault((*path, key), (entry.row, entry.column))
        if units is not None:
            subsystem.setdefault("min_units", units)
            subsystem.setdefault("max_units", units)

    def _schemes(
        self, types: list[str], settings: list[Entry], path: Path, *, repaired: bool
    ) -> list[Node]:
        schemes: list[Node] = [{"type": kind} for kind in types]
        # A column for one scheme comes last, so that it overrides a column for all.
        for entry in sorted(settings, key=lambda entry: bool(entry.meaning.scheme)):
            takers = [
                j
                for j, kind in enumerate(types)
                if entry.meaning.scheme in ("", kind)
                and (
                    entry.path[0] == "uses" or scheme_takes(kind, entry.path[0], repaired=repaired)
                )
            ]
            for j in takers:
                self._put(schemes[j], (*path, "schemes", j), entry)
            if not takers:
                names = " or ".join(SCHEMES[kind][0] for kind in types)
                self.findings.fault(entry.row, entry.column, f"does not go with the scheme {names}")
        return schemes

    def _part(self, record: Record, group: _Group, path: Path) -> Node:
        number = record.row.number
        part: Node = {
            "name": group.name if len(group.parts) == 1 else f"{group.name[:180]} (row {number})"
        }
        self.origins[path] = (number, None)
        for entry in record.at("part"):
            self._put(part, path, entry)
        self.add_components(part, record, path)
        return part

    def add_components(self, assembly: Node, record: Record, path: Path) -> None:
        for position, member in enumerate(record.components):
            place, number = (*path, "components", position), member.row.number
            component: Node = {"name": tidy(member.name("description"))[:180] or f"Row {number}"}
            self.origins[place] = (number, None)
            for entry in member.at("part"):
                self._put(component, place, entry)
            self.add_components(component, member, place)
            assembly.setdefault("components", []).append(component)

    def _put(self, node: Node, path: Path, entry: Entry) -> None:
        for step in entry.path[:-1]:
            node = node.setdefault(step, {})
        if entry.value != {} or entry.path[-1] not in node:
            node[entry.path[-1]] = entry.value
        self.origins[(*path, *entry.path)] = (entry.row, entry.column)
