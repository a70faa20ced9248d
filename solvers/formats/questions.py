"""What a file leaves open, and the answers that its author can give."""

from __future__ import annotations

import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field

from solvers.base.errors import Fault, printable

SIMPLE_ANSWERS = ("sheet", "encoding", "decimal", "blanks", "rows", "prefer")


@dataclass(frozen=True)
class Answers:
    """Each is empty until it is given. `columns` maps a heading or a letter to a meaning."""

    sheet: str = ""
    encoding: str = ""
    decimal: str = ""
    blanks: str = ""
    rows: str = ""
    prefer: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Question:
    """`key` names a field of `Answers`; under "columns", `column` is the letter asked about."""

    key: str
    text: str
    options: Mapping[str, str]
    column: str = ""

    @property
    def field(self) -> str:
        """The flag, or the field of a request, that takes the answer."""
        return "column" if self.column else self.key

    @property
    def replies(self) -> dict[str, str]:
        """The options as that flag or field takes them."""
        prefix = f"{self.column}=" if self.column else ""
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
