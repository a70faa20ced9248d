"""Plain words and number formats, shared by the terminal, the pages and the exports."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from solvers.base.decimals import complement
from solvers.base.tolerances import LEAST_COMPLEMENT
from solvers.documents.goals import LIFE_CYCLE_COST, MINUTES_PER_YEAR, RUNNING_COST, SPURIOUS_TRIPS
from solvers.schemes import KINDS

METHODS = {
    "auto": ("Automatic", "Picks the fastest exact method that applies."),
    "identical": (
        "Identical components",
        "Exact formulas for a series of like active subsystems, at any size.",
    ),
    "lmm-dp": (
        "Lagrange multipliers with DP",
        "Prices each resource, then proves the optimum by dynamic programming.",
    ),
    "milp": ("Zero-one programming", "An independent proof by the HiGHS solver. Slower."),
}

SCHEMES = {key: (kind.label, kind.description) for key, kind in KINDS.items()}
# The keys that each scheme takes, beside `type` and `uses`.
SCHEME_KEYS = {key: kind.parameters for key, kind in KINDS.items()}

STATUSES = {
    "optimal": ("Proved optimal", "No better design exists."),
    "feasible": ("Not proved optimal", "This design is valid, but a better one may exist."),
    "infeasible": ("Infeasible", "It is proved that no design meets the limits and the target."),
    "unknown": ("No answer", "The search stopped with neither a design nor a proof."),
}


class MeasureWords(NamedTuple):
    """How a measure is spoken of. Each `failure` is a result's `failure_probability`."""

    key: str
    label: str  # What the user cares about
    description: str
    works: str  # The heading over `figure`
    fails: str  # The heading over the failure probability
    better: str

    @property
    def fails_in_text(self) -> str:
        return self.fails if self.fails.isupper() else self.fails.lower()

    @property
    def best(self) -> str:
        return {"availability": "most available", "pfd": "safest"}.get(self.key, "most reliable")

    def figure(self, failure: float, digits: int = 9, works: float | None = None) -> str:
        """A reliability, an availability or a risk reduction factor."""
        if self.key != "pfd":
            return format_reliability(failure, digits, works)
        return format_amount(float(f"{1 / failure:.4g}")) if failure > 1e-300 else "unlimited"

    def gloss(self, failure: float) -> str:
        """`5.26 min a year` or `SIL 2`. Empty for a mission."""
        if self.key == "pfd":
            return f"SIL {band}" if (band := sil_band(failure)) else "below SIL 1"
        return format_downtime(failure) if self.key == "availability" else ""


_LASTING = ("Reliability", "Failure probability", "more reliable")
MEASURES = {
    words.key: words
    for words in (
        MeasureWords("reliability", "Surviving a mission", "Nothing is repaired.", *_LASTING),
        MeasureWords(
            "reliability_with_repair",
            "Surviving a mission, with repair",
            "Failed units are repaired, but the system must never be down.",
            *_LASTING,
        ),
        MeasureWords(
            "availability",
            "Uptime",
            "The share of time that a repaired system is up.",
            *("Availability", "Unavailability", "more available"),
        ),
        MeasureWords(
            "pfd",
            "A safety function",
            "The chance that it fails to act on a rare demand.",
            *("Risk reduction", "PFD", "safer"),
        ),
    )
}

APPORTIONMENTS = {
    "design": ("As in the design", "Shares follow each subsystem’s risk in the design."),
    "equal": ("Equal", "Every copy of a subsystem gets the same share."),
    "arinc": ("ARINC", "Shares follow each subsystem’s risk in the bare system."),
    "feasibility": ("Feasibility of objectives", "Shares follow the product of four ratings."),
    "agree": ("AGREE", "Shares follow the count of modules, and are divided by the importance."),
}

DERIVED_NAMES = {
    RUNNING_COST: "running cost a year",
    SPURIOUS_TRIPS: "spurious trips a year",
    LIFE_CYCLE_COST: "life-cycle cost",
}
_MOST_NINES_SPELLED = 12
_NEARLY_CERTAIN = 0.9999


def format_reliability(
    failure_probability: float, digits: int = 9, reliability: float | None = None
) -> str:
    """A reliability that is never rounded to 1 or to 0: ten decimals, or `1 - 2e-18`.

    Give `reliability` too where it is known. A failure probability near 1 holds few of its digits.
    """
    if failure_probability <= 0:
        return "1"
    if failure_probability > _NEARLY_CERTAIN:
        if reliability is not None:
            return format_probability(reliability)
        left = float(complement(failure_probability))
        if left < LEAST_COMPLEMENT:
            return f"< {LEAST_COMPLEMENT:g}"
        known_digits = 2 + math.floor(math.log10(left / LEAST_COMPLEMENT)) // 2
        return format_probability(float(f"{left:.{known_digits}g}"))
    nines = -math.floor(math.log10(failure_probability)) - 1
    if nines > _MOST_NINES_SPELLED:
        return f"1 - {format_probability(failure_probability)}"
    places = max(digits + 1, nines + 3)
    return f"{complement(failure_probability):.{places}f}".rstrip("0").rstrip(".")


def format_probability(probability: float) -> str:
    if _NEARLY_CERTAIN < probability < 1:
        return repr(probability)
    return f"{probability:.5g}".replace("e-0", "e-")


def format_chance(chance: float) -> str:
    """One that was found by sampling, which can never show that it is 0 or 100%."""
    if not 0.001 <= chance <= 0.999:
        return "over 99.9%" if chance > 0.5 else "under 0.1%"
    return f"{chance:.1%}"


def sil_band(pfd: float) -> int:
    return sum(pfd < 10.0**-level for level in range(1, 5))


def format_downtime(unavailability: float) -> str:
    minutes = unavailability * MINUTES_PER_YEAR
    amount, unit = (minutes / 60, "h") if minutes >= 600 else (minutes, "min")
    amount, unit = (60 * minutes, "s") if minutes < 1 else (amount, unit)
    return f"{format_amount(float(f'{amount:.3g}'))} {unit} a year"


def format_amount(amount: float | Decimal) -> str:
    if -(10**18) < amount < 10**18 and amount == int(amount):
        return f"{int(amount):,}"
    return f"{float(amount):,.12g}"


def join_words(words: Sequence[str], most: int = 8) -> str:
    """`a, b and c`, cut short when the list is long."""
    if len(words) > most:
        return f"{', '.join(words[:most])} and {len(words) - most:,} more"
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)


def resource_label(resource: str) -> str:
    """Users name their own resources. Those that a measure derives have keys, and need words."""
    return DERIVED_NAMES.get(resource, resource)


def with_unit(resource: str, units: Mapping[str, str] | None) -> str:
    """`weight (kg)`, for a heading."""
    unit = (units or {}).get(resource)
    label = resource_label(resource)
    return f"{label} ({unit})" if unit else label
