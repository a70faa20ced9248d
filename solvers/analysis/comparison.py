"""Designs side by side. Works on result documents, which may be of different problems."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from solvers.base.decimals import EXACT, as_written, plain_number
from solvers.base.tolerances import HUGE, LOSS_ERROR, OPTIMAL_GAP

Figures = Mapping[str, Any]


def compare(results: Sequence[Figures], baseline: int = 0) -> list[dict[str, Any]]:
    """For each result: how it differs from the baseline, and the positions that dominate it."""
    base = results[baseline]
    return [
        differences(result, base)
        | {
            "dominated_by": [at for at, other in enumerate(results) if dominates(other, result)],
            "differing_subsystems": differing_subsystems(base["design"], result["design"]),
        }
        for result in results
    ]


def differences(result: Figures, base: Figures) -> dict[str, Any]:
    """The result less the base. A resource that one of them lacks counts as 0 there."""
    risk, base_risk = _risks(result, base)
    totals, base_totals = result["totals"], base["totals"]
    return {
        "failure_probability_difference": risk - base_risk,
        "failure_probability_ratio": min(risk / base_risk, HUGE) if base_risk else None,
        "total_differences": {
            name: plain_number(
                EXACT.subtract(
                    as_written(totals.get(name, 0)), as_written(base_totals.get(name, 0))
                )
            )
            for name in base_totals | totals
        },
    }


def same_measure(one: Figures, other: Figures) -> bool:
    """Results stored before there were other measures name none."""
    return bool(one.get("measure", "reliability") == other.get("measure", "reliability"))


def dominates(one: Figures, other: Figures) -> bool:
    """No worse in risk or in any resource, and better in one. Needs the same of both kinds."""
    if one["totals"].keys() != other["totals"].keys() or not same_measure(one, other):
        return False
    pairs = [
        _risks(one, other),
        *((used, other["totals"][name]) for name, used in one["totals"].items()),
    ]
    return all(a <= b for a, b in pairs) and any(a < b for a, b in pairs)


def differing_subsystems(one: Sequence[Figures], other: Sequence[Figures]) -> list[str]:
    """Those built differently in two designs, or present in only one."""
    first, second = _allocations(one), _allocations(other)
    return [name for name in first | second if first.get(name) != second.get(name)]


def changes_of_design(old: Sequence[Figures], new: Sequence[Figures]) -> list[dict[str, Any]]:
    """For each subsystem that is built differently, its rows `before` and `after`."""
    changes: dict[str, dict[str, Any]] = {
        name: {"subsystem": name, "before": [], "after": []}
        for name in differing_subsystems(old, new)
    }
    for side, design in (("before", old), ("after", new)):
        for row in design:
            if row["subsystem"] in changes:
                changes[row["subsystem"]][side].append(row)
    return list(changes.values())


def _risks(one: Figures, other: Figures) -> tuple[float, float]:
    """Two failure probabilities, made equal if only rounding parts them."""
    a, b = one["failure_probability"], other["failure_probability"]
    return (b, b) if math.isclose(a, b, rel_tol=LOSS_ERROR) else (a, b)


def _allocations(design: Sequence[Figures]) -> dict[str, Counter[object]]:
    """By subsystem, how many copies are built in each way."""
    copies: dict[str, Counter[object]] = defaultdict(Counter)
    for row in design:
        parts = frozenset(
            (part["part"], part["units"], part["upgrade_steps"], part.get("chosen_reliability"))
            for part in row["parts"]
        )
        # A lone unit is the same thing under every scheme.
        scheme = row["scheme"] if row["units"] > 1 else None
        variant = (row.get("shelf_spares") or 0, row.get("voting"), row.get("test_interval_hours"))
        copies[row["subsystem"]][scheme, parts, variant] += row["repeat"]
    return dict(copies)


def proofs_agree(results: Sequence[Figures]) -> bool:
    """Whether each of these optima of one problem lies within what the others proved."""
    objectives = [result["details"]["objective"] for result in results]
    bound, value = max(o["bound"] for o in objectives), min(o["value"] for o in objectives)
    return bool(bound <= value * (1 + 2 * OPTIMAL_GAP))
