"""Comments on systems and runs. The thread is swapped in place when scripts are on."""

from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from projects.access import Rule, SignedInRequest, guard
from projects.models import Comment, Role, Run, System
from projects.services.common.errors import Refused
from projects.services.common.text import storable
from projects.services.teams import comments
from projects.templatetags.teamwork import SUBSYSTEMS_OFFERED

from .shortcuts import is_htmx, system_of


@guard(Rule(System, write=Role.VIEWER))
@require_POST
def on_system(request: SignedInRequest, system: System) -> HttpResponse:
    return _add(request, system, None)


@guard(Rule(Run, write=Role.VIEWER))
@require_POST
def on_run(request: SignedInRequest, run: Run) -> HttpResponse:
    return _add(request, system_of(run), run)


@guard(Rule(Comment, write=Role.VIEWER))
def edit(request: SignedInRequest, comment: Comment) -> HttpResponse:
    if comment.author != request.user:
        raise PermissionDenied("Only its author may edit a comment.")
    system, refusal = system_of(comment), None
    back = f"{_page_of(system, comment.run)}#comment-{comment.pk}"
    body = request.POST.get("body", comment.body)
    about = request.POST.get("subsystem", comment.subsystem)
    if request.method == "POST":
        try:
            comments.edit_comment(comment, request.user, body, about)
            return redirect(back)
        except Refused as refused:
            refusal = refused
    context = {
        "system": system,
        "tab": "review",
        "comment": comment,
        "back": back,
        "people": comments.colleagues(system),
        "subsystems": system.subsystems.values_list("name", flat=True)[:SUBSYSTEMS_OFFERED],
        "typed": storable(body),
        "about": storable(about),
        "refusal": refusal,
    }
    return render(request, "comments/edit.html", context, status=422 if refusal else 200)


@guard(Rule(Comment, write=Role.VIEWER))
@require_POST
def delete(request: SignedInRequest, comment: Comment) -> HttpResponse:
    comments.delete_comment(comment, request.user)
    return _thread(
        request, system_of(comment), None if request.GET.get("thread") == "system" else comment.run
    )


def _add(request: SignedInRequest, system: System, run: Run | None) -> HttpResponse:
    body, about = request.POST.get("body", ""), request.POST.get("subsystem", "")
    try:
        comments.add_comment(system, request.user, body, run, about)
    except Refused as refusal:
        context = {
            "system": system,
            "run": run,
            "typed": storable(body),
            "about": storable(about),
            "refusal": refusal,
        }
        template = "comments/swap.html" if is_htmx(request) else "comments/page.html"
        return render(request, template, context, status=422)
    return _thread(request, system, run)


def _thread(request: SignedInRequest, system: System, run: Run | None) -> HttpResponse:
    if is_htmx(request):
        return render(request, "comments/swap.html", {"system": system, "run": run})
    return redirect(f"{_page_of(system, run)}#comments")


def _page_of(system: System, run: Run | None) -> str:
    return reverse("run", args=[run.pk]) if run else reverse("system_review", args=[system.pk])
