"""`ninefold apportion`: a target, split into requirements for subsystems and units."""

from __future__ import annotations

import os
from argparse import Namespace
from pathlib import Path
from typing import Any

from config.terminal import display
from config.terminal.design_analyses import analysed, caveats, parser_for, without_an_answer
from config.terminal.files import load_from_arguments, write_file
from solvers import Problem, ProblemError
from solvers.base.decimals import EXACT
from solvers.evaluation.requirements import target_of
from solvers.exports.supplier_table import SUPPLIER_FORMATS, export_apportionment, supplier_table
from solvers.vocabulary import APPORTIONMENTS, MEASURES, format_probability


def main(argv: list[str]) -> int:
    parser = parser_for(
        "apportion",
        "Solve, then split the target among the design's subsystems and units. Without "
        "--minimize, --target leaves a goal that maximises as it is.",
    )
    parser.add_argument(
        "--by", choices=["design", "equal", "arinc"], default="design", help="how to share (design)"
    )
    parser.add_argument("--out", metavar="FILE", help="write the table as .csv or .xlsx")
    arguments = parser.parse_args(argv)
    if arguments.out and _extension(arguments.out) not in SUPPLIER_FORMATS:
        parser.error(f"--out must end in {', '.join(f'.{kind}' for kind in SUPPLIER_FORMATS)}")
    if arguments.out and os.path.realpath(arguments.out) == os.path.realpath(arguments.file):
        parser.error("--out would overwrite FILE")
    return display.run_command(lambda: _split(arguments))


def _extension(path: str) -> str:
    return Path(path).suffix.lower().removeprefix(".")


def _split(arguments: Namespace) -> int:
    target = arguments.target
    if target is not None and not 0 < target < 1:
        raise ProblemError(
            f"--target must be above 0 and under 1, as 0.999 or 99.9%, not {target}."
        )
    problem = _problem(arguments)
    if target is None and not target_of(vars(problem.goal)):
        raise ProblemError("The problem has no target to split; give --target R.")
    params = {"by": arguments.by}
    if target is not None:
        params["target_failure_probability"] = float(EXACT.subtract(1, target))
    found = analysed("apportion", problem, params, arguments)
    if arguments.json:
        display.print_json(found)
    if not found["subsystems"]:
        return without_an_answer(found)
    if arguments.out:
        write_file(
            export_apportionment(problem.name, found, _extension(arguments.out)), arguments.out
        )
    if not arguments.json:
        _print(problem.name, found)
    return 0


def _problem(arguments: Namespace) -> Problem:
    """With the file's own goal, unless that lacks the target."""
    if arguments.target is not None and not arguments.minimize:
        try:
            return load_from_arguments(Namespace(**vars(arguments) | {"target": None}))
        except ProblemError as error:
            if not any(fault.missing and fault.path == ("goal",) for fault in error.faults):
                raise
    return load_from_arguments(arguments)


def _print(name: str, found: dict[str, Any]) -> None:
    console, words = display.console(), MEASURES[found["measure"]]
    console.print(name, style="bold")
    console.print()
    headings, *rows = supplier_table(found)
    shown = [
        [*map(_text, row), "yes" if entry["met"] else "no"]
        for row, entry in zip(rows, found["subsystems"], strict=True)
    ]
    console.print(display.table([*headings, "Met today"], shown, text_columns=3))
    console.print()
    target = words.figure(found["target_failure_probability"])
    console.print(f"Target {words.works.lower()} {target}. {APPORTIONMENTS[found['by']][1]}")
    for note in [*found["notes"], *caveats(found)]:
        console.print(note)


def _text(cell: str | float | None) -> str:
    if isinstance(cell, float):
        return format_probability(cell) if cell < 1 else display.rounded(cell, 6)
    return "" if cell is None else f"{cell:,}" if isinstance(cell, int) else cell
