"""Numbers as people type them: `99.9%`, `1e-6`, `0,95`, `$2,150.50`, `1 100 000`."""

from __future__ import annotations

import math
import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal

from solvers.base.decimals import EXACT, plain_number
from solvers.base.errors import printable

_CURRENCY_CODE = re.compile(
    "USD|EUR|GBP|JPY|CNY|RMB|CHF|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|RON|INR|BRL|MXN|ZAR|KRW|"
    r"SGD|HKD|TRY|RUB|AED|SAR|ILS|ZŁ|KČ|LEI|(KR|FR|RS)\.?|"
    "TWD|THB|MYR|IDR|PHP|VND|UAH|BGN|ISK|ARS|CLP|COP|PEN|EGP|NGN|KES|PKR|QAR|KWD|TL|РУБ|円|元"
)
_ONE_SPELLING = {"US$": "USD", "EUR": "€", "GBP": "£", "INR": "₹", "ZŁ": "PLN", "KČ": "CZK"} | {
    "RMB": "CNY",
    "元": "CNY",
    "円": "JPY",
    "A$": "AUD",
    "C$": "CAD",
    "R$": "BRL",
}
# Signs that several currencies share. The first is meant where nothing says otherwise.
SHARED_SIGNS = {
    "$": ("USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN", "TWD"),
    "¥": ("JPY", "CNY"),
    "KR": ("SEK", "NOK", "DKK", "ISK"),
}
_LONGEST = 100

_LOOKALIKES = str.maketrans(
    {"−": "-", "–": "-", "‑": "-", "’": "'", "\u200b": "", "\u200e": "", "\u200f": "", "\ufeff": ""}
)
_SUPERSCRIPT = re.compile("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_TIMES_TEN = re.compile(r"(?<=[0-9]) ?[x×*·] ?10 ?\^ ?(?=[-+]?[0-9])")
_BARE_TEN = re.compile(r"^10\^(?=[-+]?[0-9])")
_NUMBER = re.compile(
    r"(?P<sign>[-+]?) ?(?P<before>[A-Za-z]{2}\.|[^-+0-9., ]{1,3})?? ?(?P<late_sign>[-+]?)"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?[.,]?)(?:(?<=[.,])--?)?"
    r"(?: ?[eE](?P<exponent>[-+]?[0-9]{1,6}))? ?(?P<after>[^-+0-9., ].*)?"
)
# Groups of three, or the Indian 12,34,567.
_GROUPED = re.compile(
    r"[1-9][0-9]{0,2}([., '])[0-9]{3}(?:\1[0-9]{3})*|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"
)


@dataclass(frozen=True)
class Written:
    """A number's value under each decimal mark; None where that mark makes no sense of it."""

    with_point: Decimal | None
    with_comma: Decimal | None
    percent: bool = False
    currency: str = ""
    unit: str = ""

    @property
    def ambiguous(self) -> bool:
        return None not in (self.with_point, self.with_comma) and self.with_point != self.with_comma

    @property
    def proved_mark(self) -> str:
        """The decimal mark that this number can only have been written with, if any."""
        if self.with_comma is None:
            return "."
        return "," if self.with_point is None else ""

    def value(self, mark: str = ".") -> Decimal:
        """The value, where `mark` decides an ambiguous one. A percentage is divided by 100."""
        readings = [self.with_point, self.with_comma][:: 1 if mark == "." else -1]
        number = next(reading for reading in readings if reading is not None)
        return EXACT.scaleb(number, -2) if self.percent else number


def parse_typed(text: str) -> float:
    """The number in a form field or a flag. Raises `ValueError` with a sentence for its author."""
    return plain_number(float(parse_decimal(text)))


def parse_decimal(text: str) -> Decimal:
    """As `parse_typed`, with every digit kept."""
    if not text.strip():
        raise ValueError("Enter a number.")
    written = read_number(text)
    if written is None or written.unit:
        shown = printable(text.strip(), 30)
        raise ValueError(f'"{shown}" is not a number. Write it like 1250, 0.95, 99.9% or 1e-6.')
    # A typed point is a decimal point, as it is on every page that shows the number again.
    if written.ambiguous and "," in text:
        raise ValueError(f"{describe_ambiguity(text, written)} Write one of those.")
    return within_reach(written.value())


def describe_ambiguity(text: str, written: Written) -> str:
    low, high = sorted(written.value(mark) for mark in ".,")
    return f'"{printable(text.strip(), 30)}" may mean {high.normalize():f} or {low.normalize():f}.'


def within_reach(value: Decimal) -> Decimal:
    if value and not 0 < abs(float(value)) < math.inf:
        raise ValueError(
            f"{value:.3g} is too {'large' if value.adjusted() > 0 else 'small'} to hold."
        )
    return value


def currency_of(text: str) -> str:
    """One spelling for a currency's sign and its code; empty when the text is neither."""
    code = text.strip().upper()
    is_sign = 0 < len(code) <= 3 and unicodedata.category(code[-1]) == "Sc"
    if is_sign or _CURRENCY_CODE.fullmatch(code):
        return _ONE_SPELLING.get(code, code.rstrip("."))
    return ""


def read_number(text: str) -> Written | None:
    """What a text may mean as a number, with any sign of currency or unit beside it."""
    if len(text) > _LONGEST:
        return None
    text = normalised(text)
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    match = _NUMBER.fullmatch(text)
    if match is None or (match["sign"] and match["late_sign"]):
        return None
    before, after = match["before"] or "", match["after"] or ""
    if before and not currency_of(before):
        return None
    sign, exponent = match["sign"] or match["late_sign"], match["exponent"]
    point, comma = (_reading(sign, match["digits"], exponent, mark) for mark in ".,")
    if point is None and comma is None:
        return None
    unit = "" if after == "%" or currency_of(after) else after
    first, last = currency_of(before), currency_of(after)
    # "$5 CAD" names its dollar, while "€5 USD" makes no sense.
    if first and last and first != last and last not in SHARED_SIGNS.get(first, ()):
        return None
    return Written(point, comma, after == "%", last or first, unit)


def normalised(text: str) -> str:
    """Plain signs and spaces, with powers of ten written as `1e-6`."""
    if not text.isascii():
        text = _SUPERSCRIPT.sub(r"^\g<0>", text)
        text = unicodedata.normalize("NFKC", text).translate(_LOOKALIKES)
    text = " ".join(text.split())
    return _BARE_TEN.sub("1e", _TIMES_TEN.sub("e", text)) if "^" in text else text


def _reading(sign: str, digits: str, exponent: str | None, mark: str) -> Decimal | None:
    whole, _, fraction = digits.partition(mark)
    if fraction and not fraction.isdigit():
        return None
    if whole and not whole.isdigit():
        if exponent or not _GROUPED.fullmatch(whole):
            return None
        whole = re.sub("[^0-9]", "", whole)
    return Decimal(f"{sign}{whole or 0}.{fraction}e{exponent or 0}")
