"""The secret key, host names, HTTPS and the content security policy."""

import os
from urllib.parse import urlsplit

from csp.constants import NONE, SELF

from config.settings.environment import BASE_URL, PROXY_COUNT, env, stored_secret_key, whole_number

# django-environ would take a key that starts with $ for the name of another variable.
SECRET_KEY = os.environ.get("NINEFOLD_SECRET_KEY") or stored_secret_key()

ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *env.list("NINEFOLD_ALLOWED_HOSTS", default=[])]
if BASE_URL:
    ALLOWED_HOSTS.append(str(urlsplit(BASE_URL).hostname))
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
