"""`ninefold export`: a problem, its model or its result as a file."""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace
from pathlib import Path

import solvers
from config.terminal import display
from config.terminal.files import (
    STANDARD_OUTPUT,
    add_file_arguments,
    load_from_arguments,
    write_file,
)
from solvers.exports import RESULT_FORMATS, SYSTEM_FORMATS, export_result, export_system

EXIT_CODES = {"infeasible": display.INFEASIBLE, "unknown": display.UNKNOWN}


def main(argv: list[str]) -> int:
    parser = _parser()
    arguments = parser.parse_args(argv)
    suffix = Path(arguments.out).suffix.lower().removeprefix(".")
    extension = "json" if arguments.out == STANDARD_OUTPUT else suffix
    formats = RESULT_FORMATS if arguments.result else SYSTEM_FORMATS
    if extension not in formats:
        parser.error(f"OUT must end in {', '.join(f'.{kind}' for kind in formats)}")
    if os.path.realpath(arguments.out) == os.path.realpath(arguments.file):
        parser.error("OUT would overwrite FILE")
    return display.run_command(lambda: _export(arguments, extension))


def _parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="ninefold export",
        description="Write a problem as JSON or XLSX, its zero-one model as LP, or its result.",
    )
    add_file_arguments(parser)
    parser.add_argument("out", metavar="OUT", help="a .json, .xlsx or .lp file; - prints JSON")
    solving = parser.add_argument_group("the result in place of the problem")
    solving.add_argument(
        "--result",
        action="store_true",
        help="solve, and write a .csv, .xlsx or .json file, or a fault tree as .xml",
    )
    solving.add_argument("--method", choices=list(solvers.METHODS), default="auto")
    solving.add_argument("--time-limit", metavar="S", type=display.seconds)
    return parser


def _export(arguments: Namespace, extension: str) -> int:
    problem = load_from_arguments(arguments)
    if not arguments.result:
        write_file(export_system(problem.to_dict(), extension), arguments.out)
        return 0
    result = display.with_progress(
        lambda report: solvers.solve(
            problem, arguments.method, arguments.time_limit, progress=report
        ),
        problem.goal.minimize,
        problem.measure_key,
    )
    write_file(export_result(problem.to_dict(), result.to_dict(), extension), arguments.out)
    return EXIT_CODES.get(result.status, 0)
