"""The mail server, if there is one."""

import environ
from django.core.exceptions import ImproperlyConfigured

from config.settings.environment import EMAIL_ENABLED
from config.variables import secret, split_url, text

DEFAULT_FROM_EMAIL = text("NINEFOLD_FROM_EMAIL", "ninefold@localhost")
if "@" not in DEFAULT_FROM_EMAIL or not DEFAULT_FROM_EMAIL.isprintable():
    raise ImproperlyConfigured(
        f"NINEFOLD_FROM_EMAIL must be an email address, not {DEFAULT_FROM_EMAIL!r}."
    )

EMAIL_TIMEOUT = 10
if EMAIL_ENABLED:
    _url = secret("EMAIL_URL").strip()
    _parts = split_url("EMAIL_URL", _url)
    if _parts.scheme not in environ.Env.EMAIL_SCHEMES:
        raise ImproperlyConfigured("EMAIL_URL must start with smtp://, smtp+tls:// or smtp+ssl://.")
    globals().update(environ.Env.email_url_config(_url))
    # Without a port, smtplib would try 25 for TLS too.
    EMAIL_PORT = _parts.port or {"smtp": 25, "smtp+ssl": 465}.get(_parts.scheme, 587)
else:
    EMAIL_BACKEND = "django.core.mail.backends.dummy.EmailBackend"
