"""Where we depart from Celery's own handling of the broker."""

import logging
import os
import tempfile
import time
import uuid
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from queue import Empty
from typing import Any

from celery.worker import consumer
from celery.worker.state import maybe_shutdown
from kombu import Connection
from kombu.transport import filesystem
from kombu.utils.json import dumps, loads

logger = logging.getLogger(__name__)


class Consumer(consumer.Consumer):
    def ensure_connected(self, connection: Connection) -> Connection:
        """Try every second or two, for ever. Celery would back off to half a minute."""

        def complain(error: Exception, _: float) -> None:
            logger.warning("Waiting for the broker: %s", error)

        return connection.ensure_connection(
            complain, interval_start=1, interval_step=1, interval_max=1, callback=maybe_shutdown
        )


class Channel(filesystem.Channel):
    """The embedded broker: kombu's filesystem transport, made safe for several processes.

    The stock channel writes a message in place, where a reader can take it half written, and
    moves what it reads through the shared temporary folder.
    """

    # Without broadcasts the bindings stay in memory, so no control file can go stale.
    supports_fanout = False

    @cached_property
    def data_folder_in(self) -> Path:
        folder = Path(self.transport_options["folder"])
        folder.mkdir(parents=True, exist_ok=True)
        return folder

    def get_table(self, exchange: str) -> list[Any]:
        return list(self.state.exchanges.get(exchange, {}).get("table", []))

    def _put(self, queue: str, payload: Any, **_: Any) -> None:  # type: ignore[override]
        draft = self.data_folder_in / f"{time.time_ns()}_{uuid.uuid4().hex}.draft"
        try:
            draft.write_text(dumps(payload))
            draft.rename(draft.with_suffix(f".{queue}.msg"))
        finally:
            draft.unlink(missing_ok=True)

    def _get(self, queue: str, timeout: Any = None) -> Any:
        for name in sorted(os.listdir(self.data_folder_in)):
            if name.endswith(f".{queue}.msg"):
                # Whoever removes the file owns the message. One torn by a power cut is dropped.
                with suppress(FileNotFoundError, ValueError):
                    path = self.data_folder_in / name
                    content = path.read_bytes()
                    path.unlink()
                    return loads(content)
        raise Empty


class Transport(filesystem.Transport):
    Channel = Channel


def try_writing(connection: Connection) -> None:
    """Raises what sending a message would, and wakes no worker."""
    channel: Any = connection.default_channel
    if isinstance(channel, Channel):
        with tempfile.TemporaryFile(dir=channel.data_folder_in, buffering=0) as probe:
            probe.write(b"probe")
    else:
        channel.client.set("ninefold.probe", "", ex=1)
