"""A revision with the grid's entries laid over it. A cell at fault is left out, and no other."""

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from django.core import signing

import solvers
from projects.services.common.errors import Refused
from projects.services.documents.drafts import Document, items_of, resources_of
from projects.services.documents.measures import first_settings, stated_resources
from projects.services.documents.references import is_twin, kept_sound
from projects.services.library.completing import taken_from
from projects.services.library.updating import Entries as Library
from projects.services.systems.editing import Spot
from projects.services.systems.fault_labels import in_plain_words, plain_message
from projects.web.numbers import Reader
from solvers.documents.goals import measure_key

from .column import Column, Owner, Typing
from .columns import USE, columns_for
from .entries import Entries, Row
from .failure_columns import models_in_grid, read_model, stated_model
from .head import HEAD, head_key_at, write_head

Cell = tuple[str, str]  # A row's id, or HEAD; and a column's key
PASTE_SALT = "grid.paste"
# The engine lists a bounded number of faults, so a large paste may take several rounds.
MOST_ROUNDS = 40
OUT_OF_STEP = "The page no longer matches the system. Copy what you typed, and load it again."


@dataclass
class Group:
    """The rows of one subsystem."""

    rows: list[Row]
    subsystem: Document = field(default_factory=dict)
    # The part that each row gave, by the row's id.
    parts: dict[str, Document] = field(default_factory=dict)


class Draft:
    def __init__(self, base: Document, entries: Entries, library: Library | None = None) -> None:
        self.library = library or {}
        self.base, self.entries, self.document = base, entries, base
        keys = (key for row in entries.rows for key in row.typed if key.startswith(USE))
        typed = (key[len(USE) :] for key in keys)
        self.resources = list(dict.fromkeys([*stated_resources(base), *typed]))
        self.measure = measure_key(base)
        self.columns = columns_for(self.resources, measure=self.measure)
        self._offered = models_in_grid(self.measure)
        self.faults: dict[Cell, str] = {}
        self.notes: dict[Cell, str] = {}
        # Of the rows that are in the document, by id.
        self.spots: dict[str, Spot] = {}
        self.models: dict[str, str] = {}
        self.groups = self._grouped()

    def settle(self, attempt: Callable[[Document], object]) -> None:
        """Leave out cells until `attempt` raises no ProblemError. Raises Refused if none helps."""
        for _ in range(MOST_ROUNDS):
            self._build()
            try:
                attempt(self.document)
            except solvers.ProblemError as error:
                blamed = {cell: f for f in error.faults[::-1] if (cell := self._blamed(f))}
                if not blamed:
                    raise Refused(f"{in_plain_words(error.faults[0], self.document)}.") from None
                self.faults |= {cell: self._worded(cell, f) for cell, f in blamed.items()}
            else:
                return
        raise Refused("Too many cells are at fault to save the others. Mend some, or undo.")

    @property
    def has_heirs(self) -> bool:
        """Whether a twin took over its deleted leader's parts, which have no rows on the page."""
        twins = (group.rows[0].id for group in self.groups if is_twin(group.subsystem))
        spots = (self.spots[row] for row in twins if row in self.spots)
        return not all(is_twin(Spot(spot.subsystem).find(self.document)) for spot in spots)

    def _grouped(self) -> list[Group]:
        groups: list[Group] = []
        above = None
        for row in self.entries.rows:
            name = row.typed.get("subsystem", "")
            if row.owner is not None or (name and name != above):
                above = name or self._origin(row.owner).get("name")
                groups.append(Group([row]))
            elif groups:
                groups[-1].rows.append(row)
            elif any(row.typed.values()):
                self.faults[row.id, "subsystem"] = "Name the subsystem that this part is for."
        return groups

    def _origin(self, origin: int | tuple[int, int] | str | None) -> Document:
        if origin is None:
            return {}
        if isinstance(origin, str):
            try:
                return dict(signing.loads(origin, salt=PASTE_SALT))
            except signing.BadSignature:
                raise Refused(OUT_OF_STEP) from None
        found = (Spot(origin) if isinstance(origin, int) else Spot(*origin)).find(self.base)
        if found is None:
            raise Refused(OUT_OF_STEP)
        return dict(found)

    def _build(self) -> None:
        self._reader = Reader(self.base.get("resource_units"), self.entries.texts)
        self._model = self._offered[0]
        head = write_head(self.base, self.entries.head, self._reader, self.faults, self.notes)
        for group in self.groups:
            self._build_group(group)
        renamed = {
            self._origin(group.rows[0].owner).get("name"): group.subsystem.get("name")
            for group in self.groups
            if isinstance(group.rows[0].owner, int)
        }
        self.document = kept_sound(self.base, head | {"subsystems": self._placed()}, renamed)
        if self._reader.units or "resource_units" in head:
            named = resources_of(self.document)
            self.document["resource_units"] = {
                name: unit for name, unit in self._reader.units.items() if name in named
            }

    def _build_group(self, group: Group) -> None:
        first = group.rows[0]
        group.subsystem, group.parts = self._written(first, "subsystem", first.owner), {}
        if not isinstance(first.owner, int):
            group.subsystem |= first_settings(group.subsystem, self.measure)
        taken = {row.typed.get("part", self._origin(row.part).get("name")) for row in group.rows}
        for row in group.rows:
            part = self._written(row, "part", row.part)
            with suppress(ValueError):
                chosen = row.typed.get("model") and read_model(row.typed["model"])
                model = stated_model(part) or chosen
                self._model = model if model and model in self._offered else self._model
            self.models[row.id] = self._model
            if part and "name" not in part and (row.id, "part") not in self.faults:
                part = {"name": _free_name(group.subsystem.get("name", "Part"), taken)} | part
                taken.add(part["name"])
            if "name" in part or row.part is not None:
                group.parts[row.id] = part

    def _written(self, row: Row, owner: Owner, origin: Any) -> Document:
        item, note = self._origin(origin), ""
        if owner == "part" and (row.id, "part") not in self.faults:
            item, note = self._from_library(item, row.typed.get("part", ""))
        for column in self.columns if row.typed else ():
            cell = row.id, column.key
            if column.owner == owner and column.key in row.typed and cell not in self.faults:
                typing = Typing(self._reader, row.typed, self._model, self.measure)
                try:
                    column.write(item, row.typed[column.key], typing)
                except ValueError as error:
                    self.faults[cell] = _sentence(str(error))
                self.notes[cell] = typing.note
        if note:
            self.notes[row.id, "part"] = note
        return item

    def _from_library(self, part: Document, name: str) -> tuple[Document, str]:
        """A part that is newly given an entry's name starts from the entry."""
        if name in ("", part.get("name")):
            return part, ""
        # Renamed, it is another part, which an update must not overwrite.
        part = {key: value for key, value in part.items() if key != "library"}
        if name not in self.library:
            return part, ""
        try:
            return taken_from(self.library[name], {"name": name}, self.base), "From the library"
        except ValueError as error:
            return part, str(error)

    def _placed(self) -> list[Document]:
        """The groups where their subsystems were, among those that the page does not show."""
        old = items_of(self.base, "subsystems")
        shown: dict[int, set[int | None]] = defaultdict(set)
        for index, part in self.entries.shown:
            shown[index].add(part)
        at, groups_at = min(shown, default=len(old)), defaultdict(list)
        for group in self.groups:
            owner = group.rows[0].owner
            at = owner if isinstance(owner, int) else at
            if "name" in group.subsystem or owner is not None:
                groups_at[at].append(group)
        placed: list[Document] = []
        self.spots = {}
        for index, subsystem in enumerate([*old, {}]):
            if index not in shown and index not in groups_at:
                placed += [subsystem] * (index < len(old))
                continue
            before, after = _unshown(items_of(subsystem, "parts"), shown.get(index, set()))
            if (before or after) and all(g.rows[0].owner != index for g in groups_at[index]):
                placed.append(subsystem | {"parts": before + after})
            for group in groups_at[index]:
                lead, rest = (before, after) if group.rows[0].owner == index else ([], [])
                self.spots[group.rows[0].id] = Spot(len(placed))
                for position, row_id in enumerate(group.parts, len(lead)):
                    self.spots[row_id] = Spot(len(placed), position)
                parts = [*lead, *group.parts.values(), *rest]
                listed = parts or "parts" in group.subsystem or group.rows[0].owner is None
                placed.append(group.subsystem | ({"parts": parts} if listed else {}))
        return placed

    def _blamed(self, fault: solvers.Fault) -> Cell | None:
        """The typed cell that the fault names; else the last typed near it, which brought it on."""
        if (key := head_key_at(fault.path)) in self.entries.head and (HEAD, key) not in self.faults:
            return HEAD, key
        path = fault.path
        if path == ("subsystems",) or path[:1] == ("resource_units",):
            known = resources_of(self.base)
            newest = [name for name in self.resources if name not in known][::-1]
            found = (self._last_typed(self.entries.rows, [USE + name]) for name in newest)
            return next(filter(None, found), None)
        if path[:1] != ("subsystems",) or len(path) < 2:
            return None
        in_part = path[2:3] == ("parts",) and len(path) > 3
        owner: Owner = "part" if in_part else "subsystem"
        spot, rest = Spot(int(path[1]), int(path[3]) if in_part else None), path[2 + 2 * in_part :]
        near = [row for row in self.entries.rows if self._subsystem_at(row) == spot.subsystem]
        own = [row for row in near if self.spots[row.id] == spot] if in_part else near[:1]
        if rest == ("name",):
            # Of two with one name, the engine blames the later.
            name = (spot.find(self.document) or {}).get("name")
            rows = near if in_part else [group.rows[0] for group in self.groups]
            return self._last_typed([r for r in rows if r.typed.get(owner) == name], [owner])
        if rest == ("parts",) and is_twin(spot.find(self.document)):
            return self._last_typed(near, [c.key for c in self.columns if c.owner == "part"])
        values = [column for column in self.columns if column.key != column.owner]
        attempts: list[tuple[list[Row], Callable[[Column], bool]]] = [
            (own, lambda column: column.owner == owner and column.covers(rest)),
            (own, lambda column: column.owner == owner and not column.key.startswith(USE)),
            (near, lambda column: not column.key.startswith(USE)),
            (near, lambda column: True),
        ]
        found = (self._last_typed(r, [c.key for c in values if fits(c)]) for r, fits in attempts)
        return next(filter(None, found), None)

    def _subsystem_at(self, row: Row) -> int | None:
        return self.spots[row.id].subsystem if row.id in self.spots else None

    def _last_typed(self, rows: list[Row], keys: list[str]) -> Cell | None:
        cells = [(row.id, key) for row in rows for key in row.typed if key in keys]
        cells = [cell for cell in cells if cell not in self.faults]
        # A figure is read by its model, so the model alone is never the one to leave out.
        figures = {(row_id, "model") for row_id, key in cells if key == "figure"}
        return next((cell for cell in reversed(cells) if cell not in figures), None)

    def _worded(self, cell: Cell, fault: solvers.Fault) -> str:
        """With its place, if that is not the cell itself."""
        column = next((column for column in self.columns if column.key == cell[1]), None)
        depth = 4 if column and column.owner == "part" else 2
        if column is None or column.covers(fault.path[depth:]):
            return _sentence(plain_message(fault))
        return _sentence(str(in_plain_words(fault, self.document)))


def _unshown(
    parts: list[Document], shown: set[int | None]
) -> tuple[list[Document], list[Document]]:
    """A page has room for only some of a long list of parts: those before them, and after."""
    first = min((at for at in shown if at is not None), default=0)
    return parts[:first], [part for at, part in enumerate(parts) if at >= first and at not in shown]


def _free_name(name: str, taken: set[str | None]) -> str:
    names = (name if n == 1 else f"{name[:190]} {n}" for n in range(1, len(taken) + 2))
    return next(candidate for candidate in names if candidate not in taken)


def _sentence(text: str) -> str:
    return text[0].upper() + text[1:] + ("" if text[-1] in ".?" else ".")
