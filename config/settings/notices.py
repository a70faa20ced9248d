"""Notifications and webhooks."""

import re

from django.core.exceptions import ImproperlyConfigured

from config.variables import text, whole_number

NINEFOLD_LONG_RUN_SECONDS = whole_number("NINEFOLD_LONG_RUN_SECONDS", 30, least=0)

NINEFOLD_WEBHOOK_HOSTS = text("NINEFOLD_WEBHOOK_HOSTS").lower().replace(",", " ").split()
for _host in NINEFOLD_WEBHOOK_HOSTS:
    if not re.fullmatch(r"([a-z0-9_][a-z0-9_.-]*|\[[0-9a-f:.]+\])(:[0-9]{1,5})?", _host):
        raise ImproperlyConfigured(
            f"NINEFOLD_WEBHOOK_HOSTS takes HOST or HOST:PORT, with no wildcard, not {_host!r}."
        )
