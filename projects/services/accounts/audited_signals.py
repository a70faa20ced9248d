"""What allauth does to accounts, written to the audit log. Signals are its only way to tell."""

from typing import Any

from allauth.account import signals as account
from allauth.mfa import signals as mfa
from allauth.socialaccount import signals as social
from django.dispatch import Signal

from projects.services.common.audit_log import Action, audit

EVENTS: dict[Signal, tuple[Action, str]] = {
    account.user_logged_in: (Action.SIGNED_IN, "By password"),
    account.user_logged_out: (Action.SIGNED_OUT, ""),
    account.user_signed_up: (Action.ACCOUNT_CREATED, "With a password"),
    account.password_set: (Action.ACCOUNT_CHANGED, "Password set"),
    account.password_changed: (Action.ACCOUNT_CHANGED, "Password changed"),
    account.password_reset: (Action.ACCOUNT_CHANGED, "Password reset"),
    account.email_added: (Action.ACCOUNT_CHANGED, "Email address added"),
    account.email_removed: (Action.ACCOUNT_CHANGED, "Email address removed"),
    mfa.authenticator_added: (Action.ACCOUNT_CHANGED, "Second factor added"),
    mfa.authenticator_removed: (Action.ACCOUNT_CHANGED, "Second factor removed"),
    mfa.authenticator_reset: (Action.ACCOUNT_CHANGED, "Recovery codes renewed"),
    mfa.authentication_failed: (Action.SIGN_IN_FAILED, "Wrong two-factor code"),
    social.social_account_added: (Action.ACCOUNT_CHANGED, "Single sign-on connected"),
    social.social_account_removed: (Action.ACCOUNT_CHANGED, "Single sign-on disconnected"),
}


def connect() -> None:
    for signal in EVENTS:
        signal.connect(_write)


def _write(signal: Signal, user: Any = None, **facts: Any) -> None:
    action, detail = EVENTS[signal]
    identity = facts.get("sociallogin") or facts.get("socialaccount")
    if identity and action != Action.ACCOUNT_CHANGED:
        detail = "By single sign-on"
    if about := facts.get("email_address") or facts.get("authenticator"):
        detail += f": {about}"
    if user := user or (identity and identity.user):
        audit(action, user, detail)
