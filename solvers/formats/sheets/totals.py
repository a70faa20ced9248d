"""Rows that add up other rows, known by their words or by their figures."""

from __future__ import annotations

import math
import re
from bisect import bisect_left
from collections.abc import Callable, Collection

from solvers.formats.sheets.amounts import proved_marks
from solvers.formats.sheets.columns import Column
from solvers.formats.sheets.grid import Row
from solvers.formats.sheets.values import written

_SUBTOTAL = (
    "sub ?totals?|grand total|zwischensummen?|teilsumme|gesamtsumme|endsumme|sous total|subtotale?|"
    "subtotaal|mezisoučet|részösszeg|ara toplam|genel toplam|delsumma?|välisumma|подытог|итого|"
    "всего|小計|小计|소계|合計|合计|总计|總計|総計|합계|총계"
)
_TOTAL = (
    f"{_SUBTOTAL}|totals?|tot|ttl|sums?|summe|gesamt|insgesamt|totale|totali|totaal|totalt|totales|"
    "totaux|somme|somma|soma|suma|summa|σ|∑|average|mean|razem|łącznie|ogółem|celkem|součet|spolu|"
    "összesen|összeg|toplam|yhteensä|i alt|ukupno|skupaj|σύνολο|сумма|разом|計|overall|combined|"
    "aggregate|cumulative|roll ?up"
)
_WHOLE = "system|système|sistema|systeem|anlage|assembly|equipment|product|plant|board|unit|bom"
_WHAT = (
    f"{_WHOLE}|cost|costs|price|weight|mass|power|volume|failures?|rates?|fit|fpmh|mtbf|mttf|lambda|"
    "λ|reliability|predicted|all|parts|items|components|subsystems?|series|whole|entire|complete|"
    "grand|général|general|generale|geral|ausfallrate|kosten|preis|gewicht|taux|défaillance|coût|"
    r"coste|costo|poids|peso|tasa|fallos|net|gross|incl|excl|vat|ht|ttc|h|kg|eur|usd|\d+|[^\w ]+"
)
_LINK = "of|for|per|the|de|du|des|del|la|der|für|and"
_TOTAL_WORD = re.compile(rf"(?<!\w)(?:{_TOTAL})(?!\w)|^gesamt|summe$|(?:合計|合计|小計|小计)$")
_SUBTOTAL_WORD = re.compile(rf"(?<!\w)(?:{_SUBTOTAL})(?!\w)|^(?:totals?|sum|summe) (?:{_LINK}) ")
_FILLER = re.compile(rf"(?:(?:{_WHAT}|{_LINK})(?: |$))*")
_THE_WHOLE = re.compile(
    r"(?:(?:whole|entire|complete|full) (?:system|unit|assembly|product|plant)|"
    r"(?:system|series) (?:failure rate|fit|mtbf|reliability|lambda|λ)( .{1,20})?|"
    r"all (?:parts|components))"
)
_SYSTEM = re.compile(rf"(?:{_WHOLE}|result|ergebnis|résultat)(?: level)?")
_ROUNDING = 5e-3


def says_total(name: str, named_above: Collection[str] = ()) -> bool:
    """`Total failure rate` or `Subtotal Pump`, but not `Total pressure sensor`."""
    if not _TOTAL_WORD.search(name):
        return False
    rest = " ".join(_TOTAL_WORD.sub(" ", name).split())
    return bool(_SUBTOTAL_WORD.search(name) or _FILLER.fullmatch(rest) or rest in named_above)


def mentions_total(name: str) -> bool:
    return bool(_TOTAL_WORD.search(name) or _THE_WHOLE.fullmatch(name))


def begins_with_total(name: str) -> bool:
    return bool(_TOTAL_WORD.match(name))


def names_the_whole(name: str) -> bool:
    return bool(_SYSTEM.fullmatch(name))


def _hazard(reliability: float) -> float:
    share = reliability / 100 if reliability > 1 else reliability
    return -math.log(share) if share > 0 else 0.0


# The forms in which the figures of a column add up.
_ADDENDS: dict[str, list[Callable[[float], float]]] = {
    "uses": [float],
    "failure_rate": [float],
    "fit_du": [float],
    "failure_probability": [float],
    "mtbf": [lambda hours: 1 / hours if hours else 0.0, float],
    "reliability": [_hazard],
}


class _Series:
    """The running sum of one column, in one form."""

    def __init__(self, addend: Callable[[float], float], *, weighted: bool) -> None:
        self.addend = addend
        self.weighted = weighted
        self.sums = [0.0]


class Ledger:
    """The figures of the parts so far, against which a row is held."""

    def __init__(self, columns: list[Column]) -> None:
        count = next((c for c in columns if c.sense in ("quantity", "required", "repeat")), None)
        self.count = count.index if count else None
        self.marks: dict[int, str] = {}
        self.series: dict[int, list[_Series]] = {}
        for column in columns:
            if addends := _ADDENDS.get(column.sense):
                self.marks[column.index] = "," if proved_marks(column.cells) == {","} else "."
                self.series[column.index] = [
                    _Series(addend, weighted=weighted)
                    for addend in addends
                    for weighted in ([False, True] if count else [False])
                ]
        self.rows: list[dict[int, float]] = []

    def figures(self, row: Row) -> dict[int, float]:
        found = {}
        for column, mark in self.marks.items():
            if (number := written(row.cells.get(column, ""))) and (value := number.value(mark)) > 0:
                found[column] = min(max(float(value), 1e-150), 1e150)
        return found

    def add(self, row: Row, figures: dict[int, float]) -> None:
        count = written(row.cells.get(self.count, "")) if self.count is not None else None
        times = min(abs(float(count.value())), 1e18) if count else 1.0
        for column, forms in self.series.items():
            for series in forms:
                value = series.addend(figures[column]) if column in figures else 0.0
                series.sums.append(series.sums[-1] + value * (times if series.weighted else 1))
        self.rows.append(figures)

    def adds_up(self, figures: dict[int, float], start: int, end: int, *, rounded: bool) -> bool:
        """Whether every figure is the sum of the parts from `start` up to `end`."""
        tolerance = _ROUNDING if rounded else 1e-9
        return bool(figures) and all(
            any(
                math.isclose(s.addend(value), s.sums[end] - s.sums[start], rel_tol=tolerance)
                for s in self.series[column]
            )
            for column, value in figures.items()
        )

    def is_no_accident(self, figures: dict[int, float], start: int, end: int) -> bool:
        """Columns in proportion to each other add up together, so they are one witness."""
        first, *others = figures
        return any(
            not math.isclose(row.get(first, 0) * figures[other], row.get(other, 0) * figures[first])
            for row in self.rows[start : min(end, start + 20)]
            for other in others
        )

    def heads_of_sums(self) -> list[int]:
        """The parts that are the sum of those after them, where such groups make up the list."""
        heads: list[int] = []
        position = covered = 0
        while position < len(self.rows) and (heads or not position):
            figures, start = self.rows[position], position + 1
            ends = (
                bisect_left(s.sums, s.sums[start] + s.addend(value) * (1 - 1e-9), start)
                for column, value in list(figures.items())[:1]
                for s in self.series[column]
            )
            for end in ends:
                if start + 1 < end <= len(self.rows) and self.adds_up(
                    figures, start, end, rounded=False
                ):
                    is_whole = not position and end == len(self.rows) > 3
                    if is_whole or self.is_no_accident(figures, start, end):
                        heads.append(position)
                        covered, start = covered + end - position, end
                        break
            position = start
        return heads if 2 * covered > len(self.rows) else []
