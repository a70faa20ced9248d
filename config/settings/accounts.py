"""Sign-in, sign-up and two-factor codes (django-allauth), and what the pages need."""

from config.settings.environment import EMAIL_ENABLED, PROXY_COUNT
from config.variables import flag, whole_number

PORTAL_APPS = [
    "allauth",
    "allauth.account",
    "allauth.mfa",
    # Installed even when not in use, so that every portal has the same tables.
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "django.contrib.humanize",
    "django.forms",
    "django_htmx",
]
PORTAL_MIDDLEWARE = [
    "allauth.account.middleware.AccountMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "projects.web.numbers.follow_locale",
    "projects.web.sign_in_policy.SignInPolicy",
]
PORTAL_CONTEXT_PROCESSORS = ["projects.web.rendering.portal"]

AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"

OPEN_SIGNUP = flag("NINEFOLD_OPEN_SIGNUP", default=False)
REQUIRE_SECOND_FACTOR = flag("NINEFOLD_REQUIRE_SECOND_FACTOR", default=False)
INVITATION_DAYS = whole_number("NINEFOLD_INVITATION_DAYS", 7, most=3650)
MAIL_ENABLED = EMAIL_ENABLED
ALLAUTH_TRUSTED_PROXY_COUNT = PROXY_COUNT

ACCOUNT_ADAPTER = "projects.web.account_adapter.AccountAdapter"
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

FORM_RENDERER = "projects.web.rendering.FormRenderer"
