"""Joining by a link, and one's own account. Everything else about sign-in is django-allauth's."""

from allauth.account.forms import SignupForm
from allauth.account.utils import complete_signup
from allauth.decorators import rate_limit
from django import forms
from django.contrib import messages
from django.db import IntegrityError, transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from projects.access import PUBLIC, SIGNED_IN, SignedInRequest, guard
from projects.models import Invitation, User
from projects.services.teams import invitations

from .shortcuts import posted, refusals_as_messages, refusals_on


class ProfileForm(forms.ModelForm):
    class Meta:
        model = User
        fields = ("first_name", "last_name")


@guard(PUBLIC)
@never_cache
@sensitive_post_parameters()
@rate_limit(action="signup")
def join(request: HttpRequest, token: str) -> HttpResponse:
    invitation = invitations.find(token)
    if invitation is None:
        return render(request, "people/dead_link.html", status=404)
    if isinstance(request.user, User):
        return _join_signed_in(request, invitation, request.user)
    form = SignupForm(posted(request), initial={"email": invitation.email})
    if form.is_valid():
        try:
            # A link that someone else used a moment ago must not leave an account behind.
            with refusals_on(form), transaction.atomic():
                user = form.save(request)
                project = invitations.accept(invitation, user)
        except IntegrityError:
            form.add_error("username", "Someone has just taken this name. Choose another.")
        if not form.errors:
            return complete_signup(request, user, "none", project.get_absolute_url())
    return render(request, "people/join.html", {"invitation": invitation, "form": form})


def _join_signed_in(request: HttpRequest, invitation: Invitation, user: User) -> HttpResponse:
    if user.memberships.filter(project=invitation.project).exists():
        messages.info(request, "You are in this project already. The link is still unused.")
        return redirect("project", invitation.project_id)
    if request.method == "POST":
        with refusals_as_messages(request):
            return redirect(invitations.accept(invitation, user))
    return render(request, "people/join.html", {"invitation": invitation})


@guard(SIGNED_IN)
def profile(request: SignedInRequest) -> HttpResponse:
    form = ProfileForm(posted(request), instance=User.objects.get(pk=request.user.pk))
    if form.is_valid():
        form.save()
        messages.success(request, "Your name is saved.")
        return redirect("profile")
    return render(request, "account/profile.html", {"form": form})
