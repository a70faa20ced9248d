"""`ninefold solve`: the best design for the problem in a file."""

from __future__ import annotations

import argparse
from typing import Any

from rich.console import Console

import solvers
from config.terminal import display
from config.terminal.figures import print_breakdowns, summary_lines, total_text
from config.terminal.files import add_file_arguments, load_from_arguments
from config.terminal.locks import add_lock_arguments, locks_from_arguments
from solvers.analysis import review
from solvers.documents.goals import is_mission
from solvers.documents.result import PartRow
from solvers.exports.measure_tables import choice_columns
from solvers.structures import SERIES, structure_of
from solvers.vocabulary import (
    MEASURES,
    METHODS,
    SCHEMES,
    STATUSES,
    format_amount,
    format_probability,
    format_reliability,
    join_words,
    with_unit,
)

_EXIT_CODES = {"infeasible": display.INFEASIBLE, "unknown": display.UNKNOWN}
_MOST_ROWS = 2000
_MOST_COMPONENTS = _MOST_CUT_SETS = 5


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="ninefold solve",
        description="Find the best design for a problem, and prove it.",
        epilog="Exit code: 0 with a design, 2 for bad input, 3 infeasible, 4 no answer in time.",
    )
    add_file_arguments(parser)
    add_lock_arguments(parser)
    parser.add_argument("--method", choices=list(METHODS), default="auto")
    parser.add_argument(
        "--time-limit",
        type=display.seconds,
        metavar="S",
        help="stop after S seconds with the best design so far and its proved gap",
    )
    parser.add_argument("--json", action="store_true", help="print the result document")
    arguments = parser.parse_args(argv)
    return display.run_command(lambda: _solve(arguments))


def _solve(arguments: argparse.Namespace) -> int:
    problem = load_from_arguments(arguments)
    locks = locks_from_arguments(arguments, problem)
    result = display.with_progress(
        lambda report: solvers.solve(
            problem, arguments.method, arguments.time_limit, progress=report, locks=locks
        ),
        problem.goal.minimize,
        problem.measure_key,
    )
    if arguments.json:
        display.print_json(result.to_dict())
    else:
        _print_result(display.console(), problem, result)
    return _EXIT_CODES.get(result.status, 0)


def _print_result(console: Console, problem: solvers.Problem, result: solvers.Result) -> None:
    console.print(problem.name, style="bold")
    document = result.to_dict()
    if result.design:
        console.print()
        _print_design(console, result, choice_columns(document["design"]))
        _print_components(console, result)
        if structure_of(problem) is not SERIES:
            cut_sets = review(problem, result, life=False)["cut_sets"]
            _print_cut_sets(console, cut_sets, result.measure)
        print_breakdowns(console, problem, document)
    console.print()
    console.print(
        STATUSES[result.status][0] + ", given the locks" * bool(result.details.get("locks")),
        style="bold green" if result.status == "optimal" else "bold yellow",
    )
    if result.explanation:
        console.print(result.explanation)
    if result.failure_probability is not None:
        lines = summary_lines(problem, document)
        width = max(len(label) for label, _ in lines)
        for label, value in lines:
            console.print(f"  {label:<{width}}  {value}")
    console.print()
    console.print(
        f"{result.details['proof']} ({result.method}, {result.seconds:.2g} s)", style="dim"
    )
    for warning in result.warnings:
        console.print(f"Warning: {warning}", style="yellow")


def _print_design(console: Console, result: solvers.Result, chosen: dict[str, str]) -> None:
    rows = [
        [
            row.subsystem + (f" × {row.repeat:,}" if row.repeat > 1 else ""),
            SCHEMES[row.scheme][0] if row.units else "Left out",
            ", ".join(_describe_part(part, len(row.parts) > 1) for part in row.parts),
            f"{row.units:,}",
            *(_choice(getattr(row, key)) for key in chosen),
            format_probability(row.failure_probability),
            *(total_text(result.measure, n, float(f"{row.uses[n]:.8g}")) for n in result.totals),
        ]
        for row in result.design[:_MOST_ROWS]
    ]
    resources = [with_unit(name, result.resource_units) for name in result.totals]
    fails = "Fails" if is_mission(result.measure) else MEASURES[result.measure].fails
    headings = ["Subsystem", "Scheme", "Part", "Units", *chosen.values(), fails, *resources]
    console.print(display.table(headings, rows, text_columns=3))
    if len(result.design) > _MOST_ROWS:
        console.print(f"and {len(result.design) - _MOST_ROWS:,} more rows; --json gives them all.")


def _choice(value: float | str | None) -> str:
    return format_amount(value) if isinstance(value, int | float) else value or ""


def _print_cut_sets(console: Console, cut_sets: list[dict[str, Any]], measure: str) -> None:
    rows = [
        [
            join_words(cut["subsystems"]),
            format_probability(cut["failure_probability"]),
            f"{cut['risk_share']:.1%}",
        ]
        for cut in cut_sets[:_MOST_CUT_SETS]
    ]
    if rows:
        down = ("All down", "Share of the downtime")
        headings = down if measure == "availability" else ("All fail", "Share of the risk")
        console.print()
        console.print(display.table(["Likeliest cut sets", *headings], rows, text_columns=1))


def _print_components(console: Console, result: solvers.Result) -> None:
    chosen = {(row.subsystem, p.part): p for row in result.design[:_MOST_ROWS] for p in row.parts}
    rows = [
        [part.part, piece.component, f"{piece.quantity:,}", f"{piece.risk_share:.1%}"]
        for part in chosen.values()
        for piece in (part.components or [])[:_MOST_COMPONENTS]
    ]
    if rows:
        headings = ["Assembly", "Riskiest components", "Quantity", "Share of its risk"]
        console.print()
        console.print(display.table(headings, rows, text_columns=2))


def _describe_part(part: PartRow, mixed: bool) -> str:
    words = f"{part.units} × {part.part}" if mixed else part.part
    if part.upgrade_steps:
        words += f" +{part.upgrade_steps} upgrade{'s' * (part.upgrade_steps > 1)}"
    if part.chosen_reliability is not None:
        words += f" at r = {format_reliability(part.failure_probability, 5)}"
    return words
