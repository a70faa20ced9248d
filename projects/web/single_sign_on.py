"""Single sign-on: who may get an account by it, and the way to the provider and back."""

import logging
from functools import wraps
from typing import Any
from urllib.parse import urlsplit

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialLogin
from allauth.socialaccount.providers.openid_connect import views as provider_views
from django.conf import settings
from django.db import transaction
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import Resolver404, resolve
from requests import RequestException

from projects.access import PUBLIC, View, declare
from projects.models import Invitation, User
from projects.services.accounts import identities
from projects.services.common.audit_log import Action, audit_sparingly
from projects.services.common.errors import Conflict, Refused
from projects.services.common.text import storable
from projects.services.teams import invitations

logger = logging.getLogger(__name__)

NOT_INVITED = (
    "You have no account here yet. Ask an owner of your project for an invitation link, and sign "
    "in from that."
)
NO_ANSWER = "The sign-in service did not answer as it should. Try again, or tell the operator."


class SingleSignOnAdapter(DefaultSocialAccountAdapter):
    def populate_user(self, request: HttpRequest, sociallogin: SocialLogin, data: Any) -> User:
        sociallogin.account.uid = identities.identity_key(sociallogin.account.uid)
        claims = {name: storable(value) for name, value in data.items() if value}
        # Some providers give the email address as the preferred name.
        claims["username"] = claims.get("username", "").partition("@")[0]
        return super().populate_user(request, sociallogin, claims)

    def pre_social_login(self, request: HttpRequest, sociallogin: SocialLogin) -> None:
        if sociallogin.is_existing or sociallogin.state.get("process") == "connect":
            return
        try:
            self._place(request, sociallogin)
        except Refused as refusal:
            raise ImmediateHttpResponse(_turn_away(request, refusal.message, 403)) from None

    def _place(self, request: HttpRequest, sociallogin: SocialLogin) -> None:
        for address in sociallogin.email_addresses:
            if user := identities.account_with(storable(address.email), address.verified):
                sociallogin.connect(request, user)
                return
        if not self.is_open_for_signup(request, sociallogin):
            raise Refused(NOT_INVITED)
        # An address that nobody has checked would keep its real owner out.
        sociallogin.email_addresses = [a for a in sociallogin.email_addresses if a.verified]
        if not sociallogin.email_addresses:
            sociallogin.user.email = ""

    def is_open_for_signup(self, request: HttpRequest, sociallogin: SocialLogin) -> bool:
        # The first account is the operator's, so it always takes the one-time link.
        to_all = (settings.OIDC_OPEN_SIGNUP or settings.OPEN_SIGNUP) and User.objects.exists()
        return bool(to_all or _invitation(sociallogin))

    @transaction.atomic
    def save_user(self, request: HttpRequest, sociallogin: SocialLogin, form: Any = None) -> User:
        """The link is used up with it, so that one link makes one account."""
        invitation = _invitation(sociallogin)
        if not self.is_open_for_signup(request, sociallogin):
            raise Conflict(invitations.LINK_IS_DEAD)
        user: User = super().save_user(request, sociallogin, form)
        if invitation:
            sociallogin.state["next"] = invitations.accept(invitation, user).get_absolute_url()
        return user

    def validate_disconnect(self, account: Any, accounts: Any) -> None:
        if not settings.PASSWORD_SIGNIN and len(accounts) == 1:
            raise self.validation_error("disconnect_last")

    def on_authentication_error(self, request: HttpRequest, provider: Any, **details: Any) -> None:
        logger.warning(
            "Single sign-on failed: %s", details.get("exception") or details.get("error")
        )
        reason = "Sign-in was cancelled, refused or took too long. Try again."
        raise ImmediateHttpResponse(
            _turn_away(request, NO_ANSWER if details.get("exception") else reason, 401)
        )


def _invitation(sociallogin: SocialLogin) -> Invitation | None:
    """The invitation on whose page this sign-in began."""
    try:
        match = resolve(urlsplit(sociallogin.state.get("next") or "").path)
    except Resolver404:
        return None
    return invitations.find(match.kwargs["token"]) if match.url_name == "join" else None


def _turn_away(request: HttpRequest, reason: str, status: int) -> HttpResponse:
    audit_sparingly(Action.SIGN_IN_FAILED, None, f"Single sign-on: {reason}")
    return render(request, "socialaccount/turned_away.html", {"reason": reason}, status=status)


def _outlasting_the_provider(view: View) -> View:
    @wraps(view)
    def careful(request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        if not settings.OIDC_ISSUER:
            return redirect("account_login")
        try:
            response = view(request, **kwargs)
        except RequestException as error:
            logger.error("The single sign-on provider did not answer: %s", error)
            return _turn_away(request, NO_ANSWER, 503)
        if request.method != "POST" or "Location" not in response:
            return response
        # The content security policy lets no form lead to another site, even by a redirect.
        onward = render(request, "socialaccount/onward.html", {"url": response["Location"]})
        onward["Refresh"] = f"0; url={response['Location']}"
        return onward

    return declare(careful, PUBLIC)


login = _outlasting_the_provider(provider_views.login)
callback = _outlasting_the_provider(provider_views.callback)
