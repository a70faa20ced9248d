"""What the commands share that solve a problem and then analyse its design."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from typing import Any

from config.terminal import display
from config.terminal.files import add_file_arguments
from config.terminal.locks import add_lock_arguments, locks_from_arguments
from solvers import Problem
from solvers.analysis import analyse
from solvers.vocabulary import STATUSES


def parser_for(kind: str, description: str) -> ArgumentParser:
    parser = ArgumentParser(
        prog=f"ninefold {kind}",
        description=description,
        epilog="Exit code: 0 with an answer, 2 for bad input, 3 infeasible, 4 no answer in time.",
    )
    add_file_arguments(parser)
    add_lock_arguments(parser)
    parser.add_argument(
        "--time-limit", type=display.seconds, metavar="S", help="stop after S seconds"
    )
    parser.add_argument("--json", action="store_true", help="print the whole answer")
    return parser


def analysed(
    kind: str, problem: Problem, params: dict[str, Any], arguments: Namespace
) -> dict[str, Any]:
    locks = locks_from_arguments(arguments, problem)
    return display.with_progress(
        lambda report: analyse(kind, problem, params, arguments.time_limit, report, locks=locks),
        None,
        problem.measure_key,
    )


def without_an_answer(found: dict[str, Any]) -> int:
    """Says why, and gives the exit code."""
    if found["design_status"] == "infeasible":
        print(f"{STATUSES['infeasible'][1]} `ninefold solve` says why.", file=sys.stderr)
        return display.INFEASIBLE
    print("The time ran out before there was an answer.", file=sys.stderr)
    return display.UNKNOWN


def caveats(found: dict[str, Any]) -> list[str]:
    if found["design_status"] == "feasible":
        return ["The time ran out, so the design is not proved optimal."]
    return [] if found["finished"] else ["The time ran out, so this is not complete."]
