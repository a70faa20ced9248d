"""The arguments that name a problem file and set or override its values, and writing a file."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from solvers import Fault, Problem, ProblemError
from solvers.base.errors import printable
from solvers.documents.goals import measure_key
from solvers.formats.goal_flags import GOAL_FLAGS, goal_settings
from solvers.formats.importing import Reading, read_problem
from solvers.formats.loading import read_file
from solvers.formats.numbers import parse_decimal, parse_typed
from solvers.formats.questions import PAIRED_ANSWERS, SIMPLE_ANSWERS, Answers, Question
from solvers.formats.settings import Settings, parse_limit, split_pair

STANDARD_OUTPUT = "-"
_PAIRS = {
    "column": (
        "HEADING=MEANING",
        'what a column holds, as in "Rate=FIT", Qty=repeat, F=uses:area or Notes=ignore',
    ),
    "row": ("ROW=MEANING", 'what a row is, as in 7=ignore, 5-9=part or "1=Limit: cost"'),
    "cell": ("CELL=TEXT", "read this in place of a cell, as in C5=42000"),
    "word": ("WORD=MEANING", 'what a word means, as in "N+1=Cold standby" or TBD=ignore'),
}
_TARGET_FLAGS = {
    "availability": "--availability A or --downtime-minutes M",
    "pfd": "--sil N or --pfd P",
}


def add_file_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a problem as JSON, CSV or a workbook")
    values = parser.add_argument_group("set or override")
    values.add_argument(
        "--limit",
        metavar="NAME=VALUE",
        type=_flag_type(parse_limit),
        action="append",
        default=[],
        help="an upper limit on a resource, as in cost=60000 or weight=660lb; may be repeated",
    )
    values.add_argument(
        "--target",
        metavar="R",
        type=_flag_type(parse_decimal),
        help="the reliability to reach, as 0.999 or 99.9%%; under another measure, P(works)",
    )
    values.add_argument(
        "--minimize",
        metavar="NAME",
        help="the resource to minimise under the target (cost), or life_cycle_cost",
    )
    values.add_argument(
        "--mission-hours", metavar="H", type=_flag_type(parse_typed), help="the mission's length"
    )
    goals = parser.add_argument_group("repaired systems and safety functions")
    for name, flag in GOAL_FLAGS.items():
        goals.add_argument(
            f"--{name.replace('_', '-')}",
            metavar=flag.metavar,
            type=_flag_type(flag.parse),
            help=flag.help.replace("%", "%%"),
        )
    answers = parser.add_argument_group("what a spreadsheet leaves open")
    for name, (metavar, help_text) in _PAIRS.items():
        answers.add_argument(
            f"--{name}",
            metavar=metavar,
            type=_flag_type(split_pair),
            action="append",
            default=[],
            help=help_text,
        )
    answers.add_argument("--sheet", metavar="NAME", help="the sheet that holds the parts list")
    answers.add_argument("--encoding", metavar="NAME", help="a code page, such as cp1251")
    answers.add_argument("--decimal", choices=["point", "comma"], help="the mark in 1,234 or 1.234")
    answers.add_argument("--blanks", choices=["zero"], help="what a blank under a resource means")
    answers.add_argument(
        "--rows",
        choices=["series", "assemblies", "alternatives"],
        help="each row is a subsystem, a component of an assembly, or a candidate part",
    )
    answers.add_argument(
        "--parents",
        choices=["components", "own", "stated"],
        help="an assembly's figure that is not its components' sum is dropped, added or used",
    )
    answers.add_argument(
        "--tables", metavar="all|ROW", help="of several tables, all or the one headed in that row"
    )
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
        **goal_settings(vars(arguments)),
    )
    given: dict[str, Any] = {key: getattr(arguments, key) or "" for key in SIMPLE_ANSWERS}
    paired: dict[str, Any] = {k: dict(getattr(arguments, f)) for f, k in PAIRED_ANSWERS.items()}
    answers = Answers(**given, **paired)
    reading = read_problem(read_file(arguments.file), arguments.file, answers, settings)
    for note in reading.findings.notes:
        print(f"Note: {note}", file=sys.stderr)
    try:
        return reading.checked()
    except ProblemError as error:
        faults = [_with_hint(fault, reading) for fault in error.faults]
        raise ProblemError([*faults, *_about_words(reading)]) from None


def _about_words(reading: Reading) -> list[Fault]:
    """How to mend cells without changing the file."""
    hints = []
    for word in list(reading.findings.words.values())[:10]:
        options = word.options or {"VALUE": "What it stands for"}
        options = options | {"ignore": "Leave out the rows that have it"}
        text = f'"{printable(word.text)}" in {word.column.title} can be given a meaning.'
        subject = f"{word.column.letter}:{word.text}"
        hints.append(Question("word", text, options, subject=subject).as_fault())
    return hints


def _with_hint(fault: Fault, reading: Reading) -> Fault:
    """The flag that supplies what is missing."""
    hint = ""
    if fault.missing and fault.path == ("mission_hours",):
        hint = "give --mission-hours H"
        columns = reading.parts_list.columns if reading.parts_list else []
        if any(column.unread and column.unread.key == "mttr" for column in columns):
            hint += ", or --measure availability"
    elif fault.missing and fault.path == ("goal",):
        hint = f"give {_TARGET_FLAGS.get(measure_key(reading.document), '--target R')}"
    elif (fault.missing and fault.path == ("life_cycle", "years")) or (
        fault.path == ("goal", "minimize") and 'needs a "life_cycle"' in fault.message
    ):
        hint = "give --years Y"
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


def write_file(content: bytes, out: str) -> None:
    try:
        if out == STANDARD_OUTPUT:
            sys.stdout.buffer.write(content)
        else:
            Path(out).write_bytes(content)
    except OSError as error:
        raise ProblemError(f"Cannot write {printable(out, 200)}: {error.strerror}.") from None
