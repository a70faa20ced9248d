"""The units of resources: what each measures, and the exact factor between two of them."""

from __future__ import annotations

import re
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from solvers.formats.numbers import SHARED_SIGNS, Written, currency_of, normalised

MONEY = "money"
# Money of no named currency that is not in thousands.
WHOLE = "whole"
_INCH, _FOOT, _POUND = Fraction("0.0254"), Fraction("0.3048"), Fraction("0.45359237")
_LENGTHS = {"mm": Fraction(1, 1000), "cm": Fraction(1, 100), "dm": Fraction(1, 10)} | {
    "m": Fraction(1),
    "in": _INCH,
    "ft": _FOOT,
}
# By dimension: the label and other spellings of each unit, and its size. Tons and gallons have
# several sizes, so each is a dimension of its own.
_KNOWN: dict[str, dict[str, Any]] = {
    "mass": {
        "kg|kgs|kilo|kilos|kilogram|kilograms|kilogramm|кг": 1,
        "g|gr|gram|grams|gramm|grammes|г": "0.001",
        "mg": "0.000001",
        "t|tonne|tonnes|tonnen|т": 1000,
        "lb|lbs|lbm|pound|pounds": _POUND,
        "oz|ounce|ounces": _POUND / 16,
    },
    "power": {"W|watt|watts|вт": 1, "kW|kilowatt|kilowatts|квт": 1000},
    "apparent power": {"VA": 1, "kVA": 1000},
    "energy": {"Wh": 1, "kWh": 1000},
    "volume": {"l|litre|litres|liter|liters|ltr": 1, "ml|cc": "0.001"}
    | {f"{name}³|{name}3|cu{name}": 1000 * size**3 for name, size in _LENGTHS.items()},
    "area": {f"{name}²|{name}2|sq{name}": size**2 for name, size in _LENGTHS.items()},
    "length": dict(_LENGTHS),
    "rack units": {"U|ru": 1},
    "tons": {"ton|tons": 1},
    "gallons": {"gal|gallon|gallons": 1},
    "horsepower": {"hp": 1},
}
_SCALES = {
    "k|t|tsd|tausend|thousand|thousands|000|000s|1000|1000s|x1000|×1000|tis|tys|mille|тыс|千": 3,
    "万": 4,
    "lakh|lakhs": 5,
    "m|mm|mn|mio|mln|million|millions|millionen|млн|百万": 6,
    "crore|crores": 7,
    "b|bn|mrd|billion|billions": 9,
}
_POWER_OF = {word: power for names, power in _SCALES.items() for word in names.split("|")}
_EACH = re.compile(r"(?i)(/ ?|\bper |\b)(ea|each|pcs?|unit|piece|stk|stück)\.?$")
_NATIONAL_SIGN = re.compile(r"(r|a|au|c|ca|us|nt|hk|nz|s|sg|mx)\$|(cn|jp)¥")
_CURRENCY_NAMES = {"euro": "€", "euros": "€", "dollar": "$", "dollars": "$", "yen": "¥"}


class Unit(NamedTuple):
    """`currency` is empty for money that is only said to be in thousands or millions."""

    label: str
    dimension: str
    size: Fraction = Fraction(1)
    currency: str = ""

    @property
    def is_known(self) -> bool:
        return not self.dimension.startswith("?")

    @property
    def is_scaled_money(self) -> bool:
        return self.dimension == MONEY and self.size != 1


_UNITS = {
    name.lower(): Unit(names.split("|")[0], dimension, Fraction(size))
    for dimension, units in _KNOWN.items()
    for names, size in units.items()
    for name in names.split("|")
}
# Only their case tells these apart.
_CASED = {
    "mW": Unit("mW", "power", Fraction(1, 1000)),
    "MW": Unit("MW", "power", Fraction(10**6)),
    "mw": Unit("mw", "mw"),
    "MVA": Unit("MVA", "apparent power", Fraction(10**6)),
    "MWh": Unit("MWh", "energy", Fraction(10**6)),
}


@lru_cache(maxsize=1024)
def read_unit(text: str) -> Unit | None:
    """A unit such as `kg`, `m³`, `EUR`, `k€` or `$ millions`."""
    label = re.sub(r"(?i)^(in|en) (?=\S)", "", " ".join(text[:60].split()))
    compact = re.sub(r"[ .,'’^]", "", normalised(label))
    if compact.lower() == WHOLE:
        return Unit(WHOLE, MONEY)
    if unit := _CASED.get(compact) or _UNITS.get(compact.lower()):
        return unit
    compact = re.sub(r"(?<=s)of", "", compact.lower())
    if currency := _currency(compact):
        return Unit(label, MONEY, currency=currency)
    for word, power in _POWER_OF.items():
        for rest in (compact.removeprefix(word), compact.removesuffix(word)):
            # R$ and A$ are currencies, and a lone letter is no word for thousands.
            if rest != compact and (_currency(rest) or (not rest and len(word) > 2)):
                return Unit(label, MONEY, Fraction(10**power), _currency(rest))
    return None


def _currency(text: str) -> str:
    """Letters before a sign name a country, as in R$, and are no scale."""
    is_prefixed = len(text) > 1 and not text[-1].isalpha() and text[-1] != "."
    if is_prefixed and not _NATIONAL_SIGN.fullmatch(text):
        return ""
    return _CURRENCY_NAMES.get(text) or currency_of(text)


def unit_of(number: Written, *, is_money: bool = False) -> Unit | None:
    """The unit beside a number. Among prices, the M of `1.2 M` is a million and no metre."""
    text = _EACH.sub("", number.unit).strip()
    if not text and not number.currency:
        return None
    if number.currency:
        return read_unit(text + number.currency) or unit_or_label(
            f"{number.currency} {text}".strip()
        )
    return (is_money and scale_of(text)) or unit_or_label(text)


def scale_of(text: str) -> Unit | None:
    """Money in `k` or `M`, with no word of its currency."""
    power = _POWER_OF.get(text.lower().strip(". "))
    return Unit(text, MONEY, Fraction(10**power)) if power and text.lower() != "t" else None


def unit_within(text: str) -> Unit | None:
    """The one unit in a remark such as `k€, net` or `2025 USD`."""
    if unit := read_unit(text):
        return unit
    pieces = re.split(r"[\s,;()\[\]]+", text.strip())[:12]
    for width in (3, 2, 1):
        spans = (" ".join(pieces[i : i + width]) for i in range(len(pieces) - width + 1))
        found = {unit for span in spans if span.lower() != "in" and (unit := read_unit(span))}
        if found:
            return found.pop() if len(found) == 1 else None
    return None


def unit_or_label(text: str) -> Unit:
    """An unknown unit is equal to itself alone."""
    return read_unit(text) or scale_of(text) or Unit(text, f"?{text.casefold()}")


def same_currency(one: str, other: str) -> bool:
    """`$` may stand under a heading such as `Cost (CAD)`."""
    pair = {one, other} - {""}
    return len(pair) < 2 or one in SHARED_SIGNS.get(other, ()) or other in SHARED_SIGNS.get(one, ())


def converted(value: Decimal, source: Unit, target: Unit) -> Decimal | None:
    """None where no definition gives the factor, as between two currencies."""
    if source.dimension != target.dimension or not same_currency(source.currency, target.currency):
        return None
    if source.size == target.size:
        return value
    factor = source.size / target.size
    return value * factor.numerator / factor.denominator
