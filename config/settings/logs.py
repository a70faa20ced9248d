"""Every process logs to standard error."""

from config.variables import choice

_level = choice("NINEFOLD_LOG_LEVEL", "info", "debug", "warning", "error").upper()
_as_json = choice("NINEFOLD_LOG_FORMAT", "text", "json") == "json"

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
