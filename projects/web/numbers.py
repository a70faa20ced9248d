"""Numbers as the reader writes them. The browser's language decides the decimal mark."""

import re
from collections.abc import Callable, Iterable, Mapping
from contextvars import ContextVar
from decimal import Decimal

from django.http import HttpRequest, HttpResponseBase
from django.utils.formats import get_format
from django.utils.translation import get_language_from_request

from projects.services.documents.labels import show_number
from solvers.base.decimals import EXACT, plain_number
from solvers.base.errors import printable
from solvers.formats.numbers import (
    Written,
    describe_ambiguity,
    parse_decimal,
    read_number,
    within_reach,
)
from solvers.formats.resource_units import MONEY, converted, unit_of, unit_or_label
from solvers.formats.settings import usual_name
from solvers.formats.sheets.units import hours_in

Handler = Callable[[HttpRequest], HttpResponseBase]

_mark: ContextVar[str] = ContextVar("decimal_mark", default=".")
# Groups are parted by a narrow space, which no reader can take for a decimal mark.
_WITH_COMMA = str.maketrans({",": "\u202f", ".": ","})
_DIGITS = re.compile(r"\d+[.,]\d+")
_ODDS = re.compile(r"1 in (?P<number>[^a-z]+(e\d+)?)( (?P<multiple>million|billion|trillion))?")
_MULTIPLES = {None: 1, "million": 10**6, "billion": 10**9, "trillion": 10**12}
_NEARLY_ONE = re.compile(r"1 ?[-−] ?(?P<number>[\d.,]+e-\d{1,3})")
_SWISS = re.compile(r"\s*(de|it)-(ch|li)\b", re.IGNORECASE)
# Nobody writes a decimal like this, but the engine's sentences print thousands so.
_LIKE_THOUSANDS = re.compile(r",\d\d0(?!\d)")


def follow_locale(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        mark = get_format("DECIMAL_SEPARATOR", get_language_from_request(request), use_l10n=True)
        swiss = _SWISS.match(request.headers.get("Accept-Language", ""))
        token = _mark.set("," if mark == "," and not swiss else ".")
        try:
            return get_response(request)
        finally:
            _mark.reset(token)

    return middleware


def localised(number: str) -> str:
    """A number that was formatted the English way, with the reader's marks."""
    return number.translate(_WITH_COMMA) if _mark.get() == "," else number


def for_editing(value: float, *, grouped: bool = False) -> str:
    """Every digit that is stored, in a form that reads back as the same number."""
    if grouped and 1000 <= value < 1e15:
        return localised(f"{value:,}".removesuffix(".0"))
    return localised(show_number(value))


def typed_number(text: str) -> float:
    """Raises ValueError, with a sentence for its author."""
    return plain_number(float(Reader().number(text)))


def with_point(text: str) -> str:
    """An entry with its number spelled so that the engine reads it as the locale does."""
    written = read_number(text)
    if written is None or not written.ambiguous:
        return text
    value, _ = Reader().with_unit(text)
    return _DIGITS.sub(f"{abs(value) * (100 if written.percent else 1):f}", text, 1)


def reading_of(text: str, value: float | Decimal, unit: str = "") -> str:
    """How an entry was read, where that is not plain to see; else nothing."""
    written = read_number(text)
    if written is None or not (written.ambiguous or written.unit or written.currency):
        return ""
    return f"“{text.strip()}” was read as {for_editing(float(value))} {unit}".rstrip() + "."


class Reader:
    """Reads the entries of one save. Each method raises ValueError, with a sentence."""

    def __init__(self, units: Mapping[str, str] | None = None, among: Iterable[str] = ()) -> None:
        """`among` is all that was typed, which may show that the locale is not the author's."""
        self.units = dict(units or {})
        # The first unit typed for a resource that has none becomes its unit.
        self.new_units: dict[str, str] = {}
        marks = {written.proved_mark for text in among if (written := read_number(text))}
        self._in_doubt = bool(marks - {"", _mark.get()})

    def number(self, text: str) -> Decimal:
        value, written = self.with_unit(text)
        return parse_decimal(text) if written.unit else value

    def hours(self, text: str) -> Decimal:
        value, written = self.with_unit(text)
        if written.unit and (hours := hours_in(written.unit)):
            return within_reach(value * hours)
        if written.unit or written.currency or written.percent:
            raise ValueError(f"{_quoted(text)} is not a time. Write it like 8760 or 2 years.")
        return value

    def amount(self, text: str, resource: str) -> Decimal:
        """In the resource's own unit."""
        value, written = self.with_unit(text)
        label = self.units.get(resource)
        own = unit_or_label(label) if label else None
        is_money = own.dimension == MONEY if own else usual_name(resource) == "cost"
        given = unit_of(written, is_money=is_money)
        if given is None:
            return value
        if own:
            if (changed := converted(value, given, own)) is None:
                raise ValueError(f"{_quoted(text)} cannot be converted to {label}.")
            return within_reach(changed)
        if not given.is_known or (is_money and given.dimension != MONEY):
            raise ValueError(f"{_quoted(text)} has no unit of {printable(resource)} that is known.")
        if given.dimension != MONEY and given.label in ("m", "t") and written.unit.isupper():
            raise ValueError(f"{_quoted(text)} may be a multiple or a unit. Write the number out.")
        if label := given.currency if given.dimension == MONEY else given.label:
            self.units[resource] = self.new_units[resource] = label
        return within_reach(value * int(given.size)) if given.dimension == MONEY else value

    def with_unit(self, text: str) -> tuple[Decimal, Written]:
        """The value, and what stood beside it."""
        if printed := _ODDS.fullmatch(text.strip()) or _NEARLY_ONE.fullmatch(text.strip()):
            value = self._as_printed(printed)
            return value, Written(value, value)
        written = read_number(text)
        if written and written.percent and written.ambiguous:
            # No share is a thousand percent, so the mark is a decimal one.
            return min(written.value(mark) for mark in ".,"), written
        if written is None:
            parse_decimal(text)  # Says what is wrong with it.
            raise ValueError(f"{_quoted(text)} is not a number.")
        printed_here = _mark.get() == "," and _LIKE_THOUSANDS.search(text)
        if written.ambiguous and (self._in_doubt or printed_here):
            raise ValueError(
                f"{describe_ambiguity(text, written)} Write it with no thousands mark, "
                "or with a fourth decimal."
            )
        return within_reach(written.value(_mark.get())), written

    def _as_printed(self, printed: re.Match[str]) -> Decimal:
        """A probability as results give it: `1 in 54`, `1 in 2.5 million` or `1 - 2e-18`."""
        number = self.number(printed["number"])
        if printed.re is _NEARLY_ONE:
            return EXACT.subtract(1, number)
        if number <= 0:
            raise ValueError(f"{_quoted(printed[0])} is not a probability.")
        return within_reach(1 / (number * _MULTIPLES[printed["multiple"]]))


def _quoted(text: str) -> str:
    return f'"{printable(text.strip(), 30)}"'
