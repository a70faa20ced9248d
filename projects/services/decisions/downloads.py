"""Systems and results as files, for the pages and the API alike."""

import re

from django.http import Http404, HttpResponse
from django.utils.http import content_disposition_header

from projects.models import Run, System
from projects.services.common.errors import Conflict
from solvers import exports

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
    "lp": "text/plain; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
RUN_FORMATS = (*exports.RESULT_FORMATS, "lp")
TEMPLATE_FORMATS = ("xlsx", "csv")
LONGEST_FILENAME = 80


def attachment(content: bytes, name: str, extension: str) -> HttpResponse:
    """`name` may be any text of a user's."""
    stem = re.sub(r"\W+", "-", name).strip("-")[:LONGEST_FILENAME] or "ninefold"
    response = HttpResponse(content, content_type=CONTENT_TYPES[extension])
    response["Content-Disposition"] = content_disposition_header(True, f"{stem}.{extension}") or ""
    response["Cache-Control"] = "no-store"
    return response


def system_file(system: System, extension: str, number: int | None = None) -> HttpResponse:
    """The current revision, or the one with that number. Raises ProblemError."""
    revision = system.current if number is None else system.revisions.filter(number=number).first()
    if revision is None or extension not in exports.SYSTEM_FORMATS:
        raise Http404
    content = exports.export_system(revision.document, extension)
    return attachment(content, f"{system.name[:60]} r{revision.number}", extension)


def run_file(run: Run, extension: str) -> HttpResponse:
    """The result, or as "lp" the model that the run solved. Raises Conflict or ProblemError."""
    if extension not in RUN_FORMATS:
        raise Http404
    name = f"{run.system.name[:60]} run {run.pk}"
    if extension == "lp":
        if run.locks:
            raise Conflict("An LP file cannot hold locks. Download that of a run without any.")
        return attachment(exports.export_system(run.problem_document, "lp"), name, "lp")
    if (result := run.result) is None:
        raise Conflict("This run has no result to download.")
    if run.kind not in Run.DESIGN_KINDS and extension != "json":
        raise Conflict("This run is an analysis, with no design of its own. Download it as JSON.")
    facts = [
        ("Project", run.system.project.name),
        ("Revision", run.revision.number),
        ("Run", str(run)),
        ("Finished", f"{run.finished_at:%Y-%m-%d %H:%M} UTC"),
    ]
    if not run.revision.is_current_for(run.system):
        facts.append(("Out of date", "The system has changed since this run."))
    content = exports.export_result(run.problem_document, result, extension, facts)
    return attachment(content, name, extension)


def template_file(extension: str) -> HttpResponse:
    # Imported here, so that no process pays for openpyxl at its start.
    from solvers.exports.template import template_csv, template_workbook

    if extension not in TEMPLATE_FORMATS:
        raise Http404
    content = template_workbook() if extension == "xlsx" else template_csv()
    return attachment(content, "ninefold template", extension)
