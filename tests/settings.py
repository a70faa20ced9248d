"""The real settings, with a throwaway data folder and runs solved in the test's own process."""

import atexit
import os
import shutil
import tempfile

from tests.support.servers import free_port

_folder = tempfile.mkdtemp(prefix="ninefold-test-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)

OWN_POSTGRES_PORT = free_port() if os.environ.get("TEST_DATABASE") == "postgres" else None
for _name in [name for name in os.environ if name.startswith("NINEFOLD_")]:
    del os.environ[_name]
os.environ.pop("REDIS_URL", None)
os.environ["NINEFOLD_DATA_DIR"] = _folder
if OWN_POSTGRES_PORT:
    os.environ["DATABASE_URL"] = f"postgres://postgres@127.0.0.1:{OWN_POSTGRES_PORT}/postgres"

from config.settings import *  # noqa: E402, F403
from config.settings import DATABASES  # noqa: E402

_database = DATABASES["default"]
_database["CONN_MAX_AGE"] = 0
if "sqlite" in _database["ENGINE"]:
    # A file, so that the live server's threads each get a connection, as in production.
    _database["TEST"] = {"NAME": f"{_folder}/test.sqlite3"}
    _database["OPTIONS"]["init_command"] += ";PRAGMA synchronous=OFF"

CELERY_TASK_ALWAYS_EAGER = True
CELERY_TASK_EAGER_PROPAGATES = True
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Otherwise every test client would index every static file.
WHITENOISE_AUTOREFRESH = True
