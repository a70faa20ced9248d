"""Systems and results as files, for the pages and the API alike."""

import re

from django.http import Http404, HttpResponse
from django.utils.http import content_disposition_header

from projects.models import Run, System
from projects.services.common.capped import capped
from projects.services.common.errors import Conflict, TooMuchWork
from projects.services.documents.drafts import Document, items_of
from solvers import exports, load_problem
from solvers.exports.supplier_table import SUPPLIER_FORMATS, export_apportionment
from solvers.validation.search_size import stated_options

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
    "lp": "text/plain; charset=utf-8",
    "xml": "application/xml",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
RUN_FORMATS = (*exports.RESULT_FORMATS, "lp")
TEMPLATE_FORMATS = ("xlsx", "csv")
LONGEST_FILENAME = 80
MOST_LP_OPTIONS = 200_000
MOST_LIGHT_ROWS = 1000
LOCALLY = "You can download the system as JSON, and run `ninefold export FILE out.{}` on that."
AS_CSV = "Download the result as CSV or JSON."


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
    content = _export_system(revision.document, extension)
    return attachment(content, f"{system.name[:60]} r{revision.number}", extension)


def run_file(run: Run, extension: str) -> HttpResponse:
    """The result, or as "lp" the model that the run solved. Raises Conflict or ProblemError."""
    if extension not in RUN_FORMATS:
        raise Http404
    name = f"{run.system.name[:60]} {run.label.lower()}"
    if extension == "lp":
        if run.locks:
            raise Conflict("An LP file cannot hold locks. Download that of a run without any.")
        return attachment(_export_system(run.problem_document, "lp"), name, "lp")
    if (result := run.result) is None:
        raise Conflict("This run has no result to download.")
    is_for_suppliers = run.kind == "apportion" and extension in SUPPLIER_FORMATS
    if run.kind not in Run.DESIGN_KINDS and extension != "json" and not is_for_suppliers:
        raise Conflict("This run is an analysis, with no design of its own. Download it as JSON.")
    facts = [
        ("Project", run.system.project.name),
        ("Revision", run.revision.number),
        ("Run", str(run)),
        ("Finished", f"{run.finished_at:%Y-%m-%d %H:%M} UTC"),
    ]
    if not run.revision.is_current_for(run.system):
        facts.append(("Out of date", "The system has changed since this run."))
    heavy = _is_large_workbook(run.problem_document, extension)
    if is_for_suppliers:
        table = run.system.name, result, extension, facts
        content = capped(export_apportionment, *table, heavy=heavy, otherwise=AS_CSV)
        return attachment(content, f"{run.system.name[:60]} targets {run.pk}", extension)
    arguments = run.problem_document, result, extension, facts
    content = capped(exports.export_result, *arguments, heavy=heavy, otherwise=AS_CSV)
    return attachment(content, name, extension)


def _export_system(document: Document, extension: str) -> bytes:
    if extension == "lp" and (count := stated_options(load_problem(document))) > MOST_LP_OPTIONS:
        raise TooMuchWork(
            f"This model has {count:,} options, and the portal writes LP files of up to "
            f"{MOST_LP_OPTIONS:,}. Lower the most units. {LOCALLY.format('lp')}"
        )
    # Even a small model is solved before it is written, to scale it.
    heavy = extension == "lp" or _is_large_workbook(document, extension)
    otherwise = LOCALLY.format(extension)
    return capped(exports.export_system, document, extension, heavy=heavy, otherwise=otherwise)


def _is_large_workbook(document: Document, extension: str) -> bool:
    subsystems = items_of(document, "subsystems")
    rows = sum(len(items_of(subsystem, "parts")) or 1 for subsystem in subsystems)
    return extension == "xlsx" and rows > MOST_LIGHT_ROWS


def template_file(extension: str) -> HttpResponse:
    # Imported here, so that no process pays for openpyxl at its start.
    from solvers.exports.template import template_csv, template_workbook

    if extension not in TEMPLATE_FORMATS:
        raise Http404
    content = template_workbook() if extension == "xlsx" else template_csv()
    return attachment(content, "ninefold template", extension)
