"""A result's figures in the words of its measure."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from rich.console import Console

from config.terminal import display
from solvers import Problem
from solvers.documents.goals import GOAL_WORDS, is_mission
from solvers.evaluation.requirements import target_of
from solvers.exports.measure_tables import (
    breakdowns,
    describe_target,
    outage_figures,
    point_figure,
    present_values,
)
from solvers.vocabulary import (
    MEASURES,
    format_amount,
    format_probability,
    format_reliability,
    resource_label,
)

Figures = Mapping[str, Any]


def measure_figures(measure: str, figures: Figures) -> dict[str, str]:
    """Of a result, or of a point on a curve."""
    words, failure = MEASURES[measure], figures["failure_probability"]
    shown = {
        words.works: words.figure(failure, works=figures.get("reliability")),
        words.fails: format_probability(failure),
    }
    if measure == "availability":
        shown["Downtime"] = words.gloss(failure)
    elif measure == "pfd":
        shown["Band"] = f"SIL {figures['sil']}" if figures.get("sil") else words.gloss(failure)
    return shown


def total_text(measure: str, name: str, total: float) -> str:
    """A derived resource is no short decimal."""
    is_derived = name in GOAL_WORDS[measure].derived
    return display.rounded(total, 6) if is_derived else format_amount(total)


def summary_lines(problem: Problem, result: Figures) -> list[tuple[str, str]]:
    measure, goal, units = problem.measure_key, vars(problem.goal), problem.resource_units
    shown = measure_figures(measure, result)
    if (target := target_of(goal)) is not None and is_mission(measure):
        shown["Reliability"] += f" (target {format_reliability(float(target))})"
    elif target is not None:
        shown["Target"] = describe_target(goal)
    shown |= {label: format_probability(v) for label, v in point_figure(result).items()}
    shown |= {label: display.rounded(v, 4) for label, v in outage_figures(result).items()}
    lines = list(shown.items())
    for name, total in result["totals"].items():
        limit = f" of {format_amount(problem.limits[name])}" if name in problem.limits else ""
        text = f"{total_text(measure, name, total)}{limit} {units.get(name, '')}"
        lines.append((resource_label(name), text.rstrip()))
    return lines + [(k, display.rounded(v)) for k, v in present_values(result, units).items()]


def print_breakdowns(console: Console, problem: Problem, result: Figures) -> None:
    for headings, *items in breakdowns(problem, result).values():
        rows = [[label, display.rounded(value, 6), f"{share:.1%}"] for label, value, share in items]
        console.print()
        console.print(display.table(headings, rows, text_columns=1))
