"""A person's API tokens."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from projects.access import SIGNED_IN, SignedInRequest, guard
from projects.services.accounts import tokens

from .shortcuts import posted, refusals_on, whole_number


class TokenForm(forms.Form):
    name = forms.CharField(max_length=100, help_text="What will use it, such as “Nightly build”.")
    days = forms.TypedChoiceField(
        label="Expires",
        choices=[
            (7, "In 7 days"),
            (30, "In 30 days"),
            (90, "In 90 days"),
            (365, "In a year"),
            ("", "Never"),
        ],
        initial=90,
        coerce=int,
        empty_value=None,
        required=False,
    )
    read_only = forms.BooleanField(
        label="Read-only",
        required=False,
        help_text="It can read all that you can, but cannot change anything or start a run.",
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if most := settings.NINEFOLD_MAX_TOKEN_DAYS:
            days: Any = self.fields["days"]
            shorter = [choice for choice in days.choices if choice[0] and choice[0] < most]
            days.choices = [*shorter, (most, f"In {most:,} day{pluralize(most)}, the most allowed")]
            days.initial = min(days.initial, most)


@guard(SIGNED_IN)
@never_cache
def token_list(request: SignedInRequest) -> HttpResponse:
    form, new_token = TokenForm(posted(request)), None
    if form.is_valid():
        with refusals_on(form):
            _, new_token = tokens.create_token(request.user, **form.cleaned_data)
            form = TokenForm()
    context = {"tokens": request.user.api_tokens.all(), "form": form, "new_token": new_token}
    return render(request, "tokens/list.html", context)


@guard(SIGNED_IN)
@require_POST
def revoke(request: SignedInRequest) -> HttpResponse:
    token = get_object_or_404(request.user.api_tokens, pk=whole_number(request.POST.get("token")))
    tokens.revoke_token(token)
    messages.success(request, f"The token “{token}” no longer works.")
    return redirect("tokens")
