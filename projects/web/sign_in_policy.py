"""The operator's rules for signing in, enforced before any page, the admin's included."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.deprecation import MiddlewareMixin
from django_htmx.http import HttpResponseClientRedirect

from projects.models import User
from projects.services.accounts.second_factor import lacks_required_factor
from projects.services.common.database_retry import (
    DATABASE_ERRORS,
    OUTAGE_MESSAGE,
    forget_connection,
)

from .refusals import refusal_page
from .shortcuts import is_htmx

PASSWORDS_ARE_OFF = "This portal does not use passwords. Sign in with single sign-on."
PASSWORD_PAGES = {
    *("account_signup", "account_change_password", "account_set_password"),
    *("account_reset_password", "account_reset_password_from_key"),
}
# What it takes to set up a second factor, or to leave.
OPEN_WITHOUT_FACTOR = {
    *("mfa_activate_totp", "account_logout", "account_reauthenticate"),
    *("account_request_reauthentication_code", "account_confirm_reauthentication_code"),
    # A script that was sent on to the set-up page would replace the secret that the page shows.
    "script",
}
SET_UP_A_FACTOR = "This portal requires two-factor codes. Set them up to go on."


class SignInPolicy(MiddlewareMixin):
    def process_view(self, request: HttpRequest, *_: Any) -> HttpResponse | None:
        assert request.resolver_match is not None
        name = request.resolver_match.view_name
        try:
            if not settings.PASSWORD_SIGNIN and _takes_a_password(request, name):
                raise PermissionDenied(PASSWORDS_ARE_OFF)
            return _ask_for_a_factor(request) if _needs_a_factor(request, name) else None
        except DATABASE_ERRORS as error:
            forget_connection(error)
            return refusal_page(request, 503, OUTAGE_MESSAGE)


def _takes_a_password(request: HttpRequest, name: str) -> bool:
    is_form = name == "account_login" or (name == "join" and request.user.is_anonymous)
    return name in PASSWORD_PAGES or (is_form and request.method == "POST")


def _needs_a_factor(request: HttpRequest, name: str) -> bool:
    # The API knows no sessions, and holds tokens to the same rule.
    if not settings.REQUIRE_SECOND_FACTOR or name in OPEN_WITHOUT_FACTOR or name.startswith("api:"):
        return False
    return isinstance(request.user, User) and lacks_required_factor(request.user)


def _ask_for_a_factor(request: HttpRequest) -> HttpResponse:
    if is_htmx(request):
        return HttpResponseClientRedirect(reverse("mfa_activate_totp"))
    messages.warning(request, SET_UP_A_FACTOR)
    return redirect("mfa_activate_totp")
