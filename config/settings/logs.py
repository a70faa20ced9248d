"""Every process logs to standard error."""

from django.core.exceptions import ImproperlyConfigured

from config.settings.environment import env


def _choice(name: str, *choices: str) -> str:
    value = env.str(name, "").lower() or choices[0]
    if value not in choices:
        raise ImproperlyConfigured(f"{name} must be one of {', '.join(choices)}, not {value!r}.")
    return value


_level = _choice("NINEFOLD_LOG_LEVEL", "info", "debug", "warning", "error").upper()
_as_json = _choice("NINEFOLD_LOG_FORMAT", "text", "json") == "json"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"ninefold": {"()": "config.logs.Formatter", "as_json": _as_json}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "ninefold"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "config": {"level": _level},
        "projects": {"level": _level},
        "django": {"handlers": [], "level": "WARNING"},
        # Our own line for the request already gives its status.
        "django.request": {"level": "ERROR"},
    },
}
