"""From a column's heading to its meaning."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from solvers.formats.resource_units import MONEY, read_unit, scale_of, unit_within
from solvers.formats.sheets.fields import BY_RESOURCE, FIELDS, USUAL_RESOURCES, Meaning
from solvers.formats.sheets.grid import unquote
from solvers.formats.sheets.units import hours_in, hours_per_failure, measure, seconds_in, words
from solvers.vocabulary import SCHEMES

# Units as headings give them, by their length in hours.
TIME_UNITS = {1: "h", 8760: "years", 24: "days", 1000: "1000 h"}
RATE_UNITS = {1: "per hour", 10**6: "FPMH", 10**9: "FIT", 8760: "per year"}
# Of repairs, deliveries and tests, by their length in seconds.
_SHORT_UNITS = {3600: "h", 86400: "days", 604800: "weeks", 2628000: "months", 31536000: "years"}
_OUTAGE_UNITS = {3600: "h", 60: "minutes", 1: "s", 86400: "days"}
UNCLEAR = "?"

_LONGEST = 2_500
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_QUALIFIER = re.compile(r"^(unit|part|component|item|predicted|estimated|est|vendor|rated|net) ")
_PER_UNIT = re.compile(r"\b(each|ea|per (unit|piece|item|pc))\b")
_CAMEL_CASE = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{3})(?=[A-Z][a-z]{2})")
_FOOTNOTE = re.compile(r"(?:(?<=[A-Za-z]{3})|(?<=[)\]]))[¹²³⁴⁵⁶⁷⁸⁹]$|\^[a-z]$|[†‡]")
# A remark in brackets that says the figures are not one unit's, or not plain.
_SCALING = re.compile(
    r"\d|\b(lot|pack|set|pair|box|reel|cents?|ct|pence|ppm|per|spares?|total)\b|‰"
)
_PERCENT = re.compile(r"((beta|β|factor|value|as|in|r|q|d) )*(percent|pct|per cent)( beta| β| on)?")
_HARMLESS = re.compile(r"0 1|(default|min|max) \d+|k (out )?of n|per subsystem")
# What each price is for, which its heading may say again.
_PERIODS = {
    key: re.compile(rf"(?i)(/ ?|\bper |\ba )({period})\b")
    for key, period in {
        "yearly_cost": "year|yr|y|a|annum",
        "repair_cost": "repair|failure|event",
        "test_cost": "(proof )?test",
    }.items()
}
_SPARE = re.compile(r"(?i)(?:shelf[ _])?spares?[ _](?:(?:part|unit)[ _])?(.+)")
_FIT_OF = re.compile(r"fits? (du|dd|sd|su|safe)")


class Guess(NamedTuple):
    """Of two columns with the same meaning, the lower rank has the better claim."""

    meaning: Meaning
    rank: int


def _aliases() -> dict[str, Guess]:
    table = {}
    for key, field in FIELDS.items():
        if key not in (*BY_RESOURCE, "unit", "component_quantity"):
            for rank, alias in enumerate(filter(None, [field.label, *field.aliases.split("|")])):
                table[words(alias)] = Guess(Meaning(key), rank)
    for resource, aliases in USUAL_RESOURCES.items():
        table |= dict.fromkeys(aliases.split("|"), Guess(Meaning("uses", resource=resource), 0))
    return table


_ALIASES = _aliases()
_SCHEME_PREFIXES = {f"{words(name)} ": key for key in SCHEMES for name in (SCHEMES[key][0], key)}
# These begin with a scheme's name, yet are not for that scheme alone.
_SCHEME_CHOICE = ("active per standby", "active or standby")
_BY_RESOURCE = {words(FIELDS[key].label): key for key in BY_RESOURCE} | {"resource": "uses"}


@lru_cache(maxsize=4096)
def guess_meaning(heading: str) -> Guess | None:
    if len(heading) > _LONGEST:
        return None
    if named := _for_resource(heading):
        return Guess(named, 0)
    heading = _CAMEL_CASE.sub(" ", unicodedata.normalize("NFC", heading[:200]))
    heading = _FOOTNOTE.sub("", heading.replace("（", "(").replace("）", ")"))
    if words(heading) in _SCHEME_CHOICE:
        return Guess(Meaning("scheme"), 0)
    if spare := _of_a_spare(heading):
        return spare
    if mode := _FIT_OF.fullmatch(words(heading)):
        heading = f"lambda {mode[1]} (FIT)"
    scheme, text = _without_scheme(words(heading))
    outside = _without_scheme(words(_BRACKETS.sub(" ", heading)))[1]
    guess = _match(text, outside) or _match(_QUALIFIER.sub("", text), _QUALIFIER.sub("", outside))
    guess = guess or _per_unit(heading)
    if guess and guess.meaning.key == "uses" and guess.meaning.unit:
        guess = guess._replace(meaning=_with_written_unit(guess.meaning, heading))
    elif guess and guess.meaning.field.kind == "price" and guess.meaning.unit not in ("", UNCLEAR):
        priced = Meaning("uses", guess.meaning.unit, "cost")
        unit = _with_written_unit(priced, _PERIODS[guess.meaning.key].sub(" ", heading)).unit
        guess = guess._replace(meaning=replace(guess.meaning, unit=unit))
    if guess is None or not scheme:
        return guess
    is_for_scheme = guess.meaning.field.level == "scheme"
    return Guess(replace(guess.meaning, scheme=scheme), 0) if is_for_scheme else None


def units_of(key: str) -> list[str]:
    """The units to offer for a column of times or rates."""
    field = FIELDS[key]
    if field.kind == "rate":
        return list(RATE_UNITS.values())
    return list((_short_units(key) if field.measures else TIME_UNITS).values())


def _short_units(key: str) -> dict[int, str]:
    return _SHORT_UNITS if key in ("lead_time", "test_intervals") else _OUTAGE_UNITS


def _of_a_spare(heading: str) -> Guess | None:
    """`Spare cost (€)` is what `Cost (€)` is, for one shelf spare."""
    match = _SPARE.fullmatch(heading.strip())
    guess = guess_meaning(match[1]) if match and not _SPARE.match(match[1]) else None
    if guess is None or guess.meaning.key != "uses":
        return None
    return guess._replace(meaning=replace(guess.meaning, key="spare_uses"))


def _per_unit(heading: str) -> Guess | None:
    """`Weight / kg`, as scientists write it. `Price / kg` is no unit's price."""
    name, _, rest = heading.partition("/")
    guess, unit = _ALIASES.get(words(name)), read_unit(rest)
    if guess is None or unit is None or guess.meaning.key != "uses":
        return None
    is_fitting = (unit.dimension == MONEY) == (guess.meaning.resource == "cost")
    return Guess(replace(guess.meaning, unit=unit.label), 0) if is_fitting else None


def _with_written_unit(meaning: Meaning, heading: str) -> Meaning:
    """The unit in its own case, which tells mW from MW."""
    rest = re.sub(r"(?i)\b(each|ea|per (unit|piece|item|pc))\b|/ ?(unit|piece|pc)\b", " ", heading)
    rest = rest.replace("_", " ").replace("/", " ")
    remark = " ".join(" ".join(_BRACKETS.findall(rest)).split())
    unit = (meaning.resource == "cost" and scale_of(remark)) or unit_within(remark)
    unit = unit or unit_within(rest)
    other = re.sub(r"\b(19|20)\d\d\b", "", remark.replace(unit.label, "") if unit else remark)
    if _SCALING.search(words(other)) and not read_unit(remark):
        return replace(meaning, unit=UNCLEAR)
    return replace(meaning, unit=unit.label if unit else remark or meaning.unit)


def plain_name(heading: str) -> str:
    """A heading as the name of a resource: `Floor area (m²)` gives `floor area`."""
    return " ".join(_BRACKETS.sub(" ", heading[:200]).lower().split())


def bracketed(heading: str) -> str:
    found = _BRACKETS.search(heading[:200])
    return found[1].strip() if found else ""


def _for_resource(heading: str) -> Meaning | None:
    label, _, resource = heading.partition(":")
    scheme, text = _without_scheme(words(label[:200]))
    key = _BY_RESOURCE.get(text)
    if key is None or not resource.strip() or (scheme and key != "overhead"):
        return None
    return Meaning(key, resource=unquote(resource.strip()), scheme=scheme)


def _without_scheme(text: str) -> tuple[str, str]:
    for prefix, scheme in _SCHEME_PREFIXES.items():
        if text.startswith(prefix):
            return scheme, text.removeprefix(prefix)
    return "", text


def _match(text: str, outside_brackets: str) -> Guess | None:
    """The longest alias that the heading begins with, where the rest can be its unit."""
    if re.match("(fits?|fpmh)( |$)", text):
        first, _, rest = text.partition(" ")
        agrees = rest in ("", "rate", "value") or hours_per_failure(rest) == hours_per_failure(
            first
        )
        return Guess(Meaning("failure_rate", _rate_unit(first) if agrees else ""), 0)
    parts = text.split()
    for count in range(min(len(parts), 5), 0, -1):
        alias, rest = " ".join(parts[:count]), " ".join(parts[count:])
        if guess := _ALIASES.get(alias):
            unit = _unit(guess.meaning, rest, in_brackets=outside_brackets == alias)
            if guess.meaning.key == "unit_hours":
                unit = _unit_of_exposure(alias, rest)
            if unit is not None and (len(alias) > 2 or unit not in ("", UNCLEAR) or not rest):
                return guess._replace(meaning=replace(guess.meaning, unit=unit))
    return None


def _unit(meaning: Meaning, rest: str, *, in_brackets: bool) -> str | None:
    """The unit that the rest of a heading states. None when it makes the heading another one."""
    kind = meaning.field.kind
    if not rest:
        return ""
    if meaning.key in ("error_factor", "failures_seen"):
        return UNCLEAR if in_brackets else None
    if kind == "time" and meaning.field.measures:
        seconds, units = seconds_in(rest), _short_units(meaning.key)
        # After a lead time, "min" is a minimum.
        is_known = seconds and (seconds >= 3600 or seconds in units)
        return units.get(seconds, rest) if seconds and is_known else ""
    if kind == "price":
        rest = " ".join(_PER_UNIT.sub("", _PERIODS[meaning.key].sub("", rest)).split())
        is_money = not rest or read_unit(rest) or scale_of(rest.removeprefix("in "))
        return rest if is_money else UNCLEAR
    if kind == "time":
        hours = hours_in(rest)
        return TIME_UNITS.get(hours, rest) if hours else ""
    if kind == "rate":
        return _rate_unit(rest)
    if kind == "use":
        rest = " ".join(_PER_UNIT.sub("", rest).split())
        is_other = re.search(r"\b(per|total|extended|sum|percent)\b", rest)
        is_unit = in_brackets or not rest or measure(rest) or all(map(measure, rest.split()))
        return measure(rest) or rest if is_unit and not is_other else None
    if _PERCENT.fullmatch(rest) and kind in ("share", "number"):
        return "%"
    if meaning.key in ("reliability", "failure_probability", "availability"):
        # "Reliability at 1000 h" is right only if that is the mission.
        return "" if rest in ("r", "q", "0 1", "mission", "fraction", "per unit") else UNCLEAR
    is_scaled = (_SCALING.search(rest) or "percent" in rest) and not _HARMLESS.fullmatch(rest)
    if in_brackets and is_scaled and kind in ("share", "number"):
        return UNCLEAR
    return "" if in_brackets else None


def _unit_of_exposure(alias: str, rest: str) -> str:
    """`Unit hours` names its own unit. Anything after it must be a unit too, or is asked about."""
    hours = hours_in(rest or alias.rpartition(" ")[2])
    return TIME_UNITS.get(hours, rest) if hours else ""


def _rate_unit(text: str) -> str:
    hours = hours_per_failure(text)
    return RATE_UNITS.get(hours, text) if hours else ""
