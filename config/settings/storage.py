"""The database, and a cache that every process shares."""

from typing import Any

from django.core.exceptions import ImproperlyConfigured

from config.settings.environment import DATA_DIR, env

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


def _database() -> dict[str, Any]:
    url = env.str("DATABASE_URL", "")
    if not url:
        database = {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "ninefold.sqlite3"}
    elif url.startswith(("postgres://", "postgresql://", "sqlite://")):
        try:
            database = env.db_url_config(url)
        except ValueError:
            raise ImproperlyConfigured(
                "DATABASE_URL cannot be read. Check the port, and percent-encode the password."
            ) from None
    else:
        raise ImproperlyConfigured("DATABASE_URL must start with postgres:// or sqlite://.")
    defaults = POSTGRESQL_OPTIONS if url.startswith("postgres") else SQLITE_OPTIONS
    return {
        "CONN_MAX_AGE": 600,
        "CONN_HEALTH_CHECKS": True,
        **database,
        "OPTIONS": {**defaults, **database.get("OPTIONS", {})},  # type: ignore[dict-item]
    }


DATABASES = {"default": _database()}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# In the database and not in Redis, so that sign-in limits hold, and pages work, with Redis down.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "ninefold_cache",
        "OPTIONS": {"MAX_ENTRIES": 50_000},
    }
}
