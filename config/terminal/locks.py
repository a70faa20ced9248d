"""The flags that keep some subsystems as they are."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import Any

from solvers import Problem, ProblemError
from solvers.base.errors import printable, suggestion
from solvers.formats.json_text import parse_json
from solvers.formats.loading import read_file


def add_lock_arguments(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("keep some subsystems as they are")
    group.add_argument(
        "--lock",
        metavar="SUBSYSTEM[=UNITS]",
        action="append",
        default=[],
        help="keep it as --as-in has it, or at so many units of its only part; may be repeated",
    )
    group.add_argument("--as-in", metavar="RESULT", help="an earlier result, as --json printed it")


def locks_from_arguments(arguments: Namespace, problem: Problem) -> list[Any]:
    """Raises `ProblemError`."""
    if arguments.as_in and not arguments.lock:
        raise ProblemError("--as-in needs a --lock for each subsystem to keep.")
    earlier = _rows_in(arguments.as_in) if arguments.as_in else []
    names = [subsystem.name for subsystem in problem.subsystems]
    locks = []
    for text in dict.fromkeys(arguments.lock):
        name, _, units = text.rpartition("=")
        if text not in names and name and units.strip().isdecimal() and len(units) < 20:
            locks.append({"subsystem": name.strip(), "units": int(units)})
        elif rows := [row for row in earlier if row.get("subsystem") == text]:
            locks += rows
        else:
            raise ProblemError(f"--lock: {_why_not(text, names, arguments.as_in)}")
    return locks


def _why_not(name: str, names: list[str], path: str | None) -> str:
    shown = printable(name)
    if name not in names:
        return f'there is no subsystem "{shown}"{suggestion(name, names)}'
    if path:
        return f'{printable(path, 200)} has no row for "{shown}"'
    return f'say how "{shown}" is built, with "{shown}=UNITS" or with --as-in RESULT'


def _rows_in(path: str) -> list[dict[str, Any]]:
    data = read_file(path)
    # PowerShell writes redirected output as UTF-16.
    encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    result = parse_json(data.decode(encoding, "replace"))
    rows = result.get("design") if isinstance(result, dict) else result
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        raise ProblemError(f"--as-in: {printable(path, 200)} is not a result with a design.")
    return rows
