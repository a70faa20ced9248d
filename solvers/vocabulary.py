"""Plain words and number formats, shared by the terminal, the pages and the exports."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from decimal import Decimal

from solvers.base.decimals import complement
from solvers.base.tolerances import LEAST_COMPLEMENT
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


def format_amount(amount: float | Decimal) -> str:
    if -(10**18) < amount < 10**18 and amount == int(amount):
        return f"{int(amount):,}"
    return f"{float(amount):,.12g}"


def join_words(words: Sequence[str], most: int = 8) -> str:
    """`a, b and c`, cut short when the list is long."""
    if len(words) > most:
        return f"{', '.join(words[:most])} and {len(words) - most:,} more"
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)


def with_unit(resource: str, units: Mapping[str, str] | None) -> str:
    """`weight (kg)`, for a heading."""
    unit = (units or {}).get(resource)
    return f"{resource} ({unit})" if unit else resource
