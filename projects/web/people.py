"""A project's members and invitations."""

from urllib.parse import urlsplit

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from projects.access import Rule, SignedInRequest, guard
from projects.models import Invitation, Membership, Project, Role
from projects.services.teams import invitations, members

from .shortcuts import posted, refusals_as_messages, refusals_on

LOOPBACK = ("localhost", "127.0.0.1", "::1")


class InvitationForm(forms.Form):
    role = forms.ChoiceField(choices=Role.choices, initial=Role.EDITOR)
    email = forms.EmailField(
        required=False,
        help_text="Optional. With a mail server set up, the link is also sent to this address.",
    )


@guard(Rule(Project, write=Role.OWNER))
@never_cache
def people(request: SignedInRequest, project: Project) -> HttpResponse:
    def link_for(token: str) -> str:
        path = invitations.join_path(token)
        base = settings.NINEFOLD_BASE_URL
        return base + path if base else request.build_absolute_uri(path)

    form, invited = InvitationForm(posted(request)), None
    if form.is_valid():
        with refusals_on(form):
            invited = invitations.invite(
                project, request.user, **form.cleaned_data, link_for=link_for
            )
            form = InvitationForm()
    context = {
        "project": project,
        "tab": "people",
        "memberships": project.memberships.select_related("user"),
        "invitations": project.invitations.pending().select_related("created_by"),
        "roles": Role.choices,
        "form": form,
        "invited": invited,
        "link_is_local": invited and urlsplit(invited.link).hostname in LOOPBACK,
    }
    return render(request, "people/list.html", context)


@guard(Rule(Membership, write=Role.OWNER))
@require_POST
def change_role(request: SignedInRequest, membership: Membership) -> HttpResponse:
    with refusals_as_messages(request):
        members.set_role(membership, request.user, request.POST.get("role", ""))
        messages.success(request, f"The role of {membership.user} is now {membership.role}.")
    return redirect("project_people", membership.project_id)


@guard(Rule(Membership, write=Role.OWNER))
@require_POST
def hand_over(request: SignedInRequest, membership: Membership) -> HttpResponse:
    with refusals_as_messages(request):
        members.transfer_ownership(membership, request.user)
        messages.success(request, f"{membership.user} now owns the project. You are an editor.")
    return redirect("project_people", membership.project_id)


@guard(Rule(Membership, write=Role.OWNER, while_archived=True))
@require_POST
def remove(request: SignedInRequest, membership: Membership) -> HttpResponse:
    return _end(request, membership)


@guard(Rule(Project, write=Role.VIEWER, while_archived=True))
@require_POST
def leave(request: SignedInRequest, project: Project) -> HttpResponse:
    return _end(request, project.memberships.get(user=request.user))


def _end(request: SignedInRequest, membership: Membership) -> HttpResponse:
    with refusals_as_messages(request):
        members.remove_member(membership, request.user)
        if membership.user == request.user:
            messages.success(request, f"You have left “{membership.project}”.")
            return redirect("projects")
        messages.success(request, f"{membership.user} is removed. Their work stays.")
    return redirect("project_people", membership.project_id)


@guard(Rule(Invitation, read=Role.OWNER, write=Role.OWNER, while_archived=True))
@require_POST
def withdraw(request: SignedInRequest, invitation: Invitation) -> HttpResponse:
    invitations.revoke(invitation, request.user)
    messages.success(request, "The link no longer works.")
    return redirect("project_people", invitation.project_id)
