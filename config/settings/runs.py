"""The broker, and what one person and one run may take."""

import re
from typing import Any

from django.core.exceptions import ImproperlyConfigured

from config.settings.environment import DATA_DIR
from config.variables import secret, split_url, whole_number

NINEFOLD_MAX_WAITING_RUNS = whole_number("NINEFOLD_MAX_WAITING_RUNS", 1000)
NINEFOLD_MAX_TIME_LIMIT = whole_number("NINEFOLD_MAX_TIME_LIMIT", 3600)
NINEFOLD_DEFAULT_TIME_LIMIT = min(
    whole_number("NINEFOLD_DEFAULT_TIME_LIMIT", 120), NINEFOLD_MAX_TIME_LIMIT
)
NINEFOLD_DAILY_SOLVE_SECONDS = whole_number("NINEFOLD_DAILY_SOLVE_SECONDS", 8 * 3600)
NINEFOLD_SOLVER_MEMORY_MB = whole_number("NINEFOLD_SOLVER_MEMORY_MB", 4096)
# For heavy work that a request waits for, such as a large export.
NINEFOLD_REQUEST_SECONDS = whole_number("NINEFOLD_REQUEST_SECONDS", 60)
NINEFOLD_REQUEST_MEMORY_MB = whole_number("NINEFOLD_REQUEST_MEMORY_MB", 1024)
# How long past its time limit a solver may take to hand in what it has.
NINEFOLD_GRACE_SECONDS = whole_number("NINEFOLD_GRACE_SECONDS", 15)
# A worker that is silent for this long is taken for dead.
NINEFOLD_SILENCE_SECONDS = whole_number("NINEFOLD_SILENCE_SECONDS", 20, least=2, most=86_400)
NINEFOLD_RUN_RETENTION_DAYS = whole_number("NINEFOLD_RUN_RETENTION_DAYS", 0, least=0, most=36_500)

REDIS_URL = secret("REDIS_URL").strip()
if REDIS_URL and not REDIS_URL.startswith(("redis://", "rediss://")):
    raise ImproperlyConfigured("REDIS_URL must start with redis:// or rediss://.")
if not re.fullmatch(r"/?[0-9]*/?", split_url("REDIS_URL", REDIS_URL).path):
    raise ImproperlyConfigured("REDIS_URL must end in a database number, such as /0.")

CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any]
if REDIS_URL:
    CELERY_BROKER_URL = REDIS_URL
    CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_timeout": 5, "socket_connect_timeout": 2}
    # Keeping a copy of each message taken would be a write, which a full Redis refuses.
    CELERY_BROKER_TRANSPORT_OPTIONS["ack_emulation"] = False
    if REDIS_URL.startswith("rediss://") and "ssl_cert_reqs" not in REDIS_URL:
        # Left to itself, kombu would accept any certificate.
        CELERY_BROKER_USE_SSL = {"ssl_cert_reqs": "required"}
else:
    CELERY_BROKER_URL = "filesystem://localhost"
    CELERY_BROKER_TRANSPORT = "config.broker:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = {"folder": str(DATA_DIR / "broker"), "polling_interval": 0.03}

CELERY_TASK_ALWAYS_EAGER = False
CELERY_TASK_DEFAULT_QUEUE = "ninefold"
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
# Messages are acknowledged early: the sweeper, not the broker, makes up for a lost one.
CELERY_TASK_ACKS_LATE = False
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_WORKER_CONSUMER = "config.broker:Consumer"
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = False
