"""The broker, and what one person and one run may take."""

from django.core.exceptions import ImproperlyConfigured

from config.settings.environment import DATA_DIR, env, whole_number

NINEFOLD_MAX_WAITING_RUNS = whole_number("NINEFOLD_MAX_WAITING_RUNS", 200)
NINEFOLD_MAX_TIME_LIMIT = whole_number("NINEFOLD_MAX_TIME_LIMIT", 3600)
NINEFOLD_DEFAULT_TIME_LIMIT = min(
    whole_number("NINEFOLD_DEFAULT_TIME_LIMIT", 120), NINEFOLD_MAX_TIME_LIMIT
)
NINEFOLD_DAILY_SOLVE_SECONDS = whole_number("NINEFOLD_DAILY_SOLVE_SECONDS", 8 * 3600)
NINEFOLD_SOLVER_MEMORY_MB = whole_number("NINEFOLD_SOLVER_MEMORY_MB", 4096)
# How long past its time limit a solver may take to hand in what it has.
NINEFOLD_GRACE_SECONDS = whole_number("NINEFOLD_GRACE_SECONDS", 15)
# A worker that is silent for this long is taken for dead.
NINEFOLD_SILENCE_SECONDS = whole_number("NINEFOLD_SILENCE_SECONDS", 20, least=2)

REDIS_URL = env.str("REDIS_URL", "")
if REDIS_URL and not REDIS_URL.startswith(("redis://", "rediss://")):
    raise ImproperlyConfigured("REDIS_URL must start with redis:// or rediss://.")

if REDIS_URL:
    CELERY_BROKER_URL = REDIS_URL
    CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_timeout": 5, "socket_connect_timeout": 2}
else:
    CELERY_BROKER_URL = "filesystem://"
    CELERY_BROKER_TRANSPORT = "config.broker:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "folder": str(DATA_DIR / "broker"),  # type: ignore[dict-item]
        "polling_interval": 0.03,  # type: ignore[dict-item]
    }
