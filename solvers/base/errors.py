"""What is wrong with an input, and where."""

from __future__ import annotations

import difflib
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

Path = tuple[str | int, ...]

# Comparing is slow. In a longer list of names, only a word's alphabetical neighbours are tried.
_MOST_LETTERS_COMPARED = 2000
_NEIGHBOURS = 5


@dataclass(frozen=True)
class Fault:
    path: Path
    place: str
    message: str
    missing: bool = False

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class ProblemError(ValueError):
    """An input that cannot be solved as it stands. Holds every fault that was found."""

    def __init__(self, faults: Sequence[Fault] | str) -> None:
        self.faults = [Fault((), "", faults)] if isinstance(faults, str) else list(faults)
        super().__init__("\n".join(map(str, self.faults)))


class MethodNotApplicable(ProblemError):
    """The problem is sound, but the chosen method cannot take it."""


def printable(text: object, longest: int = 60) -> str:
    """Users' text made short, and safe for a terminal or a database."""
    whole = str(text)
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in whole[:longest])
    return shown + ("…" if len(whole) > longest else "")


def describe_place(document: object, path: Path) -> str:
    """A path in words, as in `subsystems[3] "Pump" > parts[0] > mtbf_hours`."""
    steps: list[str] = []
    node = document
    for step in path:
        if isinstance(step, int):
            node = node[step] if isinstance(node, list) and step < len(node) else None
            label = (steps.pop() if steps else "") + f"[{step}]"
            name = node.get("name", node.get("subsystem")) if isinstance(node, dict) else None
            named = not steps and isinstance(name, str) and name
            steps.append(f'{label} "{printable(name)}"' if named else label)
        else:
            node = node.get(step) if isinstance(node, dict) else None
            steps.append(printable(step))
    return " > ".join(steps)


def fault_at(document: object, path: Path, message: str, *, missing: bool = False) -> Fault:
    return Fault(path, describe_place(document, path), message, missing)


def subsystem_fault(index: int, name: str, message: str) -> Fault:
    return Fault(("subsystems", index), f'subsystems[{index}] "{printable(name)}"', message)


def suggestion(word: object, known: Iterable[str]) -> str:
    """`; did you mean "x"?` when one of the known words is near, else nothing."""
    by_lower = {name.lower(): name for name in known}
    lower = str(word)[:100].lower()
    compared = sorted(by_lower)
    if sum(map(len, compared)) > _MOST_LETTERS_COMPARED:
        at = bisect_left(compared, lower)
        compared = compared[max(0, at - _NEIGHBOURS) : at + _NEIGHBOURS]
    near = difflib.get_close_matches(lower, compared, n=1, cutoff=0.6)
    near = near or [name for name in by_lower if len(lower) > 2 and name.startswith(lower)]
    return f'; did you mean "{printable(by_lower[near[0]])}"?' if near else ""
