"""From one cell to one value of the problem document. A bad cell raises `ValueError`."""

from __future__ import annotations

import re
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple

from solvers.base.decimals import EXACT, plain_number
from solvers.base.errors import printable, suggestion
from solvers.formats.numbers import Written, parse_typed, read_number, within_reach
from solvers.formats.resource_units import scale_of
from solvers.formats.sheets.grid import Cell, Number, tidy
from solvers.formats.sheets.units import is_count_word, is_unit, words
from solvers.schemes import KINDS
from solvers.vocabulary import SCHEMES

NONE = "–"
_BLANKS = {"", "-", "--", NONE, "—"}
_NOT_APPLICABLE = {"n per a", "na", "n a", "none"}
_TRUTHS = dict.fromkeys(["yes", "y", "true", "1", "x", "ja", "wahr", "oui"], True) | dict.fromkeys(
    ["no", "n", "false", "0", "nein", "falsch", "non"], False
)
_SCHEME_NAMES = {
    words(name): key for key, kind in KINDS.items() for name in (key, kind.label, *kind.spellings)
}
_STANDBY = '"Cold standby", "Warm standby" or "Hot spare"'
_NO_SPARES = '"1oo1" if it must have no spare, or nothing to let the solver add some'
_TWO_WAYS = {
    "hot standby": '"Active" if every spare runs, or "Hot spare" if only one does',
    **dict.fromkeys(["standby", "duty per standby", "duty standby", "passive"], _STANDBY),
    **dict.fromkeys(["none", "no", "no redundancy", "single", "series"], _NO_SPARES),
}
_PLUS_SPARES = re.compile(r"([0-9]{1,9}|n) ?\+ ?([0-9]{1,9})")
_VOTE = re.compile(r"([0-9]{1,9}) ?(?:oo|out of|of|per|aus|v) ?([0-9]{1,9}|n)")
_NAMED_VOTES = {"simplex": "1oo1", "tmr": "2oo3"}
_CURVE = re.compile(r"(sinh|power|mttf|mettas) ?\((.*)\)", re.IGNORECASE)
_LIST_SEPARATOR = re.compile(r"; ?|, ")


class Vote(NamedTuple):
    """`2oo3`. The count is None in `2ooN`. `N+1` has a `required` of 0, and gives its `spares`."""

    required: int
    units: int | None
    spares: int = 0


def is_blank(cell: Cell) -> bool:
    """Empty, or the dash that stands for nothing."""
    return isinstance(cell, str) and len(cell) < 10 and tidy(cell).strip("$€£ ") in _BLANKS


def is_not_applicable(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 10 and words(cell) in _NOT_APPLICABLE


def written(cell: Cell) -> Written | None:
    if isinstance(cell, Number):
        value = EXACT.scaleb(cell.value, 2) if cell.percent else cell.value
        return Written(value, value, cell.percent, cell.currency, cell.unit)
    return _read_text(cell) if isinstance(cell, str) and len(cell) < 200 else None


def figure(cell: Cell) -> Written | None:
    """A number that stands alone or with a unit, and not one that begins a sentence."""
    number = written(cell)
    if number is None or not number.unit or isinstance(cell, Number):
        return number
    is_known = is_unit(number.unit) or is_count_word(number.unit) or scale_of(number.unit)
    return number if is_known else None


@lru_cache(maxsize=65_536)
def _read_text(text: str) -> Written | None:
    return read_number(tidy(text))


def as_number(value: Decimal) -> float:
    is_count = value == value.to_integral_value() and abs(value) <= 10**18
    return int(value) if is_count else plain_number(float(within_reach(value)))


def read_truth(text: str) -> bool:
    if words(text) not in _TRUTHS:
        raise ValueError(f'must be yes or no, not "{printable(text)}"')
    return _TRUTHS[words(text)]


def read_vote(text: str) -> Vote | None:
    folded = words(text[:50])
    match = _VOTE.fullmatch(_NAMED_VOTES.get(folded, folded))
    if match is None:
        return None
    vote = Vote(int(match[1]), None if match[2] == "n" else int(match[2]))
    if vote.units is not None and vote.required > vote.units:
        raise ValueError(f'"{printable(text)}" needs more units than it has')
    return vote


def read_schemes(text: str) -> tuple[list[str], Vote | None]:
    """The candidate schemes and the voting group in a cell such as `Active, Cold standby`."""
    schemes, votes, pluses = [], [], []
    for piece in re.split(r"[,;|()]| or ", text[:500]):
        name = words(piece).replace("stand by", "standby")
        if name in _SCHEME_NAMES:
            schemes.append(_SCHEME_NAMES[name])
        elif vote := read_vote(piece):
            votes.append(vote)
        elif name in _TWO_WAYS:
            raise ValueError(f'"{printable(piece.strip())}" is unclear; write {_TWO_WAYS[name]}')
        elif plus := _PLUS_SPARES.fullmatch(name):
            pluses.append(plus)
            count, spares = 0 if plus[1] == "n" else int(plus[1]), int(plus[2])
            votes.append(Vote(count, count + spares) if count else Vote(0, None, spares))
        elif name:
            names = [label for label, _ in SCHEMES.values()]
            hint = suggestion(name, names) or f"; write {', '.join(names)}, or a group like 2oo3"
            raise ValueError(f'"{printable(piece.strip())}" is no scheme{hint}')
    if pluses and not schemes:
        raise ValueError(_about_plus(pluses[0]))
    if len(set(votes)) > 1:
        raise ValueError(
            "takes one voting group; use Required, Min units and Max units for a range"
        )
    return schemes, votes[0] if votes else None


def _about_plus(plus: re.Match[str]) -> str:
    """`2+1` is used both of spares that run and of spares that wait."""
    counts = "give the counts under Required and Max units"
    if plus[1] != "n":
        counts = f"the group {plus[1]}oo{int(plus[1]) + int(plus[2])}"
    return (
        f'"{plus[0].upper()}" does not say whether the spares run or wait; '
        f'write a scheme, such as "Active" or "Cold standby", and {counts}'
    )


def likely_meanings(text: str, kind: str) -> dict[str, str]:
    """What a word that could not be read may stand for, as a cell would say it."""
    name = words(text[:100]).replace("stand by", "standby")
    if kind != "schemes":
        bare = re.sub(r"(?i)^(?:[<>≥≤~≈]=?|approx\.?|about|ca\.?|min\.?|max\.?|over) *", "", text)
        bare = re.sub(r"[*+†‡¹²³]+$", "", bare)
        return {bare: f"Exactly {bare}"} if bare != text and figure(bare) else {}
    if _PLUS_SPARES.fullmatch(name):
        return {
            f"Active, {text}": "Exactly that many, and the spares run",
            f"Cold standby, {text}": "Exactly that many, and the spares wait",
            "Active": "The spares run, and the solver chooses how many",
            "Cold standby": "The spares wait, and the solver chooses how many",
        }
    if _TWO_WAYS.get(name) == _NO_SPARES:
        return {"Active, N+0": "It must have no spare", "Active": "The solver may add spares"}
    if name == "hot standby":
        return {"Active": "Every spare runs", "Hot spare": "One spare runs, and the others wait"}
    if name in _TWO_WAYS:
        return {
            "Cold standby, N+1": "Exactly one spare, which waits",
            "Cold standby": "The spares wait, and the solver chooses how many",
            "Hot spare": "One spare runs, and the others wait",
        }
    return {}


def read_list(text: str) -> list[float]:
    return [parse_typed(entry) for entry in _LIST_SEPARATOR.split(text.rstrip(";"), 2_000)]


def read_curve(text: str) -> dict[str, Any] | None:
    """`sinh(2; 1.5)`: the factor, then the exponent or the feasibility."""
    match = _CURVE.fullmatch(text)
    if match is None:
        return None
    kind, numbers = match[1].lower(), read_list(match[2])
    second = "feasibility" if kind == "mettas" else "exponent"
    if len(numbers) != 2:
        raise ValueError(f"must be written as {kind}(factor; {second})")
    return {"curve": kind, "factor": numbers[0], second: numbers[1]}
