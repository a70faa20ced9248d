"""What a file leaves open, and the answers that its author can give."""

from __future__ import annotations

import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field

from solvers.base.errors import Fault, printable

SIMPLE_ANSWERS = ("sheet", "encoding", "decimal", "blanks", "rows", "prefer", "tables", "parents")
# The flags that take NAME=VALUE and may be repeated, and the field of `Answers` that each fills.
PAIRED_ANSWERS = {"column": "columns", "row": "row_roles", "cell": "cells", "word": "words"}


@dataclass(frozen=True)
class Answers:
    """Each is empty until it is given. `columns` maps a heading or a letter to a meaning.

    `row_roles` maps `5` or `5-9` to "ignore", "total", "part" or a setting's label; `cells` maps
    `C5` to its new text; and `words` maps `N+1`, or `Redundancy:N+1`, to the text that it means.
    """

    sheet: str = ""
    encoding: str = ""
    decimal: str = ""
    blanks: str = ""
    rows: str = ""
    prefer: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)
    tables: str = ""
    parents: str = ""
    row_roles: Mapping[str, str] = field(default_factory=dict)
    cells: Mapping[str, str] = field(default_factory=dict)
    words: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Question:
    """`key` names a field of `Answers`; under "columns", `column` is the letter asked about.

    Under "row", `subject` names the rows. `row` is where on the sheet to look.
    """

    key: str
    text: str
    options: Mapping[str, str]
    column: str = ""
    subject: str = ""
    row: int = 0

    @property
    def field(self) -> str:
        """The flag, or the field of a request, that takes the answer."""
        return "column" if self.column else self.key

    @property
    def replies(self) -> dict[str, str]:
        """The options as that flag or field takes them."""
        prefix = f"{about}=" if (about := self.column or self.subject) else ""
        return {prefix + answer: label for answer, label in self.options.items()}

    def as_fault(self) -> Fault:
        """The question for a terminal, with the flag for each answer."""
        flags = {
            f"--{self.field} {shlex.quote(printable(reply, 250))}": label
            for reply, label in self.replies.items()
        }
        width = max(map(len, flags), default=0)
        lines = [f"    {flag:{width}}  {label}" for flag, label in flags.items()]
        return Fault((self.field,), "", "\n".join([f"{self.text} Answer with:", *lines]))


class Unanswered(Exception):
    """Nothing more can be read until this question is answered."""

    def __init__(self, question: Question) -> None:
        super().__init__(question.text)
        self.question = question
