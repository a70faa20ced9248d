"""What one cell of a parts list gives, by the meaning of its column."""

from __future__ import annotations

from typing import Any

from solvers.base.decimals import EXACT
from solvers.documents.parts import HOURS_PER_RATE_UNIT
from solvers.formats.settings import as_reliability
from solvers.formats.sheets import repair_values, values
from solvers.formats.sheets.amounts import (
    AmountReader,
)
from solvers.formats.sheets.fields import (
    Meaning,
)
from solvers.formats.sheets.grid import (
    Cell,
    Unusable,
    tidy,
    tidy_prose,
    unquote,
)
from solvers.formats.sheets.units import words

# A value, after its path within its subsystem, scheme or part.
Placed = tuple[tuple[str, ...], Any]

_RATE_KEYS = {hours: key for key, hours in HOURS_PER_RATE_UNIT.items()}
_DITTO = {'"', "''", "〃", "”", "ditto"}


def values_in(
    cell: Cell, meaning: Meaning, amounts: AmountReader | None, *, exported: bool, measure: str
) -> list[Placed]:
    """Only a column of figures has `amounts`. Raises ValueError."""
    kind = meaning.field.kind
    if isinstance(cell, Unusable):
        raise ValueError(cell.reason)
    if kind in ("name", "prose"):
        text = (tidy if kind == "name" else tidy_prose)(str(cell))
        if not text or (
            meaning.key in ("subsystem", "assembly") and (text in _DITTO or values.is_blank(text))
        ):
            return []
        if (
            meaning.key in ("parallel_group", "same_as")
            and not exported
            and (values.is_blank(text) or values.is_not_applicable(text))
        ):
            return []
        return [(meaning.path, unquote(text) if exported else text)]
    if values.is_blank(cell) or (kind != "schemes" and values.is_not_applicable(cell)):
        return []
    if kind in ("schemes", "truth", "word", "list"):
        return _from_words(meaning, tidy(str(cell)), measure)
    assert amounts is not None
    if meaning.key == "test_intervals":
        return [(meaning.path, repair_values.read_intervals(cell, amounts))]
    if meaning.key == "spare_uses" and cell == repair_values.FREE:
        return [(meaning.field.path, {})]
    if (isinstance(cell, str) and values.written(cell) is None) or meaning.key == "required":
        if meaning.key == "uses" and (curve := values.read_curve(tidy(str(cell)))):
            return [(meaning.path, curve)]
        if meaning.key == "required" and (vote := values.read_vote(str(cell))):
            return [(("vote",), vote)]
        if meaning.key == "max_units" and words(str(cell)) in ("unlimited", "no limit", "∞"):
            return []
    path, value = _from_number(amounts, meaning, cell)
    # With no wait for a spare, one is always at hand.
    return [] if meaning.key == "lead_time" and value == 0 else [(path, value)]


def _from_words(meaning: Meaning, text: str, measure: str) -> list[Placed]:
    kind = meaning.field.kind
    if kind == "schemes":
        if measure == "pfd" and (votings := repair_values.read_votings(text)):
            return [(("voting",), votings)]
        schemes, vote = values.read_schemes(text)
        found: list[Placed] = [(("schemes",), schemes), (("vote",), vote)]
        return [(path, value) for path, value in found if value]
    if kind == "word":
        return [(meaning.path, words(text[:100]).replace(" ", "_"))]
    return [(meaning.path, values.read_truth(text) if kind == "truth" else values.read_list(text))]


def _from_number(amounts: AmountReader, meaning: Meaning, cell: Cell) -> Placed:
    if meaning.field.kind == "rate":
        failures, hours = amounts.rate(cell)
        if meaning.key == "failure_rate" and hours in _RATE_KEYS:
            return (_RATE_KEYS[hours],), values.as_number(failures)
        if meaning.field.measures:
            failures = EXACT.multiply(failures, HOURS_PER_RATE_UNIT["fit"])
        return meaning.path, values.as_number(failures / hours)
    amount = amounts.amount(cell)
    if meaning.key == "reliability":
        ((key, value),) = as_reliability(amount).items()
        return (key,), value
    return meaning.path, values.as_number(amount)
