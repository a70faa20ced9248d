"""The editor's forms. With scripts on they open in a panel; without, as pages of their own."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

import solvers
from projects.access import Rule, SignedInRequest, guard
from projects.models import Role, System
from projects.services.common.errors import Refused, StaleEdit
from projects.services.documents.diff import diff_documents
from projects.services.documents.drafts import resources_of, without
from projects.services.library import completing
from projects.services.systems import editing
from projects.services.systems.before_solving import bare_system
from projects.services.systems.editing import Spot
from projects.services.systems.fault_labels import component_place, in_plain_words, plain_message
from projects.services.systems.left_over import NewFaults
from projects.web.shortcuts import is_htmx, refusals_on, whole_number

from .edits import Edit, Edited, GoalEdit, PartEdit, SubsystemEdit
from .inputs import DocumentForm
from .page import refreshed_inputs

EDITORS = Rule(System, read=Role.EDITOR)
FAULTS_SHOWN = 10


@guard(EDITORS)
def edit_goal(request: SignedInRequest, system: System) -> HttpResponse:
    return _edit(request, system, GoalEdit, Spot())


@guard(EDITORS)
def edit_subsystem(
    request: SignedInRequest, system: System, subsystem: int | None = None
) -> HttpResponse:
    return _edit(request, system, SubsystemEdit, Spot(subsystem))


@guard(EDITORS)
def edit_part(
    request: SignedInRequest, system: System, subsystem: int, part: int | None = None
) -> HttpResponse:
    return _edit(request, system, PartEdit, Spot(subsystem, part))


@guard(EDITORS)
@require_POST
def arrange(
    request: SignedInRequest, system: System, subsystem: int, part: int | None = None
) -> HttpResponse:
    base, before = _base(request, system), system.current.number
    action = request.POST.get("action", "")
    try:
        spot = editing.arrange(system, request.user, Spot(subsystem, part), action, base)
    except StaleEdit as stale:
        refusal = {"stale": staleness(system, stale.base, stale.changes)}
        return _table_with_refusal(request, system, stale.message, refusal, 409)
    except (Refused, solvers.ProblemError) as error:
        return _table_with_refusal(request, system, str(error), {"refusal": str(error)}, 422)
    return _saved(request, system, spot, before)


def _edit(request: SignedInRequest, system: System, kind: type[Edit], spot: Spot) -> HttpResponse:
    base = _base(request, system)
    document = get_object_or_404(system.revisions, number=base).document
    if spot.find(document) is None:
        raise Http404
    edit = kind(document, spot)
    if request.method != "POST":
        return _open(request, system, edit, base)
    form = edit.form(request.POST)
    if "preview" in request.POST:
        return _preview(request, edit, form)
    if base == system.current.number and form.is_valid():
        with refusals_on(form):
            outcome = _applied(edit, form)
            _complete_from_library(system, outcome)
            try:
                editing.save_edit(system, request.user, outcome.document, base, outcome.note)
                return _saved(request, system, outcome.spot, base)
            except solvers.ProblemError as error:
                _show_faults(error.faults, edit, form, outcome)
    elif base == system.current.number:
        _show_other_faults(edit, form)
    if base != system.current.number:
        return _refuse_stale(request, system, edit, form, base)
    return _render(request, system, edit, form, base, status=422)


def _applied(edit: Edit, form: DocumentForm) -> Edited:
    """With the units that were typed for resources that had none."""
    outcome = edit.apply(form)
    named = resources_of(outcome.document)
    if units := {name: unit for name, unit in form.reader.new_units.items() if name in named}:
        stated = outcome.document.get("resource_units") or {}
        return outcome._replace(document=outcome.document | {"resource_units": stated | units})
    return outcome


def _complete_from_library(system: System, outcome: Edited) -> None:
    """The edited part, if it has a name and no figures, takes those of its entry."""
    found = outcome.spot.find(outcome.document) if outcome.spot.subsystem is not None else None
    parts = (found or {}).get("parts") or []
    part = found if outcome.spot.part is not None else parts[0] if len(parts) == 1 else None
    if not part or any(without(part, "name", "description", "library").values()):
        return
    name = part.get("library") or part.get("name", "")
    if entry := completing.entries_named(system, [name]).get(name):
        try:
            part.update(completing.taken_from(entry, part, outcome.document))
        except ValueError as error:
            raise Refused(str(error), "part_name") from None


def _show_other_faults(edit: Edit, form: DocumentForm) -> None:
    """An entry that cannot be read hides no fault of the others: they are checked without it."""
    data = form.data.copy()  # type: ignore[attr-defined]
    for name in form.errors:
        data[name] = "…" if name.endswith("name") else ""
    rest = edit.form(data)
    if rest.is_valid():
        with refusals_on(rest):
            outcome = edit.apply(rest)
            is_new = NewFaults(edit.document, outcome.document)
            faults = [f for f in solvers.check_draft(outcome.document) if is_new(f)]
            _show_faults(faults, edit, rest, outcome)
    for name, errors in rest.errors.items():
        if name in form.fields and name not in form.errors:
            form.add_error(name, list(errors))


def _base(request: SignedInRequest, system: System) -> int:
    """The number of the revision that the reader was looking at."""
    given = request.POST.get("base") or request.GET.get("base")
    return whole_number(given) or system.current.number


def _open(request: SignedInRequest, system: System, edit: Edit, base: int) -> HttpResponse:
    """A table that has gone stale still opens the right item, as it is now."""
    if base != system.current.number:
        moved = _carried_forward(system, edit)
        if moved.spot.depth < edit.spot.depth:
            message = f"“{edit.title}” has been deleted since this page was loaded."
            return _table_with_refusal(request, system, message, {"refusal": message}, 409)
        edit = moved
    return _render(request, system, edit, edit.form(), system.current.number)


def _carried_forward(system: System, edit: Edit) -> Edit:
    document = system.current.document
    return type(edit)(document, edit.spot.follow(edit.document, document))


def _refuse_stale(
    request: SignedInRequest, system: System, edit: Edit, form: DocumentForm, base: int
) -> HttpResponse:
    """Show what changed, and lay what was typed over the new revision, ready to save again."""
    moved = _carried_forward(system, edit)
    stale = staleness(system, base, diff_documents(edit.document, moved.document))
    if isinstance(edit, PartEdit) and moved.spot.subsystem is None:
        return _render(request, system, edit, form, base, 409, stale=stale, orphaned=True)
    deleted = moved.spot.depth < edit.spot.depth
    merged = moved.form(form.typed_over(moved.form(), everything=deleted))
    notices = {"stale": stale | {"lost": form.lost_in(merged)}, "deleted": deleted}
    return _render(request, system, moved, merged, system.current.number, 409, **notices)


def staleness(system: System, base: int, changes: list[Any]) -> dict[str, Any]:
    later = system.revisions.filter(number__gt=base).select_related("author")
    return {"authors": list(dict.fromkeys(str(save.author) for save in later)), "changes": changes}


def _show_faults(
    faults: list[solvers.Fault], edit: Edit, form: DocumentForm, outcome: Edited
) -> None:
    # Looked up first: adding an error takes the field's value out of the form.
    names = [edit.input_for(fault.path, form, outcome) for fault in faults[:FAULTS_SHOWN]]
    for fault, name in zip(faults, names, strict=False):
        if name is None:
            text = str(in_plain_words(fault, outcome.document))
        else:
            text = f"{component_place(fault, outcome.document)} {plain_message(fault)}".lstrip()
        form.add_error(name, text[0].upper() + text[1:] + ("" if text[-1] in ".?" else "."))


def _preview(request: SignedInRequest, edit: Edit, form: DocumentForm) -> HttpResponse:
    """The bare system as it would be if the form were saved."""
    bare = None
    if form.is_valid():
        with refusals_on(form):
            bare = bare_system(edit.apply(form).document)
    return render(request, "editor/preview.html", {"bare": bare, "readings": form.readings})


def _render(
    request: SignedInRequest,
    system: System,
    edit: Edit,
    form: DocumentForm,
    base: int,
    status: int = 200,
    **notices: Any,
) -> HttpResponse:
    context: dict[str, Any] = {
        "system": system,
        "tab": "inputs",
        "title": edit.title,
        "action": edit.url(system.pk),
        "form": form,
        "base": base,
        **notices,
    }
    if "part_name" in form.fields and (names := completing.names_for(system)):
        context["library"] = names
        form.fields["part_name"].help_text += " A name from the library needs no figures."
        for name in ("part_name", "part_library"):
            form.fields[name].widget.attrs["list"] = "library-names"
    template = "editor/form.html" if is_htmx(request) else "editor/page.html"
    return render(request, template, context, status=status)


def _saved(request: SignedInRequest, system: System, spot: Spot, before: int) -> HttpResponse:
    number = system.current.number
    news = f"Saved as revision {number}." if number != before else "Nothing was changed."
    if is_htmx(request):
        return refreshed_inputs(request, system, spot, news=news)
    messages.success(request, news)
    return redirect(system)


def _table_with_refusal(
    request: SignedInRequest, system: System, message: str, notice: dict[str, Any], status: int
) -> HttpResponse:
    if is_htmx(request):
        return refreshed_inputs(request, system, Spot(), notice=notice, status=status)
    messages.error(request, message)
    return redirect(system)
