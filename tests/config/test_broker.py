from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from queue import Empty
from threading import Event

from kombu import Connection

from config.broker import Transport

WRITERS, READERS, EACH = 3, 3, 200


def test_every_message_is_read_whole_and_once_under_contention(tmp_path):
    written = Event()

    def channel():
        options = {"folder": tmp_path}
        return Connection(
            "filesystem://localhost", transport=Transport, transport_options=options
        ).channel()

    def write(writer):
        mine = channel()
        for number in range(EACH):
            mine._put("work", {"id": writer * EACH + number, "padding": "x" * 20_000})

    def read():
        mine, taken = channel(), []
        while not written.is_set() or mine._size("work"):
            with suppress(Empty):
                taken.append(mine._get("work")["id"])
        return taken

    with ThreadPoolExecutor(WRITERS + READERS) as pool:
        readers = [pool.submit(read) for _ in range(READERS)]
        try:
            list(pool.map(write, range(WRITERS)))
        finally:
            written.set()
    assert sorted(n for reader in readers for n in reader.result()) == list(range(WRITERS * EACH))
