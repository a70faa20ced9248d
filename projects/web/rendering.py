"""What every page and form is rendered with."""

from functools import cache, partial
from typing import Any

from django.conf import settings
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest

from projects.models import User
from projects.services.notices.notifications import unread_count
from projects.web.help.topics import help_url


class FormRenderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


def portal(request: HttpRequest) -> dict[str, Any]:
    @cache
    def unread() -> int:
        """Counted only by a page that shows it."""
        return unread_count(request.user) if isinstance(request.user, User) else 0

    return {
        "unread": unread,
        "help_url": partial(help_url, request),
        "mail_enabled": settings.MAIL_ENABLED,
        "open_signup": settings.OPEN_SIGNUP and settings.PASSWORD_SIGNIN,
        "passwords": settings.PASSWORD_SIGNIN,
        "single_sign_on": settings.OIDC_ISSUER and settings.OIDC_NAME,
    }
