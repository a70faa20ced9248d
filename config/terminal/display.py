"""What the commands that run the engine share: errors, progress, tables and JSON."""

from __future__ import annotations

import argparse
import json
import math
import os
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from typing import Any, TypeVar

from rich.console import Console
from rich.progress import Progress as Spinner
from rich.progress import SpinnerColumn, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from solvers import ProblemError, Progress
from solvers.base.errors import printable
from solvers.vocabulary import MEASURES, format_amount, format_probability, resource_label

BAD_INPUT, INFEASIBLE, UNKNOWN = 2, 3, 4
_QUIET_SECONDS = 0.7
Report = Callable[[Progress], None]
T = TypeVar("T")


def seconds(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise argparse.ArgumentTypeError(f'"{printable(text)}" is not a number of seconds')
    return value


def run_command(command: Callable[[], int]) -> int:
    """The exit code. Whatever goes wrong, the user gets a sentence and no traceback."""
    try:
        code = command()
        sys.stdout.flush()
        return code
    except ProblemError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    except MemoryError:
        print("There is not enough memory for this problem.", file=sys.stderr)
        return UNKNOWN
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        print("Interrupted. With --time-limit you get the best design so far.", file=sys.stderr)
        # A thread inside HiGHS cannot be stopped, and would hold up a normal exit.
        os._exit(130)
    except Exception as error:
        print(f"A fault in Ninefold, not in your file: {error!r}", file=sys.stderr)
        return 1


def with_progress(
    work: Callable[[Report], T], minimized: str | None, measure: str = "reliability"
) -> T:
    """Run the work in a thread, so that Ctrl-C and the display stay alive while HiGHS runs."""
    latest = [Progress("Starting", None, None, 0.0)]
    future: Future[T] = Future()
    done = threading.Event()

    def run() -> None:
        try:
            future.set_result(work(lambda progress: latest.__setitem__(0, progress)))
        except Exception as error:
            future.set_exception(error)
        finally:
            done.set()

    threading.Thread(target=run, daemon=True).start()
    if not done.wait(_QUIET_SECONDS):
        with _status_line() as show:
            while not done.is_set():
                show(_describe(latest[0], minimized, measure))
                done.wait(0.1)
    return future.result()


@contextmanager
def _status_line() -> Iterator[Callable[[str], object]]:
    console = Console(stderr=True)
    if not console.is_terminal:
        yield lambda text: None
        return
    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Spinner(*columns, console=console, transient=True, redirect_stdout=False) as spinner:
        task = spinner.add_task("", total=None)
        yield lambda text: spinner.update(task, description=text)


def _describe(progress: Progress, minimized: str | None, measure: str = "reliability") -> str:
    words = [progress.phase]
    if progress.best is not None and minimized:
        words.append(f"best {resource_label(minimized)} {format_amount(progress.best)}")
    elif progress.best is not None:
        fails = MEASURES[measure].fails_in_text
        words.append(f"best {fails} {format_probability(progress.best)}")
    if progress.gap is not None:
        words.append(f"gap {100 * progress.gap:.2g}%")
    return ", ".join(words)


def print_json(document: dict[str, Any]) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))


def console() -> Console:
    """Users' text is never read as markup. A pipe gets whole lines, however wide."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")
    width = None if sys.stdout.isatty() else 1000
    return Console(markup=False, emoji=False, highlight=False, width=width)


def rounded(amount: float, digits: int = 8) -> str:
    return format_amount(float(f"{amount:.{digits}g}"))


def table(headings: Sequence[str], rows: Sequence[Sequence[str]], text_columns: int) -> Table:
    """The first columns hold text, and the rest figures."""
    made = Table(box=None, pad_edge=False, header_style="bold")
    for at, heading in enumerate(headings):
        made.add_column(
            Text(heading), justify="left" if at < text_columns else "right", overflow="fold"
        )
    for row in rows:
        made.add_row(*map(Text, row))
    return made
