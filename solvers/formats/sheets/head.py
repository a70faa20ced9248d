"""A parts list's limits, goal and units, brought into line with its columns."""

from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from solvers.base.decimals import as_written
from solvers.base.errors import Fault, printable
from solvers.documents.goals import LIFE_CYCLE_COST, RUNNING_COST, SPURIOUS_TRIPS
from solvers.formats.goal_settings import minimised_name
from solvers.formats.questions import Question
from solvers.formats.resource_units import MONEY, WHOLE, converted, unit_or_label
from solvers.formats.settings import Settings, match_resource, usual_name
from solvers.formats.sheets.columns import Column
from solvers.formats.sheets.findings import Findings
from solvers.formats.sheets.preamble import PreambleReader
from solvers.formats.sheets.repair_values import in_unit
from solvers.formats.sheets.setting_labels import LABELS
from solvers.formats.sheets.values import as_number

_USUAL_UNITS = {"mass": ["kg", "g", "lb", "t"], "power": ["W", "kW"], "volume": ["l", "m³"]}


class HeadBuilder:
    """`units` has the unit of each resource that the columns name, or an empty text."""

    def __init__(
        self,
        columns: list[Column],
        units: Mapping[str, str],
        settings: Settings,
        findings: Findings,
    ) -> None:
        self.columns = {
            column.meaning.resource: column
            for column in columns
            if column.meaning and column.meaning.key == "uses"
        }
        self.units = dict(units)
        self.overridden = {usual_name(name) for name in settings.limits}
        self.findings = findings

    def head(self, defaults: Mapping[str, Any], preamble: PreambleReader) -> dict[str, Any]:
        """What the file states, over the `defaults` of the system that it revises."""
        head, known = {**defaults, **preamble.head}, list(self.units)
        labels = {**defaults.get("resource_units", {}), **preamble.head.get("resource_units", {})}
        labels = {match_resource(name, known): unit for name, unit in labels.items()}
        self.units = labels | {name: self.units[name] or labels.get(name, "") for name in known}
        limits: dict[str, tuple[Decimal, str, int]] = {}
        for name, limit in defaults.get("limits", {}).items():
            name = match_resource(name, known)
            limits[name] = as_written(limit), labels.get(name, ""), 0
        for label, amount, unit, row in preamble.values.limits:
            if label.whole != label.resource and label.whole in known:
                limits[label.whole] = amount, labels.get(label.whole, ""), row
            else:
                name = match_resource(label.resource, known)
                stated = preamble.head.get("resource_units", {}).get(name, "")
                limits[name] = amount, unit or stated, row
        if "limits" in head:
            head["limits"] = {name: self._limit(name, *limit) for name, limit in limits.items()}
        head.pop("resource_units", None)
        if units := {
            name: unit
            for name, unit in self.units.items()
            if unit and name in (*known, RUNNING_COST, SPURIOUS_TRIPS)
            # As an answer to a question it is no label, but it is where somebody wrote it as one.
            if unit != WHOLE or labels.get(name) == WHOLE
        }:
            head["resource_units"] = units
        if "life_cycle" in preamble.head:
            head["life_cycle"] = (defaults.get("life_cycle") or {}) | preamble.head["life_cycle"]
            for label, amount, unit, row in preamble.values.prices:
                head["life_cycle"][label.key] = self._price(LABELS[label.key], amount, unit, row)
        if "goal" in head:
            head["goal"] = self._goal(head["goal"], defaults.get("goal", {}), known)
        return head

    def _goal(self, goal: dict[str, Any], before: Mapping[str, Any], known: list[str]) -> Any:
        """A target alone asks for the cheapest design that reaches it."""
        if "maximize" in goal or not goal:
            return goal
        only = known[0] if len(known) == 1 else "cost"
        resource = match_resource(goal.get("minimize") or before.get("minimize") or only, known)
        resource = minimised_name(resource, known)
        if "minimize" not in goal:
            if resource not in (*known, LIFE_CYCLE_COST, RUNNING_COST, SPURIOUS_TRIPS):
                return goal
            self.findings.notes.append(f"The target is met at the least {printable(resource)}.")
        return goal | {"minimize": resource}

    def _price(self, label: str, amount: Decimal, unit: str, row: int) -> float:
        """In the unit of the parts' cost."""
        units = [unit_or_label(text) if text else None for text in (unit, self.units.get("cost"))]
        try:
            return as_number(in_unit(amount, *units))
        except ValueError as error:
            self.findings.setting_fault(row, label, str(error))
            return as_number(amount)

    def _limit(self, name: str, amount: Decimal, unit: str, row: int) -> float:
        if name == RUNNING_COST and name not in self.units:
            return self._price(f"Limit: {name}", amount, unit, row)
        own = self.units.get(name)
        if not unit or own is None or own == unit:
            return as_number(amount)
        value = converted(amount, unit_or_label(unit), unit_or_label(own)) if own else None
        if usual_name(name) in self.overridden:
            return as_number(amount if value is None else value)
        if not own:
            self._adopt(name, unit)
            return as_number(amount)
        if value is None:
            message = (
                f"is in {printable(unit)}, but the parts are in {printable(own)}, and no exact "
                f"factor joins them; give the limit in {printable(own)}"
            )
            if row:
                self.findings.setting_fault(row, f"Limit: {name}", message)
            else:
                place = f"The limit on {printable(name)}"
                self.findings.faults.append(Fault(("limits", name), place, message))
            return as_number(amount)
        if value != amount:
            self.findings.notes.append(
                f"The limit on {printable(name)}, {as_number(amount):,} {printable(unit)}, is "
                f"{as_number(value):,} {printable(own)}."
            )
        return as_number(value)

    def _adopt(self, name: str, label: str) -> None:
        """A column with no unit is in its limit's, where that is the usual one for such figures."""
        unit, column = unit_or_label(label), self.columns.get(name)
        if unit.size == 1 or column is None:
            self.units[name] = label
            return
        others = [unit.currency or WHOLE] if unit.dimension == MONEY else []
        units = dict.fromkeys([label, *others, *_USUAL_UNITS.get(unit.dimension, [])])
        options = {f"in {other}": "Whole amounts" if other == WHOLE else other for other in units}
        text = f"C{column.title[1:]} gives no unit, and its limit is in {label}. What is it in?"
        self.findings.ask(Question("columns", text, options, column.letter))
