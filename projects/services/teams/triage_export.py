"""The project page's table as a file."""

import math
from typing import Any

from django.http import Http404, HttpResponse

from projects.models import Project
from projects.services.decisions.downloads import attachment
from solvers.exports.csv_text import write_csv

from .triage import TROUBLES, Standing

FORMATS = ("xlsx", "csv")
HEADINGS = (
    *("System", "Revision", "Status", "Trouble", "Measure", "Mission time (h)", "Achieved"),
    *("Failure probability", "Allowed failure probability", "Margin", "Assignee", "Due date"),
)


def table_file(project: Project, rows: list[Standing], extension: str) -> HttpResponse:
    if extension not in FORMATS:
        raise Http404
    # Imported here, so that no process pays for openpyxl at its start.
    from solvers.exports.xlsx import Book, Probability, Reliability

    spends = [{spend.label: spend for spend in row.spends} for row in rows]
    labels = list(dict.fromkeys(label for named in spends for label in named))
    table: list[list[Any]] = [
        [*HEADINGS, *(f"{word}: {label}" for label in labels for word in ("Spend", "Limit"))]
    ]
    for row, named in zip(rows, spends, strict=True):
        system, failure, margin = row.system, row.failure_probability, row.target_margin
        works = row.run.reliability if row.run and failure is not None else None
        achieved: Any = works and Reliability(works)
        if row.measure == "pfd":
            achieved = failure and Probability(failure)
        table.append(
            [
                *(system.name, system.current.number, system.get_status_display()),
                ", ".join(TROUBLES[name].label for name in row.troubles),
                *(row.figure, row.mission_hours, achieved),
                *(each and Probability(each) for each in (failure, row.allowed_failure)),
                "Never fails" if margin == math.inf else margin,
                *(system.assignee and str(system.assignee), system.due_date),
                *(getattr(named.get(n), key, None) for n in labels for key in ("used", "limit")),
            ]
        )
    name = f"{project.name[:60]} systems"
    if extension == "csv":
        return attachment(write_csv(table), name, extension)
    book = Book()
    book.add_table("Systems", table)
    return attachment(book.to_bytes(), name, extension)
