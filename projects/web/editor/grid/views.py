"""What the grid's script calls. None of these ends the burst of edits that it is part of."""

import hashlib
from typing import Any

from django.http import HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.views.decorators.http import require_POST
from pydantic import ValidationError

import solvers
from projects.access import Rule, SignedInRequest, end_burst, guard
from projects.models import Role, System
from projects.services.common.errors import Refused, StaleEdit
from projects.services.documents.diff import diff_documents
from projects.services.documents.drafts import Document
from projects.services.documents.measures import stated_resources
from projects.services.documents.merging import merged
from projects.services.library.completing import entries_named
from projects.services.systems import saving
from projects.services.systems.fault_labels import plain_text
from projects.services.systems.left_over import NewFaults
from projects.web.editor.page import summary_context
from projects.web.editor.views import staleness

from .columns import USE, columns_for
from .draft import OUT_OF_STEP, Draft
from .entries import Entries, Row
from .failure_columns import MODEL_LABELS, models_in_grid
from .head import HEAD, head_cells
from .layout import Line, line_at
from .pasting import has_headings, pasted_rows

IN_GRID = Rule(System, read=Role.EDITOR, within_burst=True)
NOTE = "Edited in the grid"
# Past this many rows the script loads a page of the table afresh, so it needs no links for them.
MOST_LINKED_ROWS = 500


@guard(IN_GRID)
@require_POST
def save(request: SignedInRequest, system: System) -> HttpResponse:
    try:
        entries = Entries.model_validate_json(request.body)
    except ValidationError:
        return JsonResponse({"refusal": OUT_OF_STEP}, status=400)
    base = system.revisions.filter(number=entries.base).first()
    if base is None:
        return JsonResponse({"refusal": OUT_OF_STEP}, status=400)
    own = system.revisions.filter(number__gt=base.number, sheet=entries.sheet, author=request.user)
    last = own.first() or base

    def attempt(document: Document) -> None:
        saving.save_checked(
            system,
            request.user,
            document,
            NewFaults(draft.base, document),
            base=last.number,
            note=NOTE,
            sheet=entries.sheet,
        )

    try:
        names = (row.typed.get("part", "") for row in entries.rows)
        draft = Draft(base.document, entries, entries_named(system, names))
        if entries.over is None:
            draft.settle(attempt)
        else:
            _save_over(request, system, draft, last.document)
    except StaleEdit:
        return _clash(request, system, last.number, last.document)
    except (Refused, solvers.ProblemError) as refusal:
        return JsonResponse({"refusal": plain_text(str(refusal))}, status=422)
    return JsonResponse(_answer(system, draft))


def _save_over(request: SignedInRequest, system: System, draft: Draft, last: Document) -> None:
    """Keep both edits. `last` is what this sheet saved or began from before the colleague's."""
    draft.settle(lambda document: saving.checked(document, NewFaults(draft.base, document)))
    both = merged(last, draft.document, system.current.document)
    blocks = NewFaults(system.current.document, both)
    saving.save_checked(system, request.user, both, blocks, base=draft.entries.over, note=NOTE)


def _clash(request: SignedInRequest, system: System, number: int, last: Document) -> HttpResponse:
    end_burst(system.pk)
    system.refresh_from_db()
    stale = staleness(system, number, diff_documents(last, system.current.document))
    notice = render_to_string("editor/grid/clash.html", {"stale": stale})
    return JsonResponse({"clash": notice, "over": system.current.number}, status=409)


def _answer(system: System, draft: Draft) -> dict[str, Any]:
    document = draft.document
    resources = dict.fromkeys([*draft.resources, *stated_resources(document)])
    columns = columns_for(resources, document.get("resource_units"), draft.measure)
    usual = models_in_grid(draft.measure)[0]
    firsts = {group.rows[0].id for group in draft.groups}
    answers: dict[str, dict[str, Any]] = {HEAD: {"cells": head_cells(document)}}
    for row in draft.entries.rows:
        answers[row.id] = answer = {"model": MODEL_LABELS[draft.models.get(row.id, usual)]}
        if spot := draft.spots.get(row.id):
            line = line_at(system, document, spot, row.id, first=row.id in firsts)
            answer["cells"] = line.cells(columns)  # type: ignore[assignment]
            if len(draft.entries.rows) <= MOST_LINKED_ROWS:
                answer |= _links(row, line)
    for key, remarks in (("faults", draft.faults), ("notes", draft.notes)):
        for (row_id, column), text in remarks.items():
            if text:
                answers[row_id].setdefault(key, {})[column] = text
    labels = {column.key: column.label for column in columns if column.key.startswith(USE)}
    reload = {"reload": True} if draft.has_heirs else {}
    return {"revision": system.current.number, "rows": answers, "labels": labels} | reload


def _links(row: Row, line: Line) -> dict[str, str]:
    state = ascii((line.subsystem_tools, line.part_tools, line.remarks))
    signature = hashlib.sha256(state.encode()).hexdigest()[:12]
    if signature == row.tools:
        return {}
    return {"tools": signature, "links": render_to_string("editor/grid/links.html", {"line": line})}


@guard(IN_GRID)
@require_POST
def paste(request: SignedInRequest, system: System) -> HttpResponse:
    """Without headings there is nothing to read: the script lays the block over the cells."""
    text = request.POST.get("text", "")
    if not has_headings(text):
        return JsonResponse({})
    try:
        return JsonResponse(pasted_rows(system, text, request.POST.getlist("resource")))
    except Refused as refusal:
        return JsonResponse({"refusal": refusal.message}, status=422)


@guard(IN_GRID)
def summary(request: SignedInRequest, system: System) -> HttpResponse:
    """The cards above the grid. They take longer than a save, so they follow it."""
    return render(request, "editor/summary.html", summary_context(system) | {"out_of_band": True})
