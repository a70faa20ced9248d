"""Applications, middleware, templates, static files and mail."""

from importlib.util import find_spec
from pathlib import Path

from config.settings.accounts import PORTAL_APPS, PORTAL_CONTEXT_PROCESSORS, PORTAL_MIDDLEWARE
from config.settings.environment import BASE_URL, DATA_DIR, time_zone
from config.variables import BASE_DIR, flag

NINEFOLD_BASE_URL = BASE_URL
NINEFOLD_DATA_DIR = DATA_DIR

DEBUG = flag("NINEFOLD_DEBUG", False)
ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"
AUTH_USER_MODEL = "projects.User"
TIME_ZONE = time_zone()
LANGUAGE_CODE = "en-gb"

INSTALLED_APPS = [
    "projects",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    *PORTAL_APPS,
    "csp",
    "rest_framework",
    "django_filters",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]

MIDDLEWARE = [
    "config.middleware.log_requests",
    "config.middleware.answer_probes",
    "projects.api.errors.keep_error_shape",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "config.refusals.refuse_unread_bodies",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    *PORTAL_MIDDLEWARE,
    "config.refusals.DatabaseOutage",
    "config.refusals.LostRace",
]

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [BASE_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                *PORTAL_CONTEXT_PROCESSORS,
            ]
        },
    }
]


def _package_folder(name: str) -> Path:
    spec = find_spec(name)
    assert spec is not None
    return Path(str(spec.origin)).parent


# Assets are served straight from the installed packages, so there is no collecting step.
STATIC_URL = "/static/"
STATICFILES_DIRS = [("plotly", _package_folder("plotly") / "package_data")]
WHITENOISE_USE_FINDERS = True

# A problem may be 20 MB; the rest is room for the form around it.
DATA_UPLOAD_MAX_MEMORY_SIZE = 22 * 1024 * 1024
