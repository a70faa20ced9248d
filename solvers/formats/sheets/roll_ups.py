"""The figures on an assembly's own row: the totals of its components, or something more."""

from __future__ import annotations

import math
from collections.abc import Iterator
from decimal import Decimal

from solvers.base.decimals import EXACT, as_written
from solvers.base.errors import printable
from solvers.formats.questions import Question
from solvers.formats.sheets.failure_entries import comparable
from solvers.formats.sheets.fields import WAYS_TO_FAIL
from solvers.formats.sheets.findings import Findings
from solvers.formats.sheets.records import Entry, Record
from solvers.formats.sheets.values import as_number

COMPONENTS, OWN, STATED = "components", "own", "stated"
PARENTS = {
    COMPONENTS: "Use the sum of the components, and leave the assembly's figure out",
    OWN: "It is the assembly's own share; add it to the components",
    STATED: "It is the assembly's total; use it in place of the sum",
}
_OF_FAILING = (*WAYS_TO_FAIL, "duty_cycle", "dormant_factor")
# A rate that is added up by hand is rounded.
_ROUNDING = 5e-3


class RollUps:
    """`answer` says what an assembly's figure is where it differs from its components' sum."""

    def __init__(self, answer: str, findings: Findings) -> None:
        self.answer = answer
        self.findings = findings
        self.collapsed: list[int] = []

    def settle(self, assembly: Record) -> None:
        if not assembly.components:
            return
        for component in assembly.components:
            self.settle(component)
        assembly.blanks = []
        for entry in [entry for entry in assembly.entries if entry.meaning.key == "uses"]:
            self._settle_use(assembly, entry)
        self._settle_failure(assembly)

    def settle_system(self, system: Record) -> None:
        """The system's own row can only restate its subsystems."""
        for entry in system.entries:
            if entry.meaning.key == "uses" and isinstance(entry.value, int | float):
                added = _use_below(system, entry.path)
                agrees = added is not None and math.isclose(entry.value, as_number(added))
            elif entry.meaning.key in WAYS_TO_FAIL:
                agrees = _restates(entry, system)
            else:
                if entry.meaning.key == "error_factor":
                    message = "is for a part, and not for the whole system; clear the cell"
                    self.findings.fault(entry.row, entry.column, message)
                continue
            if not agrees and entry.value and not self.answer:
                self._ask(system, entry, {COMPONENTS: PARENTS[COMPONENTS]})
            elif not agrees and entry.value and self.answer != COMPONENTS:
                message = "differs from the sum of the subsystems, and the system has no figures "
                self.findings.fault(entry.row, entry.column, message + "of its own; clear the cell")

    def _settle_use(self, assembly: Record, entry: Entry) -> None:
        added = _use_below(assembly, entry.path)
        if not isinstance(entry.value, int | float):
            return
        if added is None:
            if entry.value:
                _forget(assembly, entry)
        elif not entry.value or math.isclose(
            entry.value, as_number(added), abs_tol=0.005 * (entry.value >= 1)
        ):
            assembly.entries.remove(entry)
        elif self.answer == STATED:
            _forget(assembly, entry)
        elif self.answer != OWN:
            self._ask(assembly, entry, PARENTS, f", {as_number(added):,}")
            assembly.entries.remove(entry)

    def _settle_failure(self, assembly: Record) -> None:
        own = [entry for entry in assembly.entries if entry.meaning.key in _OF_FAILING]
        way = next((entry for entry in own if entry.meaning.key in WAYS_TO_FAIL), None)
        if way is None:
            return
        has_figures = any(_way(record) for record in assembly.below())
        # A rate of 0 is a total left blank, but no failures in service are a finding.
        is_blank = not way.value and way.meaning.key != "failures_seen"
        is_total = has_figures and (is_blank or _restates(way, assembly))
        if not has_figures or (self.answer == STATED and not is_total):
            self._collapse(assembly)
            return
        if not is_total:
            self._ask(assembly, way, PARENTS)
        # A duty cycle beside a mere total stays, for validation to refuse.
        is_own = self.answer == OWN and not is_total
        moved = own if is_own else [entry for entry in own if entry.meaning.key in WAYS_TO_FAIL]
        assembly.entries = [entry for entry in assembly.entries if entry not in moved]
        if is_own:
            names = [entry for entry in assembly.entries if entry.meaning.key == "part"]
            assembly.components.append(Record(assembly.row, [*names, *own]))

    def _collapse(self, assembly: Record) -> None:
        """The assembly fails as its own row says, so its components only add their uses."""
        below = list(assembly.below())
        uses = {e.path: e for record in below for e in record.entries if e.meaning.key == "uses"}
        for path, example in uses.items():
            total = _use_of(assembly, path)
            assert total is not None
            assembly.entries = [entry for entry in assembly.entries if entry.path != path]
            assembly.entries.append(example._replace(value=as_number(total)))
        assembly.blanks = [blank for record in below for blank in record.blanks]
        assembly.components = []
        self.collapsed.append(assembly.row.number)

    def _ask(self, record: Record, entry: Entry, options: dict[str, str], added: str = "") -> None:
        if not self.answer:
            text = (
                f'In row {entry.row}, {entry.column.title}, the figure of "'
                f'{printable(record.name("part"))}" is not the sum of its components{added}. What '
                "is an assembly's figure where it differs?"
            )
            self.findings.ask(
                Question("parents", text, options, row=entry.row), entry.row, entry.column
            )


def _forget(assembly: Record, entry: Entry) -> None:
    """The assembly's figure stands for all of its components."""
    for record in assembly.below():
        record.entries = [other for other in record.entries if other.path != entry.path]
        record.blanks = [blank for blank in record.blanks if blank.column is not entry.column]


def _quantity(record: Record) -> float:
    counts = (("quantity",), ("required",), ("repeat",), ("min_units",))
    return float(next((entry.value for entry in record.entries if entry.path in counts), 1))


def _way(record: Record) -> Entry | None:
    return next((entry for entry in record.entries if entry.meaning.key in WAYS_TO_FAIL), None)


def _use_below(assembly: Record, path: tuple[str, ...]) -> Decimal | None:
    total = None
    for component in assembly.components:
        if (use := _use_of(component, path)) is not None:
            total = EXACT.fma(use, as_written(_quantity(component)), total or 0)
    return total


def _use_of(record: Record, path: tuple[str, ...]) -> Decimal | None:
    own = [e.value for e in record.entries if e.path == path and isinstance(e.value, int | float)]
    below = _use_below(record, path)
    return EXACT.add(as_written(own[0]), below or 0) if own else below


def _hazard(entry: Entry) -> tuple[str, float]:
    kind, value = comparable(entry)
    is_chance = kind == "failure_probability" and value < 1
    return kind, -math.log1p(-value) if is_chance else value


def _hazards_below(assembly: Record) -> Iterator[tuple[str, float]]:
    for component in assembly.components:
        own = [_hazard(way)] if (way := _way(component)) else _hazards_below(component)
        yield from ((kind, hazard * _quantity(component)) for kind, hazard in own)


def _restates(entry: Entry, assembly: Record) -> bool:
    (kind, stated), below = _hazard(entry), list(_hazards_below(assembly))
    is_alike = all(other == kind for other, _ in below)
    return is_alike and math.isclose(stated, sum(value for _, value in below), rel_tol=_ROUNDING)
