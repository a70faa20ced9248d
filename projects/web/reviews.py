"""A system's review page: the proposal, the owner's answer, the plan and the discussion."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from projects.access import Rule, SignedInRequest, guard
from projects.models import Review, Role, Run, System, User
from projects.services.common.errors import Refused
from projects.services.common.text import storable
from projects.services.systems import current_design, saving
from projects.services.teams import approvals

from .review_page import design_under_review
from .shortcuts import posted, refusals_as_messages, refusals_on, system_of

EARLIER_REVIEWS = 20


class PlanForm(forms.Form):
    assignee = forms.ModelChoiceField(User.objects.none(), required=False, empty_label="Nobody")
    due_date = forms.DateField(
        required=False, widget=forms.DateInput({"type": "date"}, format="%Y-%m-%d")
    )

    def __init__(self, system: System, data: Any = None) -> None:
        super().__init__(data, initial={"assignee": system.assignee, "due_date": system.due_date})
        self.fields["assignee"].queryset = User.objects.filter(  # type: ignore[attr-defined]
            memberships__project=system.project_id, memberships__role__in=Role.EDITOR.and_above()
        ).order_by("username")


@guard(Rule(System))
def overview(request: SignedInRequest, system: System) -> HttpResponse:
    plan = PlanForm(system, posted(request))
    if plan.is_valid():
        with refusals_on(plan):
            saving.plan_system(system, request.user, **plan.cleaned_data)
            messages.success(request, "The plan is saved.")
            return redirect("system_review", system.pk)
    return _page(request, system, {"plan": plan})


@guard(Rule(Run))
@require_POST
def propose(request: SignedInRequest, run: Run) -> HttpResponse:
    system, note = system_of(run), request.POST.get("note", "")
    try:
        approvals.propose(run, request.user, note)
    except Refused as refusal:
        return _refused(request, system, refusal, note)
    messages.success(request, "Proposed. The project's owners will find it in their inbox.")
    return redirect("system_review", system.pk)


@guard(Rule(Review, write=Role.OWNER))
@require_POST
def answer(request: SignedInRequest, review: Review) -> HttpResponse:
    system, comment = system_of(review), request.POST.get("comment", "")
    decide = approvals.approve if "approve" in request.POST else approvals.request_changes
    try:
        decide(review, request.user, comment)
    except Refused as refusal:
        return _refused(request, system, refusal, comment)
    return redirect("system_review", system.pk)


@guard(Rule(Review))
@require_POST
def withdraw(request: SignedInRequest, review: Review) -> HttpResponse:
    with refusals_as_messages(request):
        approvals.withdraw(review, request.user)
    return redirect("system_review", review.system_id)


def _refused(request: SignedInRequest, system: System, why: Refused, typed: str) -> HttpResponse:
    return _page(request, system, {"refusal": why, "typed": storable(typed)}, status=422)


def _page(
    request: SignedInRequest, system: System, extra: dict[str, Any], status: int = 200
) -> HttpResponse:
    history = system.reviews.select_related("proposed_by", "decided_by", "revision", "run")
    history = history.prefetch_related("approvals__user")
    standing = current_design.current_design_of(system)
    context: dict[str, Any] = {
        "system": system,
        "tab": "review",
        "standing": standing,
        "history": history[:EARLIER_REVIEWS],
        "plan": PlanForm(system),
    }
    if standing.run and standing.has_design:
        context |= design_under_review(request, system, standing.run)
    return render(request, "reviews/page.html", context | extra, status=status)
