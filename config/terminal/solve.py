"""`ninefold solve`: the best design for the problem in a file."""

from __future__ import annotations

import argparse
from typing import Any

from rich.console import Console

import solvers
from config.terminal import display
from config.terminal.files import add_file_arguments, load_from_arguments
from config.terminal.locks import add_lock_arguments, locks_from_arguments
from solvers.analysis import review
from solvers.documents.result import PartRow
from solvers.evaluation.requirements import Requirements
from solvers.structures import SERIES, structure_of
from solvers.vocabulary import (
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
    )
    if arguments.json:
        display.print_json(result.to_dict())
    else:
        _print_result(display.console(), problem, result)
    return _EXIT_CODES.get(result.status, 0)


def _print_result(console: Console, problem: solvers.Problem, result: solvers.Result) -> None:
    console.print(problem.name, style="bold")
    if result.design:
        console.print()
        _print_design(console, result)
        _print_components(console, result)
        if structure_of(problem) is not SERIES:
            _print_cut_sets(console, review(problem, result, life=False)["cut_sets"])
    console.print()
    console.print(
        STATUSES[result.status][0] + ", given the locks" * bool(result.details.get("locks")),
        style="bold green" if result.status == "optimal" else "bold yellow",
    )
    if result.explanation:
        console.print(result.explanation)
    if (failure := result.failure_probability) is not None:
        reliability = format_reliability(failure, reliability=result.reliability)
        target = Requirements.of(problem).target
        aimed = "" if target is None else f" (target {format_reliability(float(target))})"
        figures = {
            "Reliability": reliability + aimed,
            "Failure probability": format_probability(failure),
        }
        lines = list(figures.items())
        for name, total in result.totals.items():
            limit = f" of {format_amount(problem.limits[name])}" if name in problem.limits else ""
            unit = problem.resource_units.get(name, "")
            lines.append((name, f"{format_amount(total)}{limit} {unit}".rstrip()))
        width = max(len(label) for label, _ in lines)
        for label, value in lines:
            console.print(f"  {label:<{width}}  {value}")
    console.print()
    console.print(
        f"{result.details['proof']} ({result.method}, {result.seconds:.2g} s)", style="dim"
    )
    for warning in result.warnings:
        console.print(f"Warning: {warning}", style="yellow")


def _print_design(console: Console, result: solvers.Result) -> None:
    rows = [
        [
            row.subsystem + (f" × {row.repeat:,}" if row.repeat > 1 else ""),
            SCHEMES[row.scheme][0] if row.units else "Left out",
            ", ".join(_describe_part(part, len(row.parts) > 1) for part in row.parts),
            f"{row.units:,}",
            format_probability(row.failure_probability),
            *(format_amount(float(f"{row.uses[name]:.8g}")) for name in result.totals),
        ]
        for row in result.design[:_MOST_ROWS]
    ]
    resources = [with_unit(name, result.resource_units) for name in result.totals]
    headings = ["Subsystem", "Scheme", "Part", "Units", "Fails", *resources]
    console.print(display.table(headings, rows, text_columns=3))
    if len(result.design) > _MOST_ROWS:
        console.print(f"and {len(result.design) - _MOST_ROWS:,} more rows; --json gives them all.")


def _print_cut_sets(console: Console, cut_sets: list[dict[str, Any]]) -> None:
    rows = [
        [
            join_words(cut["subsystems"]),
            format_probability(cut["failure_probability"]),
            f"{cut['risk_share']:.1%}",
        ]
        for cut in cut_sets[:_MOST_CUT_SETS]
    ]
    if rows:
        console.print()
        console.print(
            display.table(
                ["Likeliest cut sets", "All fail", "Share of the risk"], rows, text_columns=1
            )
        )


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
