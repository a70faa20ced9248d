"""How a result's figures are put into words. What differs by measure is in `measures`."""

import math
from collections.abc import Iterable, Iterator
from decimal import Decimal

from projects.services.documents.drafts import Document
from projects.services.documents.labels import scheme_label
from projects.web.numbers import localised
from solvers.base.decimals import complement
from solvers.documents.goals import HOURS_PER_YEAR
from solvers.vocabulary import format_amount, format_reliability, join_words

FIXED, SCIENTIFIC, BEYOND_NINES = "fixed", "scientific", "beyond nines"
_LEAST_FIXED = 1e-4
# Nobody can count more nines than these.
_LEAST_SPELLED = 1e-10
_CALENDAR = ((HOURS_PER_YEAR, "year"), (HOURS_PER_YEAR // 12, "month"), (168, "week"))
_MULTIPLES = ((10**12, "trillion"), (10**9, "billion"), (10**6, "million"))


def reliability(failure: float) -> str:
    """`98.16%`, with enough decimals for two digits of the failure probability. Never 100%."""
    if failure <= 0:
        return "100%"
    if not _LEAST_SPELLED <= failure <= 0.999:
        return format_reliability(float(f"{failure:.3g}") if failure < 0.5 else failure)
    places = max(2, _zeros(failure))
    return f"{100 * complement(failure):.{places}f}".rstrip("0").rstrip(".") + "%"


def target(allowed: float) -> str:
    """With every digit that it was given."""
    if allowed < _LEAST_SPELLED:
        return format_reliability(allowed)
    return f"{(100 * complement(allowed)).normalize():f}%"


def odds(failure: float) -> str:
    """`1 in 54`. Odds near even say little, so those are a percentage."""
    if failure <= 0:
        return "none"
    if failure > 0.2:
        return "over 99%" if failure > 0.99 else f"{failure:.0%}"
    count = Decimal(f"{1 / Decimal(failure):.{2 if failure > 0.01 else 3}g}")
    if count >= 10**15:
        return f"1 in {count:.2e}".replace("e+", "e")
    size, word = next(((size, word) for size, word in _MULTIPLES if count >= size), (1, ""))
    return f"1 in {localised(format_amount(count / size))} {word}".rstrip()


def digits(amount: float, count: int = 3) -> str:
    """So many significant digits, without rounding a whole number."""
    kept = round(amount) if 10**count <= amount < 1e9 else float(f"{amount:.{count}g}")
    return localised(format_amount(kept).replace("e-0", "e-").replace("e+", "e"))


def outlook(failure: float, mission_hours: float | None) -> str:
    span = (
        f"over {localised(format_amount(mission_hours))} h" if mission_hours else "over the mission"
    )
    if failure <= 0:
        return "As its parts are stated, it never fails."
    chance = f"the chance of failure is {odds(failure)}"
    return f"Its reliability {span} is {reliability(failure)}: {chance}."


def notation_for(failures: Iterable[float | None]) -> str:
    """The one notation that suits a whole column."""
    least = min(filter(None, failures), default=1.0)
    return (
        FIXED if least >= _LEAST_FIXED else SCIENTIFIC if least >= _LEAST_SPELLED else BEYOND_NINES
    )


def failure_in(notation: str, failure: float) -> str:
    if not failure:
        return "0"
    if failure > 0.999:
        return "> 0.999" if failure < 1 else "1"
    if notation == FIXED:
        return f"{failure:.4g}"
    return f"{failure:.2e}".replace("e-0", "e-")


def reliability_in(notation: str, failure: float) -> str:
    if not 0 < failure <= 0.999:
        return format_reliability(failure)
    if notation == BEYOND_NINES:
        return f"1 - {failure_in(notation, failure)}"
    places = _zeros(failure) + (4 if notation == FIXED else 3)
    return f"{complement(failure):.{places}f}".rstrip("0")


def build(row: Document) -> str:
    """`3 × Standard pump (cold standby)`."""
    words = " and ".join(f"{part['units']:,} × {part['part']}" for part in row["parts"])
    if not row["parts"]:
        return "left out"
    first = row["parts"][0]
    steps, chosen = first.get("upgrade_steps"), first.get("chosen_reliability")
    scheme = scheme_label(row["scheme"])
    details = [
        "" if row["scheme"] == "active" or row["units"] < 2 else _uncapitalised(scheme),
        f"{steps} upgrade{'s' * (steps > 1)}" if steps else "",
        f"at {reliability(1 - chosen)}" if chosen else "",
        *choices(row),
        f"{row['repeat']:,} times" if row["repeat"] > 1 else "",
    ]
    return f"{words} ({', '.join(filter(None, details))})" if any(details) else words


def choices(row: Document) -> list[str]:
    """What a measure adds to a row: `2 shelf spares`, or `2oo3` and `tested yearly`."""
    stock, hours = row.get("shelf_spares"), row.get("test_interval_hours")
    said = [
        f"{stock:,} shelf spare{'s' * (stock > 1)}" if stock else "",
        row.get("voting") or "",
        f"tested every {interval(hours)}".replace("every 1 year", "yearly") if hours else "",
    ]
    return list(filter(None, said))


def interval(hours: float) -> str:
    """`2 years` or `6 months`, where that is exact. Otherwise hours."""
    for size, unit in _CALENDAR:
        if hours % size == 0:
            return f"{localised(format_amount(hours // size))} {unit}{'s' * (hours > size)}"
    return f"{localised(format_amount(hours))} h"


def rebuilt(changes: list[Document], count: int) -> str:
    """`changes` are the first of `count` that `comparison.changes_of_design` found."""

    def side(rows: list[Document]) -> str:
        return join_words([build(row) for row in rows], 3) or "none"

    def change(before: list[Document], after: list[Document]) -> str:
        if len(before) == len(after) == 1 and _but_for_count(before[0]) == _but_for_count(after[0]):
            return ", ".join(_recounted(before[0], after[0]))
        return f"{side(before)} → {side(after)}"

    listed = [f"{c['subsystem']}: {change(c['before'], c['after'])}" for c in changes]
    more = count - len(changes)
    return "; ".join(listed + [f"{more:,} more"] * bool(more))


def _recounted(old: Document, new: Document) -> Iterator[str]:
    """What differs between two rows of the same part and scheme."""
    units, stock = new["units"], new.get("shelf_spares", 0)
    if old.get("voting") != new.get("voting"):
        yield f"{old['voting']} → {new['voting']}"
    elif old["units"] != units:
        yield f"{old['units']:,} → {units:,} unit{'s' * (units != 1)}"
    if old.get("shelf_spares", 0) != stock:
        yield f"{old.get('shelf_spares', 0):,} → {stock:,} shelf spare{'s' * (stock != 1)}"
    if (was := old.get("test_interval_hours")) != new.get("test_interval_hours"):
        yield f"tested every {interval(was or 0)} → {interval(new['test_interval_hours'])}"


def _but_for_count(row: Document) -> object:
    if len(row["parts"]) != 1:
        return row
    keys = ("part", "upgrade_steps", "chosen_reliability")
    return row["scheme"], row["repeat"], "voting" in row, [row["parts"][0].get(key) for key in keys]


def _zeros(probability: float) -> int:
    """After the decimal point."""
    return -math.floor(math.log10(probability)) - 1


def _uncapitalised(label: str) -> str:
    return label if label[:2].isupper() else label[0].lower() + label[1:]
