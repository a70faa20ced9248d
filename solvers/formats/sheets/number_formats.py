"""What a number format adds to a workbook's number: a unit, a currency, or leading zeros."""

from __future__ import annotations

import math
import operator
import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from solvers.base.decimals import as_written
from solvers.formats.numbers import SHARED_SIGNS, currency_of
from solvers.formats.resource_units import MONEY, read_unit
from solvers.formats.sheets.grid import Cell, Number, Unusable
from solvers.formats.sheets.units import is_unit

_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^]]*]|General|[Ee][-+]|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?\d+(?:\.\d+)?)]")
_COMPARE = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge} | {
    "=": operator.eq,
    "<>": operator.ne,
}
# [$$-1009] shows the same sign as [$$-409], and is another dollar.
_CURRENCY_OF_LOCALE = {
    locale: code
    for code, locales in {
        "USD": "409 EN-US",
        "CAD": "1009 C0C EN-CA FR-CA",
        "AUD": "C09 EN-AU",
        "NZD": "1409 EN-NZ",
        "MXN": "80A ES-MX",
        "JPY": "411 JA-JP",
        "CNY": "804 ZH-CN",
        "SEK": "41D SV-SE",
        "NOK": "414 NB-NO",
        "DKK": "406 DA-DK",
    }.items()
    for locale in locales.split()
}
_DISPLAY_SCALE = re.compile(r"k|m|mm|mn|mio\.?|b|bn|tsd\.?", re.IGNORECASE)


class _Section(NamedTuple):
    """`pattern` has a 0 for each digit, where the format may spell a part number."""

    condition: tuple[str, float] | None
    percent: bool
    text: str
    thousands: int
    pattern: tuple[str, ...]


def formatted_number(value: float, number_format: str = "") -> Cell:
    if not abs(value) < 1e308 or math.isnan(value):
        return Unusable("#NUM!", "is not a finite number")
    exact = _without_noise(value)
    if number_format in ("", "General"):
        return Number(exact)
    sections = _sections(number_format[:255])
    section = next(
        (s for s in sections if not s.condition or _COMPARE[s.condition[0]](value, s.condition[1])),
        sections[0],
    )
    number = with_text(exact, section.text, section.thousands, percent=section.percent)
    if section.pattern and exact >= 0 and exact == exact.to_integral_value():
        return number._replace(shown=_padded(int(exact), section.pattern))
    return number


def formatted_text(cell: Cell, number_format: str) -> Cell:
    """A number that is stored as text still has the unit that its cell is formatted with."""
    if '"' not in number_format and "\\" not in number_format and "[$" not in number_format:
        return cell
    section, *_ = _sections(number_format[:255])
    is_bare = isinstance(cell, str) and re.fullmatch(r"[0-9][0-9., ]*", cell)
    is_plain = not (section.condition or section.thousands) and is_unit(section.text)
    return f"{cell} {section.text}" if is_bare and is_plain else cell


def with_text(value: Decimal, text: str, thousands: int = 0, *, percent: bool = False) -> Number:
    """`text` is shown beside the value, once that has been divided so many times by 1,000."""
    if text == "%":
        return Number(value.scaleb(-2), True)
    unit = read_unit(text) if text else None
    if unit and unit.dimension == MONEY and unit.currency and (thousands or unit.size == 1):
        return Number(value, percent, unit.currency)
    if not text or (thousands and _DISPLAY_SCALE.fullmatch(text)):
        return Number(value, percent)
    return Number(value.scaleb(-3 * thousands), percent, unit=text)


def as_date(shown: object) -> Unusable:
    text = str(shown).removesuffix(" 00:00:00")
    return Unusable(text, f"was turned into the date {text}; format the cell as text and retype it")


def as_error(code: str) -> Unusable:
    return Unusable(code, f"holds the spreadsheet error {code}")


def _without_noise(value: float) -> Decimal:
    """`=0.1*3` is saved as 0.30000000000000004, and shown and meant as 0.3."""
    shown = Decimal(f"{value:.15g}")
    is_noise = isinstance(value, float) and len(shown.as_tuple().digits) <= 12 and shown != 1
    return shown if is_noise or 1 < value < 1 + 1e-15 else as_written(value)


@lru_cache(maxsize=256)
def _sections(number_format: str) -> list[_Section]:
    groups: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format):
        if token == ";":
            groups.append([])
        else:
            groups[-1].append(token)
    return [_section(tokens) for tokens in groups]


def _section(tokens: list[str]) -> _Section:
    condition, code, pieces = None, "", []
    for token in tokens:
        if found := _CONDITION.fullmatch(token):
            condition = found[1], float(found[2])
        elif token.startswith("[$"):
            sign, _, locale = token[2:-1].upper().partition("-")
            named = _CURRENCY_OF_LOCALE.get(locale.lstrip("0"), "")
            is_shared = named in SHARED_SIGNS.get(currency_of(sign), ())
            pieces.append(named if is_shared else token[2:-1].partition("-")[0])
        elif token[0] in '"\\':
            pieces.append(token[1:].removesuffix('"').replace("0", "０"))
        elif token.lower() in ("general", "e+", "e-") or token in "0#?.,%@/":
            code += token
            pieces.append("0" if token == "0" else "")
        elif token[0] not in "[_*":
            pieces.append(token)
    text = "".join(" " if piece == "0" else piece for piece in pieces).replace("０", "0")
    text = " ".join(text.split()).strip("()+-–~≈ ")
    if not text.isalnum() and not currency_of(text) and not re.search(r"[^\W_]|[%‰]", text):
        text = "".join(filter(currency_of, text))
    commas = re.search(r"[0#?](,+)(?:\.[0#?]*)?$", code)
    is_pattern = set(code) == {"0"} and (len(code) > 1 or pieces[0] != "0")
    return _Section(
        condition,
        "%" in code,
        text,
        len(commas[1]) if commas else 0,
        tuple(pieces) if is_pattern else (),
    )


def _padded(value: int, pattern: tuple[str, ...]) -> str:
    places = pattern.count("0")
    digits = str(value).zfill(places)
    extra = len(digits) - places + 1
    filling = iter([digits[:extra], *digits[extra:]])
    shown = "".join(next(filling) if piece == "0" else piece for piece in pattern)
    return shown.replace("０", "0").strip()
