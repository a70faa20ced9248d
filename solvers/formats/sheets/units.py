"""Units of time, rate and measure, as headings and cells spell them."""

from __future__ import annotations

import re
from decimal import Decimal
from functools import lru_cache

from solvers.formats.numbers import normalised
from solvers.formats.resource_units import converted, read_unit, unit_or_label

HOURS_A_YEAR = 8760
_HOURS = {
    "h|hr|hrs|hour|hours|std|stunden|heures|horas|stunde|heure|ore|hod|godz|saat|ч|小时|時間": 1,
    "mh|mhr|mhrs": 10**6,
    "d|day|days|tage|jours|días": 24,
    "wk|wks|week|weeks": 168,
    "mo|month|months|monate|mois|meses": HOURS_A_YEAR // 12,
    "a|y|yr|yrs|year|years|annum|jahre|jahr|ans|an|années|años|anos|anni": HOURS_A_YEAR,
}
_SECONDS = dict.fromkeys(["s", "sec", "secs", "second", "seconds"], 1) | dict.fromkeys(
    ["min", "mins", "minute", "minutes"], 60
)
_MULTIPLES = {"k": 3, "thousand": 3, "thousands": 3, "million": 6, "millions": 6, "billion": 9}
_POWER = r"(?:10\^|1?e)\+?"
_TIME = re.compile(
    rf"[x×]?(?:(?P<word>{'|'.join(_MULTIPLES)})|{_POWER}(?P<power>\d\d?)|(?P<count>10{{0,12}}))?"
    rf"(?P<unit>{'|'.join(_HOURS)})"
)
_RATE = re.compile(rf"[x×]?(?:(?P<percent>percent)|{_POWER}-0?(?P<power>\d\d?)|1)?per(?P<time>.+)")
_FILLER = {"in", "of", "f", "failure", "failures", "fails", "rate", "operating"}
_NAMED_RATES = {"fit": 10**9, "fits": 10**9, "fpmh": 10**6, "pmh": 10**6, "permh": 10**6}

_COUNT_WORDS = {"x", "×", "pc", "pcs", "unit", "units", "ea", "each", "off", "stk", "stück", "set"}


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    """Lower-case words with single spaces, and the signs that carry meaning spelled out."""
    text = normalised(text).casefold().replace("/", " per ").replace("%", " percent ")
    text = re.sub(r"(?<=\d)[,. ](?=000)", "", text)
    text = re.sub(r"(?<![e^])-|-(?!\d)|[_.,:;*?!'\"()\[\]{}]", " ", text)
    return " ".join(text.split())


def _compact(unit: str) -> str:
    return "".join(word for word in words(unit).split() if word not in _FILLER)


@lru_cache(maxsize=256)
def hours_in(unit: str) -> int | None:
    """The length of a unit of time such as `years` or `10^6 h`."""
    match = _TIME.fullmatch(_compact(unit))
    if match is None:
        return None
    power = int(match["power"] or _MULTIPLES.get(match["word"], 0))
    hours = next(hours for names, hours in _HOURS.items() if match["unit"] in names.split("|"))
    return int(hours * int(match["count"] or 1) * 10**power)


def seconds_in(unit: str) -> int | None:
    """As `hours_in`, with the units too short for a life: a repair may take minutes."""
    hours = hours_in(unit)
    return 3600 * hours if hours else _SECONDS.get(_compact(unit))


@lru_cache(maxsize=256)
def hours_per_failure(unit: str) -> int | None:
    """The hours to one failure at a rate of 1 in this unit: 10^9 for FIT."""
    compact = re.sub(r"(h|hr)\^?-?1$", r"per\1", _compact(unit))
    if compact in _NAMED_RATES or words(unit) == "failures in time":
        return _NAMED_RATES.get(compact, 10**9)
    match = _RATE.fullmatch(compact)
    hours = hours_in(match["time"]) if match else None
    if match is None or hours is None:
        return None
    return int(hours * 10 ** (2 if match["percent"] else int(match["power"] or 0)))


def measure(unit: str) -> str:
    """One spelling of a known unit of a resource, or of a currency; else empty."""
    known = read_unit(unit)
    if known is None:
        return ""
    return known.currency if known.currency and known.size == 1 else known.label.lower()


def conversion(source: str, target: str) -> Decimal | None:
    """The factor from one unit of a resource to another, where it is certain."""
    return converted(Decimal(1), unit_or_label(source), unit_or_label(target))


def is_unit(text: str) -> bool:
    text = text[:50].strip("()[]")
    if text.isdecimal():
        return False
    return bool(
        hours_in(text) or hours_per_failure(text) or measure(text) or words(text) == "percent"
    )


def is_count_word(text: str) -> bool:
    return words(text[:50]) in _COUNT_WORDS
