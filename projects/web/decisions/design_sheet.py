"""A design as a sheet of inputs, and what was typed into it as a design again.

A large design is edited a page at a time. Whatever differs from the starting design travels in
one hidden field, so no page loses another's edits.
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import solvers
from projects.services.common import evaluating
from projects.services.common.errors import TooMuchWork
from projects.services.common.text import storable
from projects.services.documents.drafts import Document
from projects.services.systems.fault_labels import plain_message
from projects.web.numbers import for_editing, typed_number
from solvers.documents.problem import Subsystem, vote_of
from solvers.documents.variants import most_shelf_spares

from . import wording

# Spare lines let the copies of a repeated subsystem be built in different ways.
SPARE_LINES = 1
LONGEST_ENTRY = 100
LABELS = {
    "repeat": "Copies",
    "scheme": "Scheme",
    "upgrade_steps": "Upgrades",
    "chosen_reliability": "Unit reliability",
    "shelf_spares": "Shelf spares",
    "voting": "Voting",
    "test_interval_hours": "Test interval",
}


@dataclass
class Line:
    """One way to build a subsystem. `start` and `typed` hold the text of each input."""

    key: str
    subsystem: Subsystem
    start: dict[str, str]
    typed: dict[str, str] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)
    outcome: Document | None = None

    @property
    def values(self) -> dict[str, str]:
        return self.start | self.typed

    @property
    def mixed_parts(self) -> list[tuple[str, str, str]]:
        """Name, input and value for each part, where they may be mixed."""
        values = self.values
        return [
            (part.name, f"units{at}", values[f"units{at}"])
            for at, part in enumerate(self.subsystem.parts)
            if self.subsystem.mixing
        ]

    @property
    def menus(self) -> list[tuple[str, str, str, list[tuple[str, str]]]]:
        """Input, label, value and candidates of each choice that a safety function adds."""
        candidates = {
            "voting": [(voting, voting) for voting in self.subsystem.voting or ()],
            "test_interval_hours": [
                (repr(float(hours)), wording.interval(hours))
                for hours in self.subsystem.test_intervals_hours or ()
            ],
        }
        return [
            (name, LABELS[name], self.values[name], own)
            for name, own in candidates.items()
            if name in self.start
        ]

    @property
    def most_shelf_spares(self) -> int:
        return most_shelf_spares(self.subsystem)

    def read(self) -> Document | None:
        """Its row of the design; None for a twin, no copies, or an entry that is no number."""
        subsystem = self.subsystem
        if subsystem.same_as:
            return None
        copies = self._number("repeat", blank=0) if "repeat" in self.start else 1
        if not copies:
            return None
        variant = self._variant()
        if subsystem.mixing:
            parts = [
                {"part": name, "units": self._number(key, blank=0)}
                for name, key, _ in self.mixed_parts
            ]
        else:
            parts = [self._only_part(variant.get("voting"))]
        row = {"subsystem": subsystem.name, "repeat": copies, "parts": parts}
        return None if self.errors else row | {"scheme": self.values["scheme"]} | variant

    def _variant(self) -> Document:
        variant: Document = {}
        if "shelf_spares" in self.start:
            variant["shelf_spares"] = self._number("shelf_spares", blank=0)
        for name, label, value, candidates in self.menus:
            if value not in dict(candidates):
                self.errors[name] = f"{label}: choose one of the candidates."
            else:
                variant[name] = value if name == "voting" else float(value)
        return variant

    def _only_part(self, voting: str | None) -> Document:
        parts = self.subsystem.parts
        part = {str(at): part for at, part in enumerate(parts)}.get(self.values["part"])
        if part is None:
            self.errors["part"] = "Choose one of the parts."
            return {}
        chosen: Document = {"part": part.name}
        if voting:
            chosen["units"] = vote_of(voting)[1]
        elif "units" in self.start:
            chosen["units"] = self._number("units")
        if "upgrade_steps" in self.start:
            chosen["upgrade_steps"] = self._number("upgrade_steps", blank=0)
        if part.range:
            chosen["chosen_reliability"] = self._number("chosen_reliability", blank=part.range.min)
        return chosen

    def _number(self, name: str, blank: float | None = None) -> Any:
        text = self.values[name].strip()
        if not text and blank is not None:
            return blank
        try:
            return typed_number(text)
        except ValueError as error:
            self.errors[name] = f"{LABELS.get(name, 'Units')}: {error}"
            return None


class Sheet:
    def __init__(self, problem: solvers.Problem, rows: list[Document], data: Mapping[str, Any]):
        self.problem, self.lines = problem, list(_lines(problem, rows))
        self.errors: list[str] = []
        carried = _carried(data.get("edits"))
        for line in self.lines:
            for name, start in line.start.items():
                key = f"{line.key}-{name}"
                typed = storable(data.get(key, carried.get(key, start)))[:LONGEST_ENTRY]
                if typed != start:
                    line.typed[name] = typed

    @property
    def edits(self) -> str:
        return json.dumps(
            {f"{line.key}-{name}": text for line in self.lines for name, text in line.typed.items()}
        )

    def evaluate(self) -> Document | None:
        """The result of the design as typed. Without one, the lines and `errors` say why."""
        read = [(line, row) for line in self.lines if (row := line.read())]
        if any(line.errors for line in self.lines):
            return None
        try:
            result = evaluating.evaluate(self.problem, [row for _, row in read])
        except TooMuchWork as refusal:
            self.errors.append(refusal.message)
            return None
        except solvers.ProblemError as error:
            for fault in error.faults:
                self._place(fault, [line for line, _ in read])
            return None
        twins = {line.subsystem.name: line for line in self.lines if line.subsystem.same_as}
        own = (row for row in result["design"] if row["subsystem"] not in twins)
        for (line, _), outcome in zip(read, own, strict=True):
            line.outcome = outcome
        for row in result["design"]:
            if row["subsystem"] in twins and twins[row["subsystem"]].subsystem.repeat == 1:
                twins[row["subsystem"]].outcome = row
        return result

    def _place(self, fault: solvers.Fault, lines: list[Line]) -> None:
        if len(fault.path) < 2:
            self.errors.append(f"The design: {plain_message(fault)}.")
            return
        line, key = lines[int(fault.path[1])], str(fault.path[-1])
        line.errors[key] = f"{LABELS.get(key, 'Units')}: {plain_message(fault).rstrip('.')}."


def _carried(text: str | None) -> dict[str, Any]:
    with suppress(ValueError, RecursionError):
        if isinstance(edits := json.loads(text or ""), dict):
            return edits
    return {}


def _lines(problem: solvers.Problem, rows: list[Document]) -> Iterator[Line]:
    rows_of = defaultdict(list)
    for row in rows:
        rows_of[row["subsystem"]].append(row)
    for index, subsystem in enumerate(problem.subsystems):
        if subsystem.same_as:
            yield Line(f"s{index}-0", subsystem, {})
            continue
        own = rows_of[subsystem.name]
        spares = [own[0] | {"repeat": 0}] * min(SPARE_LINES, subsystem.repeat - len(own))
        for at, row in enumerate(own + spares):
            yield Line(f"s{index}-{at}", subsystem, _inputs(subsystem, row, problem.measure_key))


def _inputs(subsystem: Subsystem, row: Document, measure: str) -> dict[str, str]:
    inputs = {"scheme": row["scheme"]}
    names = [part.name for part in subsystem.parts]
    left_out: Document = {"part": names[0], "units": 0, "upgrade_steps": 0}
    first = row["parts"][0] if row["parts"] else left_out
    if subsystem.repeat > 1:
        inputs["repeat"] = str(row["repeat"])
    if subsystem.mixing:
        units = {part["part"]: part["units"] for part in row["parts"]}
        return inputs | {f"units{at}": str(units.get(name, 0)) for at, name in enumerate(names)}
    inputs |= {"part": str(names.index(first["part"])), "units": str(first["units"])}
    if measure == "availability" and most_shelf_spares(subsystem):
        inputs["shelf_spares"] = str(row.get("shelf_spares", 0))
    if "test_interval_hours" in row:
        inputs["test_interval_hours"] = repr(float(row["test_interval_hours"]))
    if subsystem.voting:
        # The voting fixes the count.
        inputs["voting"] = row["voting"]
        del inputs["units"]
    if any(part.upgrade and part.upgrade.max_steps for part in subsystem.parts):
        inputs["upgrade_steps"] = str(first["upgrade_steps"])
    if any(part.range for part in subsystem.parts):
        chosen = first.get("chosen_reliability")
        inputs["chosen_reliability"] = "" if chosen is None else for_editing(chosen)
    return inputs
