"""Plain words and number formats, shared by the terminal, the pages and the exports."""

from __future__ import annotations

import math
from collections.abc import Sequence
from decimal import Decimal

from solvers.base.decimals import complement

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

SCHEMES = {
    "active": ("Active", "All units run side by side."),
    "cold_standby": ("Cold standby", "Spares do not age until they are switched in."),
    "warm_standby": ("Warm standby", "Every spare ages, at a fraction of the running rate."),
    "hot_spare": ("Hot spare", "One spare runs; the others are cold."),
    "warm_spare": ("Warm spare", "One spare ages at a fraction of the rate; the others are cold."),
    "tmr_spares": ("TMR with spares", "Two of three units must agree; cold spares replace them."),
    "tmr_simplex": ("TMR/simplex", "As TMR with spares, but drops to one unit when two are left."),
    "majority": ("Majority voting", "Two of three, or three of five, units must agree."),
}

# The keys that each scheme takes, beside `type` and `uses`.
SCHEME_KEYS: dict[str, tuple[str, ...]] = {
    "active": (),
    "cold_standby": ("switch_reliability", "switch_mode"),
    "warm_standby": ("dormancy",),
    "hot_spare": (),
    "warm_spare": ("dormancy",),
    "tmr_spares": ("voter_factor",),
    "tmr_simplex": ("voter_factor",),
    "majority": ("voter_factor", "voter_factor_5"),
}

STATUSES = {
    "optimal": ("Proved optimal", "No better design exists."),
    "feasible": ("Not proved optimal", "This design is valid, but a better one may exist."),
    "infeasible": ("Infeasible", "It is proved that no design meets the limits and the target."),
    "unknown": ("No answer", "The search stopped with neither a design nor a proof."),
}

_MOST_NINES_SPELLED = 12


def format_reliability(failure_probability: float, digits: int = 9) -> str:
    """A reliability that is never rounded to 1: ten decimals, or `1 - 2e-18`."""
    if failure_probability <= 0:
        return "1"
    if 1 - 1e-6 < failure_probability < 1:
        return format_probability(float(complement(failure_probability)))
    nines = -math.floor(math.log10(failure_probability)) - 1
    if nines > _MOST_NINES_SPELLED:
        return f"1 - {format_probability(failure_probability)}"
    places = max(digits + 1, nines + 3)
    return f"{complement(failure_probability):.{places}f}".rstrip("0").rstrip(".")


def format_probability(probability: float) -> str:
    if 0.9999 < probability < 1:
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
