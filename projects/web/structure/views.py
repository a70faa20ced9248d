"""The Structure page: a system's block diagram, and the form that changes it."""

from collections import defaultdict
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

import solvers
from projects.access import Rule, SignedInRequest, guard
from projects.models import System
from projects.services.common.errors import StaleEdit
from projects.services.documents.block_tree import Node, names_of, whole_tree
from projects.services.documents.block_words import in_words
from projects.services.documents.diff import diff_documents
from projects.services.documents.drafts import Document
from projects.services.systems.before_solving import overview_of
from projects.services.systems.fault_labels import plain_message
from projects.services.systems.structuring import Plan
from projects.web.editor.views import staleness
from projects.web.shortcuts import posted, refusals_on, whole_number

from .drawing import drawing_of, page_of_blocks
from .facts import facts_of_inputs
from .form import StructureForm

# In a larger system, the lists offer only the subsystems that the page shows.
MOST_CHOICES = 500
STALE_ADVICE = "The diagram is now up to date, and what you typed is kept. Check it and try again."


@guard(Rule(System))
def structure(request: SignedInRequest, system: System) -> HttpResponse:
    base = whole_number(request.POST.get("base")) or system.current.number
    document, picked = system.current.document, set(request.POST.getlist("picked"))
    form = StructureForm(posted(request), _on_offer(request, document))
    if form.is_bound and base == system.current.number and form.is_valid():
        with refusals_on(form):
            plan = Plan(document, picked)
            note = form.apply(plan)
            try:
                saved = plan.save(system, request.user, base, note).number
            except solvers.ProblemError as error:
                _show_faults(error.faults, form)
            except StaleEdit:
                document = system.current.document
            else:
                news = f"{note}. Saved as revision {saved}."
                messages.success(request, news if saved != base else "Nothing was changed.")
                return redirect(request.get_full_path())
    if base == system.current.number:
        return _page(request, system, form, picked, 422 if form.is_bound else 200)
    old = get_object_or_404(system.revisions, number=base).document
    stale = staleness(system, base, diff_documents(old, document))
    picked = _followed(picked, whole_tree(old), whole_tree(document))
    return _page(request, system, form, picked, 409, stale=stale, advice=STALE_ADVICE)


def _on_offer(request: SignedInRequest, document: Document) -> list[str]:
    if len(names := names_of(document)) <= MOST_CHOICES:
        return names
    blocks = page_of_blocks(request.GET, whole_tree(document))
    return list(dict.fromkeys(name for _, block in blocks for name in block.subsystems()))


def _show_faults(faults: list[solvers.Fault], form: StructureForm) -> None:
    for fault in faults[:3]:
        message = plain_message(fault).rstrip(".")
        if fault.path[-1:] == ("at_least",):
            own = "needed" if form.action == "at_least" else None
            form.add_error(own, f"The k of a vote {message}.")
        else:
            lead = "The structure" if fault.path == ("structure",) else "After that,"
            form.add_error(None, f"{lead} {message}.")


def _followed(picked: set[str], old: Node, new: Node) -> set[str]:
    """The ticks of the blocks that a colleague's edit has left as they were."""
    before, places = dict(old.walk()), defaultdict(list)
    for key, node in new.walk():
        places[in_words(node)].append(key)
    found = ((key, places[in_words(before[key])]) for key in picked if key in before)
    return {key if key in now else now[0] for key, now in found if key in now or len(now) == 1}


def _page(
    request: SignedInRequest,
    system: System,
    form: StructureForm,
    picked: set[str],
    status: int,
    **notices: Any,
) -> HttpResponse:
    document = system.current.document
    root = whole_tree(document)
    nodes = [node for _, node in root.walk()]
    context = {
        "system": system,
        "tab": "structure",
        "form": form,
        "picked": picked,
        "drawing": drawing_of(root, facts_of_inputs(document, root), request.path, request.GET),
        "has_structure": document.get("structure") is not None,
        "has_paths": any(node.kind not in ("subsystem", "series") for node in nodes),
        "nodes": list(
            dict.fromkeys(j for n in nodes if n.kind == "network" for j in n.junctions())
        ),
        "overview": overview_of(system.current),
    }
    return render(request, "structure/page.html", context | notices, status=status)
