"""The database, and a cache that every process shares."""

import re
from typing import Any

import environ
from django.core.exceptions import ImproperlyConfigured

from config.settings.environment import DATA_DIR
from config.variables import secret, unreadable_url

# An @ ends the password, or else stands in the value of an option.
CREDENTIALS_IN_PLACE = r"\w+://([^/?]*@|[^@]*\?\w+=)"
SQLITE_OPTIONS = {
    # Concurrent writers need all three of these.
    "init_command": "PRAGMA journal_mode=WAL",
    "transaction_mode": "IMMEDIATE",
    "timeout": 30,
}
POSTGRESQL_OPTIONS = {
    "connect_timeout": 5,
    # Notice a server that vanished without closing the connection.
    "keepalives_idle": 10,
    "keepalives_interval": 5,
    "keepalives_count": 3,
    "tcp_user_timeout": 25_000,
}


def _read_url(url: str) -> dict[str, Any]:
    try:
        database = environ.Env.db_url_config(url)
    except ValueError:
        raise unreadable_url("DATABASE_URL") from None
    # A password that begins with digits passes for a port, and its rest for a name.
    if url.startswith("postgres") and "@" in url and not re.match(CREDENTIALS_IN_PLACE, url):
        raise unreadable_url("DATABASE_URL")
    return dict(database)


def _database() -> dict[str, Any]:
    url = secret("DATABASE_URL").strip()
    if not url:
        database: dict[str, Any] = {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": DATA_DIR / "ninefold.sqlite3",
        }
    elif url.startswith(("postgres://", "postgresql://", "sqlite://")):
        database = _read_url(url)
    else:
        raise ImproperlyConfigured("DATABASE_URL must start with postgres:// or sqlite://.")
    defaults = POSTGRESQL_OPTIONS if url.startswith("postgres") else SQLITE_OPTIONS
    return {
        "CONN_MAX_AGE": 600,
        "CONN_HEALTH_CHECKS": True,
        **database,
        "OPTIONS": {**defaults, **database.get("OPTIONS", {})},
    }


DATABASES = {"default": _database()}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# In the database and not in Redis, so that sign-in limits hold, and pages work, with Redis down.
CACHES = {
    "default": {
        "BACKEND": "config.cache.DatabaseCache",
        "LOCATION": "ninefold_cache",
    }
}
