"""Where we depart from django-allauth's own handling of accounts."""

import logging
import time
from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.account.authentication import get_authentication_records
from django.conf import settings
from django.contrib import messages
from django.contrib.sites.shortcuts import get_current_site
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse

from projects.models import User
from projects.services.accounts.mail import send_unawaited
from projects.services.common.audit_log import Action, audit, audit_sparingly
from projects.services.common.text import storable

logger = logging.getLogger(__name__)

FRESH_SIGN_IN_SECONDS = 15 * 60
OBVIOUS_MESSAGES = ("account/messages/logged_in.txt", "account/messages/logged_out.txt")
MAIL_SENT_MESSAGE = "account/messages/email_confirmation_sent.txt"


class AccountAdapter(DefaultAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        # The first account is the operator's, so it always takes the one-time link.
        return settings.OPEN_SIGNUP and User.objects.exists()

    def is_reauthentication_required(self, **options: Any) -> bool:
        """Someone without a password may have nothing to show but a fresh single sign-on."""
        user = self.request.user
        if not super().is_reauthentication_required(**options):
            return False
        if settings.PASSWORD_SIGNIN and user.has_usable_password():
            return True
        steps = get_authentication_records(self.request, user)
        if any(time.time() - step["at"] < FRESH_SIGN_IN_SECONDS for step in steps):
            return False
        if not self.get_reauthentication_methods(user):
            raise PermissionDenied("To confirm that it is you, sign out and in again first.")
        return True

    def pre_authenticate(self, request: HttpRequest, **credentials: Any) -> None:
        try:
            super().pre_authenticate(request, **credentials)
        except ValidationError:
            audit_sparingly(Action.SIGN_IN_FAILED, _named_in(credentials), "Too many attempts")
            raise

    def authentication_failed(self, request: HttpRequest, **credentials: Any) -> None:
        # A name that is nobody's is left out: it may be a password typed in the wrong box.
        user = _named_in(credentials)
        audit(Action.SIGN_IN_FAILED, user, "Wrong password" if user else "No such account")

    def respond_user_inactive(self, request: HttpRequest, user: User) -> HttpResponse:
        audit_sparingly(Action.SIGN_IN_FAILED, user, "The account is disabled")
        return super().respond_user_inactive(request, user)

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        try:
            super().send_mail(template_prefix, email, context)
        except (OSError, ValueError) as error:
            logger.error("Mail could not be sent: %s", error)
            self.request.mail_failed = True
            if self.request.user.is_authenticated:
                messages.error(self.request, "The mail could not be sent. Try again later.")

    def send_password_reset_mail(self, user: User, email: str, context: dict[str, Any]) -> None:
        """Neither the reply nor the time that it takes may show that the address is known."""
        context = {"email": email, "current_site": get_current_site(self.request), **context}
        send_unawaited(self.render_mail("account/email/password_reset_key", email, context))

    def add_message(
        self,
        request: HttpRequest,
        level: int,
        message_template: str = "",
        *args: object,
        **kw: object,
    ) -> None:
        unsent = getattr(request, "mail_failed", False) or not settings.MAIL_ENABLED
        untrue = message_template == MAIL_SENT_MESSAGE and unsent
        if message_template not in OBVIOUS_MESSAGES and not untrue:
            super().add_message(request, level, message_template, *args, **kw)


def _named_in(credentials: dict[str, Any]) -> User | None:
    name = storable(credentials.get("username") or credentials.get("email") or "")
    by_address = User.objects.exclude(email="").filter(email=name.lower())
    return User.objects.filter(username__iexact=name).first() or by_address.first()
