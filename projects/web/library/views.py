"""The library, one entry with its uses, and updating a system from it."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

import solvers
from projects.access import Rule, SignedInRequest, guard
from projects.models import LibraryEntry, Project, Role, System
from projects.services.common.errors import Refused
from projects.services.common.text_search import containing
from projects.services.documents.labels import field_label, show_value
from projects.services.library import entries, updating, usage
from projects.services.systems.fault_labels import plain_text
from projects.web.editor import cells
from projects.web.editor.part_inputs import HELP
from projects.web.shortcuts import page_of, posted, project_of, search_term, whole_number
from solvers.documents.components import summed_uses

from .entry_form import EntryEdit

CHANGES_SHOWN = 200
CHANGED_MEANWHILE = (
    "{} changed this entry while you were editing it. What you typed is still here: "
    "saving again replaces their change."
)


@guard(Rule(Project))
def of_project(request: SignedInRequest, project: Project) -> HttpResponse:
    term = search_term(request)
    matching = containing("name", term) | containing("supplier", term)
    page = page_of(request, project.library.filter(matching))
    counts = usage.counts_of(project.pk, page)
    rows = [(entry, _in_words(entry), *counts[entry.name]) for entry in page]
    context = {"project": project, "tab": "library", "page": page, "rows": rows, "term": term}
    return render(request, "library/list.html", context)


@guard(Rule(LibraryEntry))
def detail(request: SignedInRequest, entry: LibraryEntry) -> HttpResponse:
    context = {
        "project": project_of(entry),
        "tab": "library",
        "entry": entry,
        "words": _in_words(entry),
        "components": cells.component_lines(entry.part, entry.units),
        "uses": usage.uses_of(entry),
    }
    return render(request, "library/entry.html", context)


@guard(Rule(Project, read=Role.EDITOR))
def new(request: SignedInRequest, project: Project) -> HttpResponse:
    return _edit(request, project, None)


@guard(Rule(LibraryEntry, read=Role.EDITOR))
def edit(request: SignedInRequest, entry: LibraryEntry) -> HttpResponse:
    return _edit(request, project_of(entry), entry)


@guard(Rule(LibraryEntry))
@require_POST
def delete(request: SignedInRequest, entry: LibraryEntry) -> HttpResponse:
    entries.delete_entry(entry, request.user)
    messages.success(request, f"“{entry}” is deleted. Systems keep their copies.")
    return redirect("project_library", entry.project_id)


@guard(Rule(System))
def update_parts(request: SignedInRequest, system: System) -> HttpResponse:
    given = posted(request) or request.GET
    link, before, refusal = "link" in given, system.current.number, ""
    if request.method == "POST":
        base, only = whole_number(given.get("base")), given.getlist("only")
        try:
            saved = updating.update_parts(system, request.user, link=link, only=only, base=base)
        except (Refused, solvers.ProblemError) as error:
            refusal = plain_text(str(error))
        else:
            if saved.number == before:
                messages.success(request, "Its parts match the library already.")
                return redirect(system)
            messages.success(request, f"The parts are updated, as revision {saved.number}.")
            return redirect(f"{reverse('revision_compare', args=[system.pk])}?from={before}")
    update = updating.pending_update(system, link=link)
    context = {
        "system": system,
        "update": update,
        "changes": update.changes[:CHANGES_SHOWN],
        "link": link,
        "refusal": refusal,
    }
    return render(request, "library/update.html", context, status=422 if refusal else 200)


def _edit(request: SignedInRequest, project: Project, entry: LibraryEntry | None) -> HttpResponse:
    editing = EntryEdit(project, entry)
    form, version = editing.form(posted(request)), entry.updated_at.isoformat() if entry else ""
    if form.is_bound and entry and request.POST.get("version", version) != version:
        form.add_error(None, CHANGED_MEANWHILE.format(entry.updated_by))
    if form.is_valid():
        try:
            part, facts = editing.read(form)
            if entry is None:
                return redirect(entries.add_entry(project, request.user, part, **facts))
            entries.change_entry(entry, request.user, part, **facts)
            messages.success(request, "The entry is saved. No system has changed.")
            return redirect(entry)
        except solvers.ProblemError as error:
            editing.show_faults(form, error.faults)
        except Refused as refusal:
            name = "part_name" if refusal.field == "name" else refusal.field
            form.add_error(name if name in form.fields else None, refusal.message)
    context = {
        "project": project,
        "tab": "library",
        "entry": entry,
        "form": form,
        "version": version,
    }
    return render(request, "library/form.html", context, status=422 if form.errors else 200)


def _in_words(entry: LibraryEntry) -> dict[str, Any]:
    uses = [
        f"{name} {cells.use_text(use)} {entry.units.get(name, '')}".rstrip()
        for name, use in summed_uses(entry.part).items()
    ]
    remarks = cells.remarks_on(entry.part)
    figures = [
        (field_label([key]), show_value([key], entry.part[key]))
        for key in ("duty_cycle", "dormant_factor", *HELP)
        if entry.part.get(key) is not None
    ]
    failure = cells.failure_of(entry.part)
    return {"failure": failure, "figures": figures, "uses": uses, "remarks": remarks}
