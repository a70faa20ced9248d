"""Headings that take two rows: a group over its columns, or a row of units below."""

from __future__ import annotations

import re

from solvers.formats.sheets.grid import Row
from solvers.formats.sheets.headings import UNCLEAR, guess_meaning
from solvers.formats.sheets.units import is_unit, words
from solvers.formats.sheets.values import written

_UNIT_LABELS = ("unit", "units", "text", "name", "no", "number")
# "Max" above one of these makes it another field.
_QUALIFIABLE = ("quantity", "reliability", "uses", "dormancy")
_OF_THE_LINE = re.compile(r"\b(totals?|extended|ext|line|sum|gesamt)\b")


def join_above(headings: dict[int, str], groups: Row) -> bool:
    """`Weibull` above `Shape` makes `Weibull Shape`. False where the row is only a title."""
    if any(written(cell) and not is_unit(str(cell)) for cell in groups.cells.values()):
        return False
    before, group = dict(headings), ""
    for column, heading in headings.items():
        own = groups.text(column)
        group = own or group
        guess = guess_meaning(heading)
        if not heading:
            headings[column] = own if len(groups.cells) > 1 and guess_meaning(own) else ""
        elif guess and guess.meaning.field.kind in ("name", "prose"):
            group = ""
        elif guess and own and is_unit(own.strip("()[]")):
            joined = _with_unit(heading, own)
            headings[column] = joined if _is_clear(joined) else heading
        elif guess and _OF_THE_LINE.fullmatch(words(group)):
            headings[column] = f"{group} {heading}"
        elif group and (column != min(headings) or len(groups.cells) > 1):
            joined = _joined(group, heading)
            is_open = not _is_clear(heading) or (guess and guess.meaning.key in _QUALIFIABLE)
            is_better = (is_open and _is_clear(joined)) or (not guess and guess_meaning(group))
            # "Repair" over the MTTR does not make the cost beside it a repair's.
            spills = not own and _is_clear(heading) and _is_of_a_measure(joined)
            headings[column] = joined if is_better and not spills else heading
    return headings != before


def join_below(headings: dict[int, str], header: Row, below: Row) -> bool:
    """Units or subheadings, with no figures and no name of a part. False for any other row."""
    texts = {
        column: text
        for column in below.cells
        if (text := below.text(column)) != header.text(column) and text.strip("-–— ")
    }
    telling = False
    for column, text in texts.items():
        guess = guess_meaning(header.text(column))
        if guess and guess.meaning.field.kind == "name" and words(text) not in _UNIT_LABELS:
            lower = guess_meaning(text)
            if not lower or lower.meaning.field.kind != "name":
                return False
        if written(text) and not is_unit(text):
            return False
        telling = telling or is_unit(text) or _is_clear(_joined(header.text(column), text))
    if not telling:
        return False
    group = ""
    for column, heading in headings.items():
        group = heading or (group if column in texts else "")
        guess = guess_meaning(heading)
        is_name = guess and guess.meaning.field.kind == "name"
        if column in texts and not (is_name and words(texts[column]) in _UNIT_LABELS):
            headings[column] = _joined(group, texts[column])
    return True


def _joined(group: str, heading: str) -> str:
    if not group or words(group) == words(heading):
        return heading
    lower, upper = guess_meaning(heading), guess_meaning(group)
    takes_unit = upper and upper.meaning.field.kind not in ("name", "prose", "word")
    if is_unit(heading) and (
        not lower or (takes_unit and upper and upper.meaning.key == lower.meaning.key)
    ):
        return _with_unit(group, heading)
    if _OF_THE_LINE.search(words(f"{group} {heading}")):
        return f"{group} {heading}"
    for text in (f"{group} {heading}", f"{heading} {group}"):
        if _is_clear(text):
            return text
    # A group may give its columns their unit: "MTBF" under "Life (years)".
    unit = re.search(r"[(\[]([^()\[\]]+)[)\]]$", group)
    if lower and unit and is_unit(unit[1]) and not lower.meaning.unit:
        return _with_unit(heading, unit[1])
    return heading if lower else f"{group} {heading}"


def _with_unit(heading: str, unit: str) -> str:
    unit = unit.strip("()[]")
    return heading if f" {words(heading)}".endswith(f" {words(unit)}") else f"{heading} ({unit})"


def _is_of_a_measure(heading: str) -> bool:
    guess = guess_meaning(heading)
    return bool(guess and guess.meaning.field.measures)


def _is_clear(heading: str) -> bool:
    guess = guess_meaning(heading)
    if guess is None or guess.meaning.unit == UNCLEAR:
        return False
    return bool(guess.meaning.unit) or guess.meaning.field.kind not in ("time", "rate")
