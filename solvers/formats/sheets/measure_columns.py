"""Which measure a parts list is read in, and what that means for its columns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from solvers.documents.goals import LIFE_CYCLE_COST
from solvers.formats.goal_settings import stated_measure
from solvers.formats.sheets.fields import CHANCES, WAYS_TO_FAIL
from solvers.formats.sheets.headings import guess_meaning
from solvers.formats.sheets.values import figure
from solvers.schemes import KINDS
from solvers.vocabulary import join_words

if TYPE_CHECKING:
    from solvers.formats.sheets.columns import Column
    from solvers.formats.sheets.layout import Table

_OWN_WAYS = {"fit_du": "pfd", "availability": "availability"}


def implied_measure(table: Table, answers: Mapping[str, str], head: Mapping[str, Any]) -> str:
    """Where nothing states a measure, only a list that describes no mission is given another."""
    keys = {guess.meaning.key for answer in answers.values() if (guess := guess_meaning(answer))}
    for index, heading in table.headings.items():
        guess = guess_meaning(heading)
        # A distributor's "Availability" is its stock.
        if guess and (guess.meaning.key != "availability" or _holds_shares(table, index)):
            keys.add(guess.meaning.key)
    usual = keys & WAYS_TO_FAIL.keys() - _OWN_WAYS.keys()
    if usual & CHANCES or (usual and head.get("mission_hours") is not None):
        return "reliability"
    is_priced = "life_cycle" in head or head.get("goal", {}).get("minimize") == LIFE_CYCLE_COST
    otherwise = "availability" if is_priced and "mttr" in keys else "reliability"
    return next((measure for key, measure in _OWN_WAYS.items() if key in keys), otherwise)


def _holds_shares(table: Table, index: int) -> bool:
    numbers = (figure(row.cells.get(index, "")) for row in table.body)
    values = (min(n.value("."), n.value(",")) for n in numbers if n and not n.unit)
    return any(0 < value < 100 and value % 1 for value in values)


def measure_over(defaults: Mapping[str, Any], head: Mapping[str, Any]) -> str | None:
    """The measure that a file states, or else the system that it revises."""
    before = stated_measure(defaults) or ("availability" if defaults.get("life_cycle") else None)
    return stated_measure(head, before) or before


def unread_note(columns: Iterable[Column], measure: str) -> str:
    """Says which measure would read the columns that this one passes over."""
    unread = {
        column.title: column.unread.field.measures
        for column in columns
        if column.unread and not (column.meaning or column.question or column.answered)
    }
    others = [key for key in _OWN_WAYS.values() if any(key in own for own in unread.values())]
    if not others:
        return ""
    titles = join_words([title for title, own in unread.items() if own])
    return f"The measure {measure} does not read {titles}, as {' or '.join(sorted(others))} would."


def scheme_takes(kind: str, key: str, *, repaired: bool) -> bool:
    """Where units are repaired, every scheme that does not vote has a switchover."""
    is_switchover = key in ("failover_seconds", "recovery_hours") or (
        repaired and key == "switch_reliability"
    )
    return key in KINDS[kind].parameters or (is_switchover and KINDS[kind].joint != "voter")


def is_repaired(measure: str, parts: Iterable[Mapping[str, Any]]) -> bool:
    if measure == "reliability_with_repair":
        return any(part.get("mttr_hours") is not None for part in parts)
    return measure != "reliability"
