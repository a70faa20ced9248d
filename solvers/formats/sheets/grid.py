"""A sheet as rows of cells, whichever kind of file it came from."""

from __future__ import annotations

import json
import re
import unicodedata
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from solvers.base.errors import Fault, ProblemError

MAX_ROWS = 100_000
MAX_COLUMNS = 250
MAX_CELLS = 1_000_000

_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\u200b\u200e\u200f\ufeff\xad]")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class Number(NamedTuple):
    """A workbook's numeric cell, with what its number format shows."""

    value: Decimal
    percent: bool = False
    currency: str = ""

    def __str__(self) -> str:
        shown = (self.value * 100 if self.percent else self.value).normalize()
        digits = f"{shown:f}" if -7 < shown.adjusted() < 21 else f"{shown:e}"
        return digits + "%" * self.percent


class Unusable(NamedTuple):
    """A cell whose value cannot be used, such as a formula that was never calculated."""

    shown: str
    reason: str

    def __str__(self) -> str:
        return self.shown


Cell = str | Number | Unusable


@dataclass
class Row:
    """The cells that are not blank, by column from 0. `width` counts a text line's fields."""

    number: int
    cells: dict[int, Cell]
    width: int = 0
    hidden: bool = False

    def text(self, column: int | None) -> str:
        return "" if column is None else tidy(str(self.cells.get(column, "")))


@dataclass
class Sheet:
    name: str = ""
    rows: list[Row] = field(default_factory=list)
    hidden: bool = False
    delimiter: str = ""


@dataclass(frozen=True)
class CellFault(Fault):
    """A fault at a row of the parts list, and at a column when one is to blame."""

    row: int = 0
    column: int | None = None


def column_letter(index: int) -> str:
    before, last = divmod(index, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def refuse_past(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise ProblemError(f"The spreadsheet is past the limit of {limit:,} {what}.")


def tidy(text: str) -> str:
    """One line with single spaces, so that names that look the same are the same."""
    return " ".join((text if text.isascii() and text.isprintable() else tidy_prose(text)).split())


def tidy_prose(text: str) -> str:
    text = _INVISIBLE.sub("", text).replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", _CONTROL.sub(" ", text)).strip()


def quote(text: str) -> str:
    """A text that tidying would change, as a JSON string that it leaves alone."""
    return (
        json.dumps(text).replace(" ", "\\u0020").replace("_", "\\u005f").replace("\x7f", "\\u007f")
    )


def unquote(text: str) -> str:
    if not (text.startswith('"') and text.endswith('"')):
        return text
    try:
        # Encoding refuses half of a surrogate pair.
        return str(json.loads(text)).encode().decode()
    except ValueError:
        return text
