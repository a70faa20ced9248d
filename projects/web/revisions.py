from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from projects.access import Rule, SignedInRequest, guard
from projects.models import System
from projects.services.common.errors import StaleEdit
from projects.services.systems.revisions import credited_changes
from projects.services.systems.saving import restore_revision

from .shortcuts import page_of, refusals_as_messages, whole_number

CHANGES_PER_PAGE = 200


@guard(Rule(System))
def history(request: SignedInRequest, system: System) -> HttpResponse:
    page = page_of(request, system.revisions.select_related("author"))
    context = {"system": system, "tab": "revisions", "page": page}
    return render(request, "revisions/list.html", context)


@guard(Rule(System))
def compare(request: SignedInRequest, system: System) -> HttpResponse:
    last = whole_number(request.GET.get("to")) or system.current.number
    first = whole_number(request.GET.get("from")) or max(last - 1, 1)
    revisions = system.revisions.select_related("author")
    old, new = (get_object_or_404(revisions, number=n) for n in sorted([first, last]))
    context = {
        "system": system,
        "tab": "revisions",
        "old": old,
        "new": new,
        "page": page_of(request, credited_changes(old, new), CHANGES_PER_PAGE),
    }
    return render(request, "revisions/compare.html", context)


@guard(Rule(System))
@require_POST
def restore(request: SignedInRequest, system: System, number: int) -> HttpResponse:
    base, before = whole_number(request.POST.get("base")), system.current.number
    with refusals_as_messages(request):
        try:
            revision = restore_revision(system, request.user, number, base)
        except StaleEdit:
            messages.error(request, "Nothing was restored: a newer revision has just been saved.")
        else:
            if revision.number == before:
                messages.info(request, f"The inputs are already those of revision {number}.")
            else:
                messages.success(
                    request, f"Restored revision {number} as revision {revision.number}."
                )
    return redirect("system_revisions", system.pk)
