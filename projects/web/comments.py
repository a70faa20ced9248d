"""Comments on systems and runs. The thread is swapped in place when scripts are on."""

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from projects.access import Rule, SignedInRequest, guard
from projects.models import Comment, Run, System
from projects.services.common.errors import Refused
from projects.services.common.text import storable
from projects.services.teams import comments

from .shortcuts import is_htmx, system_of


@guard(Rule(System))
@require_POST
def on_system(request: SignedInRequest, system: System) -> HttpResponse:
    return _add(request, system, None)


@guard(Rule(Run))
@require_POST
def on_run(request: SignedInRequest, run: Run) -> HttpResponse:
    return _add(request, system_of(run), run)


@guard(Rule(Comment))
@require_POST
def delete(request: SignedInRequest, comment: Comment) -> HttpResponse:
    comments.delete_comment(comment, request.user)
    return _thread(request, system_of(comment), comment.run)


def _add(request: SignedInRequest, system: System, run: Run | None) -> HttpResponse:
    body = request.POST.get("body", "")
    try:
        comments.add_comment(system, request.user, body, run)
    except Refused as refusal:
        context = {"system": system, "run": run, "typed": storable(body), "error": refusal.message}
        template = "comments/swap.html" if is_htmx(request) else "comments/page.html"
        return render(request, template, context, status=422)
    return _thread(request, system, run)


def _thread(request: SignedInRequest, system: System, run: Run | None) -> HttpResponse:
    if is_htmx(request):
        return render(request, "comments/swap.html", {"system": system, "run": run})
    page = reverse("run", args=[run.pk]) if run else reverse("system_review", args=[system.pk])
    return redirect(f"{page}#comments")
