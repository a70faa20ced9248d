"""How a row's part fails, where several of its cells have a say in that."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from solvers.base.decimals import as_written
from solvers.base.errors import printable
from solvers.documents.parts import HOURS_PER_RATE_UNIT
from solvers.formats.questions import Question
from solvers.formats.sheets.columns import Column
from solvers.formats.sheets.fields import WAYS_TO_FAIL
from solvers.formats.sheets.findings import Findings

if TYPE_CHECKING:
    from solvers.formats.sheets.records import Entry, Record


def keep_one_way_to_fail(record: Record, preferred: Column | None, findings: Findings) -> None:
    """A row may state its rate twice, as MTBF and as FIT. Where the two differ, ask."""
    ways: dict[object, list[Entry]] = {}
    for entry in record.entries:
        if way := WAYS_TO_FAIL.get(entry.meaning.key):
            ways.setdefault(
                (way, way in ("mtbf", "failure_rate") and entry.meaning.unit), []
            ).append(entry)
    if len(ways) < 2:
        return
    groups = list(ways.values())
    chosen = [group for group in groups if any(e.column is preferred for e in group)]
    firsts = [group[0] for group in groups]
    if not chosen and not all(_agree(firsts[0], other) for other in firsts[1:]):
        options = {entry.column.letter: printable(entry.column.heading) for entry in firsts}
        text = (
            f"Row {record.row.number} says how its part fails in several columns, which do not "
            "agree exactly. Which one counts where a row has several?"
        )
        findings.ask(Question("prefer", text, options), record.row.number, firsts[1].column)
    kept = (chosen or groups)[0]
    dropped = {entry.column.index for group in groups if group is not kept for entry in group}
    record.entries = [entry for entry in record.entries if entry.column.index not in dropped]


def apply_rate_factors(record: Record, findings: Findings) -> None:
    for factor in record.take("rate_factor"):
        ways = [entry for entry in record.entries if entry.meaning.key in WAYS_TO_FAIL]
        for way in ways if factor.value != 1 else ():
            if way.meaning.key not in ("mtbf", "failure_rate") or factor.value <= 0:
                message = "must be above 0, and goes with an MTBF or a failure rate"
                findings.fault(factor.row, factor.column, message)
                continue
            value, times = as_written(way.value), as_written(factor.value)
            scaled = value / times if way.meaning.key == "mtbf" else value * times
            record.entries[record.entries.index(way)] = way._replace(value=float(scaled))


def _agree(first: Entry, second: Entry) -> bool:
    (kind, one), (other_kind, other) = comparable(first), comparable(second)
    return kind == other_kind and math.isclose(one, other, rel_tol=1e-9)


def comparable(entry: Entry) -> tuple[str, float]:
    key = entry.path[-1]
    if key in HOURS_PER_RATE_UNIT:
        return "rate", entry.value / HOURS_PER_RATE_UNIT[key]
    if key == "mtbf_hours" and entry.value:
        return "rate", 1 / entry.value
    if key == "reliability":
        return "failure_probability", 1 - entry.value
    return "/".join(entry.path), entry.value
