"""Columns with no known heading that may still decide the answer. Each becomes a question."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from solvers.formats.sheets.fields import FIELDS, Meaning
from solvers.formats.sheets.grid import Number, Row
from solvers.formats.sheets.headings import UNCLEAR, guess_meaning, units_of
from solvers.formats.sheets.setting_labels import read_label
from solvers.formats.sheets.units import words
from solvers.formats.sheets.values import figure, is_blank

if TYPE_CHECKING:
    from solvers.formats.sheets.columns import Column

AS_SETTING = "setting"
_COUNT = re.compile(
    r"\b(qty|qnty|qte|qté|qtd|qtde|quant\w*|counts?|amount|pcs|pieces|off|units|copies|instances|"
    r"channels|spares?|required|req|reqd|needed|installed|fitted|working|running|operating|duty|"
    r"standby|redundan\w*|parallel|series|multiplicity|usage|population|how many|"
    r"(no|nr|nb|num|number|#) (of|per|used|in)|per (assembly|assy|board|system|skid|unit|set)|"
    r"nombre|requis\w*|cant|cantidad|requerid\w*|aantal|antal|antall|ilość|liczba|počet|množství|"
    r"darab|db|mennyiség|adet|miktar|kpl|määrä|stk|stück\w*|\w*anzahl|\w*menge|benötigt|"
    r"erforderlich|кол во|количество)\b|数量|個数|員数|수량|^[nkm]( \w+)?$"
)
_FACTOR = re.compile(
    r"factor|faktor|facteur|fattore|fator|coeff|koeff|multipl|derat|коэф|系数|係数|π|β|α|"
    r"\b(pi ?[a-z]?|beta|alpha|ccf|common (cause|mode)|duty|dormanc?[yt]|coverage|utili[sz]ation|"
    r"on time|(operating|run|running|usage) (time|hours|ratio)|hours per|switch\w*|voter|scale|"
    r"exchange rate|fx|price (per|unit|basis)|per|pack size|lot size|einschaltdauer|"
    r"preiseinheit)\b"
)
_UNRELATED = re.compile(
    r"\b(stock|on hand|inventory|order|moq|lead|delivery|warranty|date|rev|revision|page|sheet|"
    r"drawing|serial|phone|pins?|voltage|current|frequency|temp|temperature|pressure|flow|speed|"
    r"torque|form factor|power factor|mttr|repair|cost|costs|weight|mass|power|id|percent of)\b"
)
_UNCERTAINTY = re.compile(r"\b(ef|e f|err(or)? fact\w*|(range|uncertainty) factor|uncertainty)\b")
_OF_A_PRICE = re.compile(r"\b(price (per|unit|basis)|(cost|price|weight) (factor|multiplier))$")
_ARRANGEMENT = re.compile(
    r"\b(\d+ ?oo ?\d+|\d+ out of \d+|n ?\+ ?\d|\d ?[x×] ?\d{2,3} percent|"
    r"(cold|warm|hot|duty per) ?stand ?by|\d+ (required|needed))\b|^(2n|\d ?\+ ?\d)$"
)
_INCLUSION = re.compile(
    r"\b(dnp|dnf|dni|do not (populate|fit|place)|populated?|fitted|included?|excluded?|in scope|"
    r"bestückt|redundan\w*|standby)\b"
)
_OF_THE_LINE = re.compile(r"\b(totals?|extended|ext|line)\b")
_NOT_FITTED = re.compile(r"dnp|dnf|dni|do not (populate|fit|place)|not (fitted|populated|used)")
_FACTORS = {
    "Rate factor": "It multiplies the part's failure rate",
    "Common cause": "The beta factor, as a fraction",
    "Common cause (%)": "The beta factor, as a percentage",
    "Duty cycle": "The share of time running, as a fraction",
    "Duty cycle (%)": "The share of time running, as a percentage",
}
# Words that suggest a field, where the measure reads it.
_HINTS = {
    "mttr": r"\b(mttr|mdt|repair\w*|restor\w*|down ?time|outage|replace\w*)\b",
    "lead_time": r"\b(lead|deliver\w*|logistic\w*|mldt|procure\w*|turnaround)\b",
    "availability": r"availab|uptime",
    "repair_crews": r"\b(crews?|technicians?|teams?)\b",
    "max_shelf_spares": r"\bshelf\b",
    "failover": r"fail ?over|switch ?over",
    "recovery": r"recover",
    "yearly_cost": r"\b(opex|annual|yearly|maintenance|(running|operating) costs?)\b",
    "repair_cost": r"\b(repair|replacement) (costs?|price)",
    "test_intervals": r"\b(tests?|proof|interval)\b",
    "test_cost": r"\btest\w* (costs?|price)",
    "fit_dd": r"λ|lambda|dangerous",
    "fit_safe": r"λ|lambda|spurious|\b(safe|trips?)\b",
}


def question_unknown(column: Column, measure: str = "reliability") -> None:
    """A count is given the meaning "quantity", which is asked about like any other."""
    unread = column.unread
    if unread and unread.unit != UNCLEAR and (unread.unit or unread.field.kind != "time"):
        return
    heading = words(column.heading[:200])
    cells = [cell for cell in dict.fromkeys(column.cells) if not is_blank(cell)]
    values = [number.value() for cell in cells if (number := figure(cell))]
    texts = {words(cell[:200]) for cell in cells[:2_000] if isinstance(cell, str)}
    is_related = not _UNRELATED.search(heading) or _OF_A_PRICE.search(heading)
    are_counts = all(value == value.to_integral_value() for value in values)
    if values and (label := read_label(column.heading)) and label.is_figure:
        options = {AS_SETTING: "Yes, it holds for the whole system"} if len(cells) == 1 else {}
        column.ask("reads like a mission, a limit or a target. Is it one?", options)
    elif values and _UNCERTAINTY.search(heading):
        options = {"Error factor": "The 95th percentile of the failure rate over its median"}
        column.ask("seems to say how sure the failure figures are. What is it?", options)
    elif values and not unread and (options := _hinted(heading, measure)):
        column.ask("seems to bear on repairs or tests. What is it?", options)
    elif any(_ARRANGEMENT.search(text) for text in texts):
        column.ask("seems to say how the units are arranged. Does it?", {"Scheme": "Yes"})
    elif values and is_related and _is_factor(heading, are_counts=are_counts):
        if any(value != 1 for value in values) or re.search("beta|β|ccf|common", heading):
            column.ask("reads like a factor on the figures. What is it?", _FACTORS)
    elif values and is_related and _COUNT.search(heading):
        column.meaning = Meaning("quantity")
    elif (_INCLUSION.search(heading) and not values and _marks_some(column, heading)) or any(
        _NOT_FITTED.fullmatch(text) for text in texts
    ):
        column.ask("marks some rows, and is not read. Leave out any row that does not count.", {})
    elif not heading and len(values) == len(cells) > 0 and not _numbers_rows(column):
        options = {"Quantity": "A count", "Uses: cost": "The cost", "Uses: weight": "The weight"}
        column.ask("has figures, but no heading. What are they?", options)


def _hinted(heading: str, measure: str) -> dict[str, str]:
    options: dict[str, str] = {}
    for key, hint in _HINTS.items():
        if measure in FIELDS[key].measures and re.search(hint, heading):
            units = units_of(key) if FIELDS[key].kind in ("time", "rate") else [""]
            options |= {Meaning(key, unit).heading: Meaning(key, unit).heading for unit in units}
    return options


def question_line_totals(rows: list[Row], columns: list[Column]) -> None:
    """`Total FIT` at twice the FIT shows a quantity, where no column gives one."""
    counts = ("quantity", "required", "repeat", "min_units", "max_units", "scheme", "voting")
    if any(column.guessed in counts or column.sense in counts for column in columns):
        return
    for column in columns:
        if column.meaning or column.question or column.answered:
            continue
        rest, found = _OF_THE_LINE.subn(" ", words(column.heading[:200]))
        guess = guess_meaning(rest.strip()) if found else None
        alike = (c for c in columns if guess and c.meaning and c.meaning.path == guess.meaning.path)
        if (single := next(alike, None)) and _are_multiples(rows, column.index, single.index):
            text = f"is a multiple of {single.title}, yet no column counts the units. Add one, or:"
            column.ask(text, {})


def _are_multiples(rows: list[Row], total: int, single: int) -> bool:
    pairs = ((figure(row.cells.get(total, "")), figure(row.cells.get(single, ""))) for row in rows)
    ratios = [float(a.value()) / float(b.value()) for a, b in pairs if a and b and float(b.value())]
    whole = [ratio for ratio in ratios if 0 < ratio < 1e9 and abs(ratio - round(ratio)) < 1e-6]
    return 2 * len(whole) > len(ratios) and max(whole) > 1.5


def _is_factor(heading: str, *, are_counts: bool) -> bool:
    """`Duty` or `Per board` over whole numbers is a count."""
    found = _FACTOR.search(heading)
    if found and found[0] == "per" and heading != "per":
        found = _FACTOR.search(heading, found.end())
    is_count = are_counts and "percent" not in heading and re.search(r"duty(?! \w)", heading)
    return bool(found) and not is_count


def _marks_some(column: Column, heading: str) -> bool:
    marks = {words(str(cell)[:50]) for cell in column.cells}
    is_negative = re.search("dn[pfi]|not|exclu|redundan|standby", heading)
    usual = {"no", "n", "false", "nein", ""} if is_negative else {"yes", "y", "true", "x", "ja"}
    return bool(marks - usual)


def _numbers_rows(column: Column) -> bool:
    """As a script's index does."""
    cells = [cell.value if isinstance(cell, Number) else cell for cell in column.cells]
    numbers = [int(str(cell)) for cell in cells if str(cell).isdecimal() and len(str(cell)) < 9]
    return len(numbers) == len(cells) and numbers == sorted(set(numbers)) and (
        column.index == 0 or numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    ) and (column.index == 0 or len(numbers) > 2)  # fmt: skip
