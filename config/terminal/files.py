"""The arguments that name a problem file and set or override its values."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from dataclasses import replace

from solvers import Fault, Problem, ProblemError
from solvers.base.errors import printable
from solvers.formats.importing import Reading, read_problem
from solvers.formats.loading import read_file
from solvers.formats.numbers import parse_decimal, parse_typed
from solvers.formats.questions import SIMPLE_ANSWERS, Answers
from solvers.formats.settings import Settings, parse_limit, split_pair


def add_file_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a problem as JSON, CSV, TSV or XLSX")
    values = parser.add_argument_group("set or override")
    values.add_argument(
        "--limit",
        metavar="NAME=VALUE",
        type=_flag_type(parse_limit),
        action="append",
        default=[],
        help="an upper limit on a resource; may be repeated",
    )
    values.add_argument(
        "--target",
        metavar="R",
        type=_flag_type(parse_decimal),
        help="the reliability to reach, as 0.999 or 99.9%%",
    )
    values.add_argument(
        "--minimize", metavar="NAME", help="the resource to minimise under the target (cost)"
    )
    values.add_argument(
        "--mission-hours", metavar="H", type=_flag_type(parse_typed), help="the mission's length"
    )
    answers = parser.add_argument_group("what a spreadsheet leaves open")
    answers.add_argument(
        "--column",
        metavar="HEADING=MEANING",
        type=_flag_type(split_pair),
        action="append",
        default=[],
        help='what a column holds, as in "Rate=FIT", Qty=repeat, F=uses:area or Notes=ignore',
    )
    answers.add_argument("--sheet", metavar="NAME", help="the sheet that holds the parts list")
    answers.add_argument("--encoding", metavar="NAME", help="a code page, such as cp1251")
    answers.add_argument("--decimal", choices=["point", "comma"], help="the mark in 1,234 or 1.234")
    answers.add_argument("--blanks", choices=["zero"], help="what a blank under a resource means")
    answers.add_argument("--rows", choices=["series"], help="each row is a subsystem of its own")
    answers.add_argument(
        "--prefer", metavar="COLUMN", help="the column that counts where a row has two ways to fail"
    )


def load_from_arguments(arguments: Namespace) -> Problem:
    """Raises `ProblemError`. Notes on what was not read go to standard error."""
    settings = Settings(
        mission_hours=arguments.mission_hours,
        limits=dict(arguments.limit),
        minimize=arguments.minimize,
        target=arguments.target,
    )
    given = {key: getattr(arguments, key) or "" for key in SIMPLE_ANSWERS}
    answers = Answers(**given, columns=dict(arguments.column))
    reading = read_problem(read_file(arguments.file), arguments.file, answers, settings)
    for note in reading.findings.notes:
        print(f"Note: {note}", file=sys.stderr)
    try:
        return reading.checked()
    except ProblemError as error:
        raise ProblemError([_with_hint(fault, reading) for fault in error.faults]) from None


def _with_hint(fault: Fault, reading: Reading) -> Fault:
    """The flag that supplies what is missing."""
    hint = ""
    if fault.missing and fault.path == ("mission_hours",):
        hint = "give --mission-hours H"
    elif fault.missing and fault.path == ("goal",):
        hint = "give --target R"
    elif fault.missing and fault.path[:1] == ("limits",) and reading.parts_list:
        hint = f'to map a column, give --column "HEADING=uses:{printable(fault.path[1])}"'
    return replace(fault, message=f"{fault.message} ({hint})") if hint else fault


def _flag_type(parse: Callable[[str], object]) -> Callable[[str], object]:
    """argparse would hide a `ValueError`'s message."""

    def convert(text: str) -> object:
        try:
            return parse(text)
        except ValueError as error:
            raise ArgumentTypeError(str(error)) from None

    return convert
