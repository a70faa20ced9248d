"""Single sign-on by OpenID Connect, and whether passwords work beside it."""

from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from config.settings.environment import EMAIL_ENABLED, web_address
from config.variables import flag, secret, text

LOOPBACK = ("localhost", "127.0.0.1", "::1")

OIDC_PROVIDER_ID = "sso"
OIDC_ISSUER = web_address("NINEFOLD_OIDC_ISSUER", "https://login.example.com", with_path=True)
OIDC_NAME = text("NINEFOLD_OIDC_NAME", "single sign-on")
OIDC_OPEN_SIGNUP = flag("NINEFOLD_OIDC_OPEN_SIGNUP", False)
PASSWORD_SIGNIN = flag("NINEFOLD_PASSWORD_SIGNIN", True)

_client = {
    "client_id": text("NINEFOLD_OIDC_CLIENT_ID"),
    "secret": secret("NINEFOLD_OIDC_CLIENT_SECRET").strip(),
}
if any([OIDC_ISSUER, *_client.values()]) and not all([OIDC_ISSUER, *_client.values()]):
    raise ImproperlyConfigured(
        "Single sign-on needs all of NINEFOLD_OIDC_ISSUER, NINEFOLD_OIDC_CLIENT_ID and "
        "NINEFOLD_OIDC_CLIENT_SECRET."
    )
if not (PASSWORD_SIGNIN or OIDC_ISSUER):
    raise ImproperlyConfigured(
        "With NINEFOLD_PASSWORD_SIGNIN off and no NINEFOLD_OIDC_ISSUER, nobody could sign in."
    )
if OIDC_ISSUER.startswith("http://") and urlsplit(OIDC_ISSUER).hostname not in LOOPBACK:
    raise ImproperlyConfigured("NINEFOLD_OIDC_ISSUER must start with https://, except on loopback.")

_provider = {
    "provider_id": OIDC_PROVIDER_ID,
    "name": OIDC_NAME,
    "settings": {"server_url": OIDC_ISSUER, "oauth_pkce_enabled": True},
    **_client,
}
SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [_provider] if OIDC_ISSUER else []}}
SOCIALACCOUNT_ADAPTER = "projects.web.single_sign_on.SingleSignOnAdapter"

_usable = {"password": PASSWORD_SIGNIN, "code": EMAIL_ENABLED, "mfa": True}
ACCOUNT_REAUTHENTICATION_METHODS = [method for method in _usable if _usable[method]]
