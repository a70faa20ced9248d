"""The records of a bill of materials, each put under its assembly."""

from __future__ import annotations

from solvers.base import size_limits
from solvers.base.errors import printable
from solvers.formats.questions import Question
from solvers.formats.sheets.columns import Column
from solvers.formats.sheets.fields import Meaning
from solvers.formats.sheets.findings import Findings
from solvers.formats.sheets.outline import BULLETS, Outline
from solvers.formats.sheets.records import Entry, Record
from solvers.formats.sheets.unclear_columns import QUANTITIES

_QUANTITY = "component_quantity"


class Nester:
    """`system` is the single row at the top, if there is one: its components are the subsystems."""

    def __init__(self, outline: Outline, findings: Findings, *, exported: bool) -> None:
        self.outline = outline
        self.findings = findings
        self.exported = exported
        self.system: Record | None = None
        self.unfitted: list[int] = []

    def nested(self, records: list[Record]) -> list[Record]:
        """The records that are parts, each with its components."""
        if self.outline.source is None:
            tops = self._by_groups(records)
        else:
            by_parent = self.outline.kind == "parent"
            tops = self._by_parent(records) if by_parent else self.by_depth(records)
            if len(tops) == 1 and self._is_system(tops[0]):
                self.system, tops = tops[0], tops[0].components
                for entry in self.system.take(_QUANTITY):
                    if entry.value != 1:
                        self._fault(entry, "must be 1: the single row at the top is the system")
                for entry in self.system.at("subsystem") + self.system.at("scheme"):
                    if entry.meaning.key != "subsystem":
                        self._fault(entry, "belongs to a subsystem, but this row is the system")
        tops = self._fitted(tops)
        for top in tops:
            self._count_top(top)
            self._check_components(top, 1)
        return tops

    def _is_system(self, top: Record) -> bool:
        """Unless a subsystem column says that it is one subsystem."""
        names = {component.name("subsystem") for component in top.components}
        is_subsystem = top.name("subsystem") and names <= {"", top.name("subsystem")}
        return bool(top.components) and not self.exported and not is_subsystem

    def by_depth(self, records: list[Record]) -> list[Record]:
        tops: list[Record] = []
        open_rows: list[tuple[int, Record]] = []
        depths = self.outline.depths([record.row for record in records])
        least = min((depth for depth in depths if depth is not None), default=0)
        for record, depth in zip(records, depths, strict=True):
            if self.outline.kind == "indent":
                record.entries = list(map(_without_bullets, record.entries))
            if depth is None and self.exported:
                depth = least
            while depth is not None and open_rows and open_rows[-1][0] >= depth:
                open_rows.pop()
            above = open_rows[-1][0] if open_rows else least - 1
            skips = self.outline.kind != "indent" and depth is not None and depth > above + 1
            if depth is None or skips:
                cause = "has no assembly one level above it" if skips else "needs a level"
                self.findings.fault(record.row.number, self.outline.source, cause)
                continue
            (open_rows[-1][1].components if open_rows else tops).append(record)
            open_rows.append((depth, record))
        return tops

    def _by_parent(self, records: list[Record]) -> list[Record]:
        """A parent is the nearest row above with that name or number."""
        assert self.outline.source is not None
        column, tops = self.outline.source, []
        known: dict[str, Record] = {}
        cells = [self._labels(record) for record in records]
        listed = set().union(*cells)
        for record, labels in zip(records, cells, strict=True):
            name = record.row.text(column.index)
            if name.casefold() in known:
                known[name.casefold()].components.append(record)
            elif name.casefold() in listed - labels:
                self.findings.fault(
                    record.row.number, column, "must be listed above its components"
                )
            elif name.strip("-–—0"):
                parent = Record(record.row, [_named("part", name, record, column)])
                known[name.casefold()] = parent
                parent.components.append(record)
                tops.append(parent)
            else:
                tops.append(record)
            known |= dict.fromkeys(labels, record)
        return tops

    def _labels(self, record: Record) -> set[str]:
        assert self.outline.source is not None
        figures = {e.column.index for e in record.entries if e.meaning.field.kind != "name"}
        figures -= {e.column.index for e in record.entries if e.meaning.field.kind == "prose"}
        first = [c for c in sorted(record.row.cells)[:3] if c not in figures]
        named = [entry.column.index for entry in record.entries if entry.meaning.key == "part"]
        columns = {*first, *named} - {self.outline.source.index}
        return {record.row.text(column).casefold() for column in columns}

    def _by_groups(self, records: list[Record]) -> list[Record]:
        groups = self.outline.groups
        tops: list[Record] = []
        assemblies: dict[tuple[str, ...], Record] = {}
        has_names = any(record.name("part") for record in records)
        subsystem, above = "", [""] * len(groups)
        for record in records:
            names = [record.text_in(column) for column in groups]
            if record.name("subsystem") not in ("", subsystem):
                subsystem, above = record.name("subsystem"), [""] * len(groups)
            # Blanks continue the row above, as far as the first name that this row gives.
            given = next((i for i, name in enumerate(names) if name), len(names))
            above = above[:given] + names[given:]
            path = [(n, column) for n, column in zip(above, groups, strict=True) if n]
            record.take("assembly")
            parent = top = None
            for depth, (name, column) in enumerate(path, 1):
                key = (subsystem.casefold(), *(name.casefold() for name, _ in path[:depth]))
                if key not in assemblies:
                    assemblies[key] = Record(record.row, [_named("part", name, record, column)])
                    (parent.components if parent else tops).append(assemblies[key])
                parent = assemblies[key]
                top = top or parent
            if parent is None or top is None:
                tops.append(record)
                continue
            shared = record.at("subsystem") + record.at("scheme")
            top.entries += shared
            if not top.name("subsystem") and subsystem:
                top.entries.append(_named("subsystem", subsystem, record, path[0][1]))
            record.entries = record.at("part")
            # An assembly's own row may come first, or last as a total.
            is_own_row = has_names and record.name("part") in ("", parent.name("part"))
            if is_own_row and len(parent.at("part")) == 1:
                parent.entries += [e for e in record.entries if e.meaning.key != "part"]
                parent.blanks = record.blanks
            elif record.entries:
                parent.components.append(record)
        return tops

    def _fitted(self, records: list[Record]) -> list[Record]:
        """A quantity of 0 lists a part that is not fitted."""
        kept = []
        for record in records:
            if any(e.meaning.key == _QUANTITY and e.value == 0 for e in record.entries):
                self.unfitted += [record.row.number, *(r.row.number for r in record.below())]
            else:
                kept.append(record)
        return kept

    def _count_top(self, top: Record) -> None:
        """How many of a subsystem's units there are is no quantity of a component."""
        meaning = self.outline.top_count
        for entry in top.take(_QUANTITY):
            if meaning:
                top.entries.append(entry._replace(meaning=meaning, path=meaning.path))
            elif entry.value != 1:
                text = (
                    f'Row {entry.row} has {entry.value} of "{printable(top.name("part"))}", which '
                    f"is a subsystem. There, {entry.column.title} may count units in series, or "
                    "spares. Which is it?"
                )
                question = Question("columns", text, QUANTITIES, entry.column.letter, row=entry.row)
                self.findings.ask(question, entry.row, entry.column)

    def _check_components(self, record: Record, depth: int) -> None:
        record.components = self._fitted(record.components)
        if record.components and depth > size_limits.MAX_COMPONENT_DEPTH:
            message = f"is more than {size_limits.MAX_COMPONENT_DEPTH} levels below its subsystem"
            self.findings.fault(record.components[0].row.number, None, message)
            record.components = []
        for component in record.components:
            for entry in component.at("subsystem") + component.at("scheme"):
                # A list may repeat its subsystem's values on every row.
                is_repeat = any(
                    (e.path, e.value) == (entry.path, entry.value) for e in record.entries
                )
                if not is_repeat and entry.meaning.key != "subsystem":
                    self._fault(entry, "belongs to a subsystem, but this row is a component")
            self._check_components(component, depth + 1)
            component.entries = component.at("part")

    def _fault(self, entry: Entry, message: str) -> None:
        self.findings.fault(entry.row, entry.column, message)


def _named(key: str, name: str, record: Record, column: Column) -> Entry:
    return Entry(Meaning(key), ("name",), name, record.row.number, column)


def _without_bullets(entry: Entry) -> Entry:
    if entry.meaning.field.kind != "name":
        return entry
    return entry._replace(value=BULLETS.sub("", entry.value) or entry.value)
