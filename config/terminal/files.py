"""The arguments that name a problem file and set or override its values."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from decimal import Decimal

from solvers import Problem, load_problem
from solvers.errors import printable
from solvers.formats.numbers import parse_decimal, parse_typed
from solvers.formats.settings import Settings
from solvers.loading import read_document


def add_file_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a problem as JSON, CSV, TSV or XLSX")
    values = parser.add_argument_group("set or override")
    values.add_argument(
        "--limit",
        metavar="NAME=VALUE",
        type=_limit,
        action="append",
        default=[],
        help="an upper limit on a resource; may be repeated",
    )
    values.add_argument(
        "--target", metavar="R", type=_decimal, help="the reliability to reach, as 0.999 or 99.9%%"
    )
    values.add_argument(
        "--minimize", metavar="NAME", help="the resource to minimise under the target (cost)"
    )
    values.add_argument("--mission-hours", metavar="H", type=_number, help="the mission's length")


def load_from_arguments(arguments: Namespace) -> Problem:
    """Raises `ProblemError`."""
    settings = Settings(
        mission_hours=arguments.mission_hours,
        limits=dict(arguments.limit),
        minimize=arguments.minimize,
        target=arguments.target,
    )
    return load_problem(settings.applied_to(read_document(arguments.file)))


def _decimal(text: str) -> Decimal:
    try:
        return parse_decimal(text)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None


def _number(text: str) -> float:
    return parse_typed(str(_decimal(text)))


def _pair(text: str) -> tuple[str, str]:
    name, _, value = text.rpartition("=")
    if not name.strip():
        raise ArgumentTypeError(f'"{printable(text)}" needs a name, then "=", then a value.')
    return name.strip(), value.strip()


def _limit(text: str) -> tuple[str, float]:
    name, value = _pair(text)
    return name, _number(value)
