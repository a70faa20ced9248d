"""The secret key, host names, HTTPS and the content security policy."""

import re
from urllib.parse import urlsplit

from csp.constants import NONE, SELF
from django.core.exceptions import ImproperlyConfigured

from config.settings.environment import BASE_URL, PROXY_COUNT, stored_secret_key
from config.variables import host_names, secret, whole_number

SECRET_KEY = secret("NINEFOLD_SECRET_KEY") or stored_secret_key()

NINEFOLD_METRICS_TOKEN = secret("NINEFOLD_METRICS_TOKEN").strip()
if NINEFOLD_METRICS_TOKEN and not re.fullmatch(r"[!-~]{16,}", NINEFOLD_METRICS_TOKEN):
    raise ImproperlyConfigured(
        "NINEFOLD_METRICS_TOKEN must be 16 or more ASCII characters, with no spaces."
    )

ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *host_names("NINEFOLD_ALLOWED_HOSTS")]
if BASE_URL:
    _host = str(urlsplit(BASE_URL).hostname)
    ALLOWED_HOSTS.append(f"[{_host}]" if ":" in _host else _host)
    CSRF_TRUSTED_ORIGINS = [BASE_URL]

if PROXY_COUNT:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")

if BASE_URL.startswith("https://"):
    SECURE_SSL_REDIRECT = True
    SESSION_COOKIE_SECURE = True
    CSRF_COOKIE_SECURE = True
    SECURE_HSTS_SECONDS = whole_number("NINEFOLD_HSTS_SECONDS", 365 * 24 * 3600, least=0)
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    SECURE_HSTS_PRELOAD = True

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:", "blob:"],
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}
