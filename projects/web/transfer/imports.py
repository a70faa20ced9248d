"""Upload or paste; then preview, correct and import."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from projects.access import Rule, SignedInRequest, guard
from projects.models import Project, Role, System, Upload
from projects.services.common.errors import Refused, StaleEdit
from projects.services.documents.diff import diff_documents
from projects.services.systems import imports
from projects.web.shortcuts import posted, whole_number
from solvers import Fault, Problem
from solvers.formats.importing import Reading

from .earlier import earlier_values, memory_of
from .faults import grouped
from .forms import ReadingForm, UploadForm
from .preview import ROWS_SHOWN, file_table, system_table


@guard(Rule(Project, read=Role.EDITOR))
def new_system(request: SignedInRequest, project: Project) -> HttpResponse:
    return _page(request, project, {"project": project})


@guard(Rule(System, read=Role.EDITOR))
def new_revision(request: SignedInRequest, system: System) -> HttpResponse:
    return _page(request, system, {"project": system.project, "system": system})


def _page(
    request: SignedInRequest, target: Project | System, context: dict[str, Any]
) -> HttpResponse:
    if "upload" in request.GET:
        number = whole_number(request.GET["upload"]) or 0
        if upload := imports.uploads_for(target, request.user).filter(pk=number).first():
            return _preview(request, target, upload, context)
        messages.info(request, "That file has been imported, or was not kept. Choose a file.")
        return redirect(request.path)
    form = UploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        upload = imports.keep_upload(**form.cleaned_data, target=target, owner=request.user)
        return redirect(f"{request.path}?upload={upload.pk}")
    return render(request, "transfer/upload.html", context | {"form": form, "target": target})


def _preview(
    request: SignedInRequest, target: Project | System, upload: Upload, context: dict[str, Any]
) -> HttpResponse:
    system = target if isinstance(target, System) else None
    is_fresh = request.method != "POST"
    earlier = earlier_values(upload, system) if is_fresh else {}
    form = ReadingForm(earlier if is_fresh or "forget" in request.POST else request.POST)
    content = bytes(upload.content)
    reading = imports.read(content, upload.filename, form.answers(), form.settings(), system)
    if not is_fresh and (reading.parts_list or "forget" in request.POST):
        imports.keep_answers(upload, memory_of(form, reading))
    problem = reading.problem if form.is_valid() else None
    if problem and "import" in request.POST and (done := _import(request, upload, problem, target)):
        return done
    form.show(reading)
    faults = _place_faults(form, reading)
    context |= {
        "target": target,
        "upload": upload,
        "form": form,
        "notes": reading.findings.notes,
        "faults": faults,
        "fault_groups": grouped(faults),
        "recalled": bool(earlier),
        "here": request.get_full_path(),
        "goes_to_fault": "import" in request.POST or request.POST.get("preview") == "faults",
        "refused": "import" in request.POST and not problem,
        "file": reading.parts_list
        and file_table(reading.parts_list, reading.findings, form.values),
        "understood": problem and system_table(problem),
    }
    if problem and system:
        changes = diff_documents(system.current.document, problem.to_dict())
        context |= {"changes": changes[:ROWS_SHOWN], "change_count": len(changes)}
    return render(request, "transfer/preview.html", context)


def _import(
    request: SignedInRequest, upload: Upload, problem: Problem, target: Project | System
) -> HttpResponse | None:
    before = target.current.number if isinstance(target, System) else None
    try:
        system = imports.finish_upload(
            upload, problem, target, whole_number(request.POST.get("base"))
        )
    except StaleEdit as stale:
        text = f"Someone saved revision {stale.current} meanwhile. Check the changes again."
        messages.warning(request, text)
        return None
    except Refused as refusal:
        messages.error(request, refusal.message)
        return redirect(target)
    if system.current.number == before:
        messages.info(request, "The file matches the current revision, so nothing was changed.")
    else:
        messages.success(request, f"Imported as revision {system.current.number}.")
    return redirect(system)


def _place_faults(form: ReadingForm, reading: Reading) -> list[Fault]:
    """Put each fault by its field where it has one, and return the others."""
    others = []
    for fault in reading.findings.faults:
        field = form.field_for(fault.path)
        if field is None:
            others.append(fault)
        elif field not in form.errors:
            subject = "This " if fault.message.startswith(("is ", "must ")) else ""
            sentence = subject + fault.message
            form.errors[field] = form.error_class([sentence[0].upper() + sentence[1:]])
    return others
