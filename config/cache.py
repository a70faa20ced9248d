"""A database cache whose failures show.

Django's own hides a failed write. allauth then takes a full disk for a lock that is held, and
tells whoever signs in that they have tried too often.
"""

import base64
import pickle
from datetime import UTC, datetime
from typing import Any

from django.core.cache.backends import db
from django.core.cache.backends.base import DEFAULT_TIMEOUT
from django.db import connection
from django.utils import timezone

NEVER = datetime.max.replace(microsecond=0, tzinfo=UTC)


class DatabaseCache(db.DatabaseCache):
    _table: str

    def set(
        self, key: Any, value: Any, timeout: Any = DEFAULT_TIMEOUT, version: Any = None
    ) -> None:
        self._store(self.make_and_validate_key(key, version), value, timeout, NEVER)

    def add(
        self, key: Any, value: Any, timeout: Any = DEFAULT_TIMEOUT, version: Any = None
    ) -> bool:
        return self._store(self.make_and_validate_key(key, version), value, timeout, timezone.now())

    def clear_expired(self) -> int:
        return self._change(f"DELETE FROM {self._table} WHERE expires < %s", timezone.now())

    def _store(self, key: str, value: Any, timeout: Any, replace_until: datetime) -> bool:
        """An entry that is there already is replaced if it expires by `replace_until`."""
        ends = self.get_backend_timeout(timeout)
        return bool(
            self._change(
                f"INSERT INTO {self._table} (cache_key, value, expires) VALUES (%s, %s, %s) "
                "ON CONFLICT (cache_key) DO UPDATE SET value = excluded.value, "
                f"expires = excluded.expires WHERE {self._table}.expires <= %s",
                key,
                base64.b64encode(pickle.dumps(value)).decode(),
                NEVER if ends is None else datetime.fromtimestamp(ends, UTC),
                replace_until,
            )
        )

    def _change(self, sql: str, *values: Any) -> int:
        adapt = connection.ops.adapt_datetimefield_value
        with connection.cursor() as cursor:
            cursor.execute(sql, [adapt(v) if isinstance(v, datetime) else v for v in values])
            return cursor.rowcount
