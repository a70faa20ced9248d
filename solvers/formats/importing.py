"""One way in for every kind of file: JSON, text and workbooks, told apart by their content."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from solvers.base import size_limits
from solvers.base.errors import ProblemError
from solvers.documents.problem import Problem
from solvers.formats.decoding import decode_text, unicode_encoding
from solvers.formats.json_text import parse_json, refuse_oversized
from solvers.formats.questions import Answers, Unanswered
from solvers.formats.settings import Settings
from solvers.formats.sheets.findings import Findings
from solvers.formats.sheets.grid import Sheet, tidy
from solvers.validation import validate

if TYPE_CHECKING:
    from solvers.formats.sheets.reading import PartsList

_OTHER_FILES = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a compressed archive",
}
_JSON_START = re.compile(r'\s*(\{|\[\s*[\[\]{"]|(//|/\*)[^\n]*\s*\{)')
_FENCED = re.compile(r"\s*```\w*(?=[\r\n])")


@dataclass
class Reading:
    """What a file was understood to say. `problem` is set when nothing stands in the way."""

    findings: Findings = field(default_factory=Findings)
    document: Any = None
    problem: Problem | None = None
    parts_list: PartsList | None = None
    inferred_encoding: bool = False

    def checked(self) -> Problem:
        """The problem, or a `ProblemError` that holds every fault and open question."""
        if self.problem is None:
            questions = [question.as_fault() for question in self.findings.questions]
            raise ProblemError([*self.findings.faults, *questions])
        return self.problem


def read_problem(
    data: bytes,
    filename: str = "",
    answers: Answers | None = None,
    settings: Settings | None = None,
    defaults: Mapping[str, Any] | None = None,
) -> Reading:
    """Read a file's bytes, and say how they were understood. Never raises for a bad file.

    Args:
        data: The file. Its content tells its kind.
        filename: Names the system, unless the file does.
        answers: To the questions that an earlier reading asked.
        settings: A goal, limits or a mission time, which override the file's.
        defaults: Keys of a problem that fill in what a parts list does not say.

    Returns:
        The reading. Its `findings` hold faults, questions and notes; `checked()` gives the problem.

    Example:
        >>> reading = read_problem(b"Subsystem,Part,Reliability,Cost\\nFan,F-1,0.9,10", "Rack.csv")
        >>> reading.checked().name, reading.findings.questions
        ('Rack', [])
    """
    reading = Reading()
    findings = reading.findings
    answers, settings = answers or Answers(), settings or Settings()
    try:
        content = _content(data, filename, answers, reading)
        if isinstance(content, str):
            reading.document = settings.applied_to(parse_json(content))
        else:
            from solvers.formats.sheets.reading import read_parts_list

            name = tidy(PurePath(filename).stem)[: size_limits.MAX_NAME_LENGTH]
            head = defaults or ({"name": name} if name else {})
            reading.parts_list = read_parts_list(content, answers, settings, head, findings)
            reading.document = reading.parts_list.document
        if not findings.faults and not findings.questions:
            parts_list = reading.parts_list
            reading.problem = parts_list.problem if parts_list else validate(reading.document)
    except ProblemError as error:
        findings.faults += error.faults
    except Unanswered as stop:
        findings.ask(stop.question)
    return reading


def _content(data: bytes, filename: str, answers: Answers, reading: Reading) -> str | list[Sheet]:
    """JSON text, or sheets. The readers of sheets are imported late, so that JSON starts fast."""
    refuse_oversized(len(data))
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        from solvers.formats.sheets.workbook import read_workbook

        return read_workbook(data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        from solvers.formats.sheets.xls import read_xls

        return read_xls(data)
    _refuse_other_files(data)
    text, note = decode_text(data, answers.encoding)
    if note:
        reading.findings.notes.append(note)
        reading.inferred_encoding = True
    if fence := _FENCED.match(text):
        text = text[fence.end() :].rstrip().removesuffix("```")
    if not text.strip():
        raise ProblemError("The file is empty.")
    if filename.lower().endswith(".json") or _JSON_START.match(text[:10_000]):
        return text
    from solvers.formats.sheets.delimited import read_delimited

    return [read_delimited(text)]


def _refuse_other_files(data: bytes) -> None:
    kind = next((kind for start, kind in _OTHER_FILES.items() if data.startswith(start)), "")
    if (
        not kind
        and not unicode_encoding(data)
        and len(re.findall(rb"[\x01-\x08]", data[:1000])) > 5
    ):
        kind = "not text"
    if kind:
        raise ProblemError(f"This file is {kind}. Save the parts list as plain XLSX or as CSV.")
