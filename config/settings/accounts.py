"""Sign-in, sign-up and two-factor codes (django-allauth), and what the pages need."""

import environ

ACCOUNT_APPS = [
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "django.contrib.humanize",
    "django.forms",
    "django_htmx",
]
ACCOUNT_MIDDLEWARE = [
    "allauth.account.middleware.AccountMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
]

AUTH_USER_MODEL = "projects.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"

OPEN_SIGNUP = environ.Env().bool("NINEFOLD_OPEN_SIGNUP", default=False)
INVITATION_DAYS = environ.Env().int("NINEFOLD_INVITATION_DAYS", default=7)

ACCOUNT_ADAPTER = "projects.web.accounts.AccountAdapter"
ACCOUNT_LOGIN_METHODS = {"username", "email"}
ACCOUNT_SIGNUP_FIELDS = ["username*", "email", "password1*", "password2*"]
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_SUBJECT_PREFIX = "[Ninefold] "
ACCOUNT_LOGOUT_REDIRECT_URL = "account_login"
ACCOUNT_REAUTHENTICATION_REQUIRED = True
ACCOUNT_RATE_LIMITS = {"login": "30/m/ip", "login_failed": "10/m/ip,5/5m/key", "signup": "20/m/ip"}

MFA_SUPPORTED_TYPES = ["totp", "recovery_codes"]
MFA_TOTP_ISSUER = "Ninefold"
MFA_TOTP_TOLERANCE = 1
# Without a mail server no address can be verified, and two-factor codes must still work.
MFA_ALLOW_UNVERIFIED_EMAIL = True

# Rate limits are counted in the cache. The database is the one store that every process shares.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "ninefold_cache",
        "OPTIONS": {"MAX_ENTRIES": 100_000},
    }
}

FORM_RENDERER = "projects.web.rendering.FormRenderer"
