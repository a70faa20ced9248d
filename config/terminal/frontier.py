"""`ninefold frontier`: the efficient designs against one resource."""

from __future__ import annotations

import argparse
from typing import Any

from config.terminal import display
from config.terminal.figures import measure_figures, total_text
from config.terminal.files import add_file_arguments, load_from_arguments
from config.terminal.locks import add_lock_arguments, locks_from_arguments
from solvers.analysis import analyse
from solvers.evaluation.requirements import meets_target
from solvers.exports.measure_tables import present_values
from solvers.vocabulary import (
    join_words,
    with_unit,
)


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="ninefold frontier",
        description="List the efficient designs within the file's limits, cheapest first.",
        epilog="Exit code: 0 with designs, 2 for bad input, 3 infeasible, 4 no answer in time.",
    )
    add_file_arguments(parser)
    add_lock_arguments(parser)
    parser.add_argument("--resource", metavar="NAME", help="what to trade against (cost)")
    parser.add_argument(
        "--points",
        type=int,
        default=100,
        metavar="N",
        help="the size of the sample, where the curve has over ten times as many points (100)",
    )
    parser.add_argument(
        "--time-limit", type=display.seconds, metavar="S", help="stop after S seconds"
    )
    parser.add_argument("--json", action="store_true", help="print the points with their designs")
    arguments = parser.parse_args(argv)
    return display.run_command(lambda: _trace(arguments))


def _trace(arguments: argparse.Namespace) -> int:
    problem = load_from_arguments(arguments)
    locks = locks_from_arguments(arguments, problem)
    params = {"resource": arguments.resource, "points": arguments.points, "within_limits": True}
    curve = display.with_progress(
        lambda report: analyse(
            "frontier", problem, params, arguments.time_limit, report, locks=locks
        ),
        None,
        problem.measure_key,
    )
    if arguments.json:
        display.print_json(curve)
    else:
        _print_curve(problem.name, curve, problem.resource_units, problem.measure_key)
    if curve["points"]:
        return 0
    return display.INFEASIBLE if curve["finished"] else display.UNKNOWN


def _figures(point: dict[str, Any], units: dict[str, str], measure: str) -> dict[str, str]:
    works, fails, *others = measure_figures(measure, point).items()
    money = present_values(point, units).items()
    return dict([fails, works, *others, *((label, display.rounded(v)) for label, v in money)])


def _print_curve(name: str, curve: dict[str, Any], units: dict[str, str], measure: str) -> None:
    console, points, target = (
        display.console(),
        curve["points"],
        curve["target_failure_probability"],
    )
    console.print(name, style="bold")
    if points:
        resources = sorted(points[0]["totals"], key=lambda r: r != curve["resource"])
        figures = [_figures(point, units, measure) for point in points]
        headings = [*(with_unit(r, units) for r in resources), *figures[0]]
        rows = [
            [*(total_text(measure, r, point["totals"][r]) for r in resources), *shown.values()]
            for point, shown in zip(points, figures, strict=True)
        ]
        if target is not None:
            headings.append("Target")
            for row, point in zip(rows, points, strict=True):
                row.append("met" if meets_target(point["failure_probability"], target) else "")
        console.print()
        console.print(display.table(headings, rows, text_columns=0))
    console.print()
    console.print(f"{curve['note']} {curve['limits_note']}".strip())
    if "locks" in curve:
        console.print(f"Locked: {join_words(curve['locks'])}.")
