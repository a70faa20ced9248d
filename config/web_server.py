"""gunicorn's threaded worker, changed so that a slow client holds up nobody else.

Each open request has a cheap thread that does all the waiting on its socket. Only a request that
has arrived whole takes one of the few threads that run Django and hold database connections.
"""

import errno
import io
import logging
import socket
import tempfile
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import IO, Any

from gunicorn import util
from gunicorn.workers.gthread import ThreadWorker

from config.refusals import LARGEST_BODY, UNSTORED_BODY

logger = logging.getLogger(__name__)

# A client may keep us waiting this long, and earns a second back for each LEAST_RATE bytes.
PATIENCE_SECONDS = 30.0
LEAST_RATE = 500
BLOCK_BYTES = 64 * 1024
BODY_BYTES_IN_MEMORY = 256 * 1024
# A client reads a refusal only when it has sent all that it meant to.
LINGER_SECONDS = 5
LINGER_BYTES = 1024**3

Environ = dict[str, Any]


class PacedSocket(socket.socket):
    """Gives up on a client that stalls, or that only drips."""

    patience = PATIENCE_SECONDS

    def recv(self, size: int, flags: int = 0, /) -> bytes:
        received: bytes = self._paced(super().recv, size, flags)
        return received

    def sendall(self, data: Any, flags: int = 0, /) -> None:
        rest = memoryview(data)
        while rest:
            rest = rest[self._paced(super().send, rest, flags) :]

    def _paced(self, transfer: Callable[..., Any], *arguments: Any) -> Any:
        began, own_timeout = time.monotonic(), self.gettimeout()
        self.settimeout(min(max(self.patience, 0.001), own_timeout or PATIENCE_SECONDS))
        try:
            moved = transfer(*arguments)
        except TimeoutError:
            # gunicorn takes a reset for the client's doing, and logs no traceback.
            raise ConnectionResetError(errno.ECONNRESET, "The client stalled") from None
        finally:
            self.settimeout(own_timeout)
        earned = (moved if isinstance(moved, int) else len(moved)) / LEAST_RATE
        self.patience = min(self.patience + earned - (time.monotonic() - began), PATIENCE_SECONDS)
        return moved


class BufferingWorker(ThreadWorker):
    def get_thread_pool(self) -> ThreadPoolExecutor:
        return ThreadPoolExecutor(self.worker_connections, "connection")

    def load_wsgi(self) -> None:
        super().load_wsgi()
        self.django = self.wsgi  # type: ignore[has-type]
        self.django_threads = ThreadPoolExecutor(self.cfg.threads, "django")
        self.wsgi = self._buffered

    def handle(self, conn: Any) -> Any:
        if not isinstance(conn.sock, PacedSocket):
            conn.sock = PacedSocket(fileno=conn.sock.detach())
        conn.sock.patience = PATIENCE_SECONDS
        keep_open = super().handle(conn)
        if not keep_open:
            # Left to gunicorn, the loop that accepts every connection would wait for this one.
            with suppress(OSError):
                twin = socket.socket(fileno=socket.dup(conn.sock.fileno()))
                util.close_graceful(twin, LINGER_SECONDS, LINGER_BYTES)
                conn.sock.shutdown(socket.SHUT_RD)
        return keep_open

    def _buffered(self, environ: Environ, start_response: Any) -> Iterable[bytes]:
        with _whole_body(environ) as body:
            environ["wsgi.input"] = body
            return self.django_threads.submit(self._answer, environ, start_response).result()

    def _answer(self, environ: Environ, start_response: Any) -> Iterable[bytes]:
        response = self.django(environ, start_response)
        if isinstance(response, environ["wsgi.file_wrapper"]):
            return response
        try:
            return list(response)
        finally:
            # Django tidies the database connection of the thread that closes the response.
            response.close()


def _whole_body(environ: Environ) -> IO[bytes]:
    """Django reads no body of unstated length, and refuses one past LARGEST_BODY unread."""
    missing = int(environ.get("CONTENT_LENGTH") or 0)
    if not 0 < missing <= LARGEST_BODY:
        return io.BytesIO()
    body = tempfile.SpooledTemporaryFile(BODY_BYTES_IN_MEMORY)  # noqa: SIM115
    while missing:
        if not (block := environ["wsgi.input"].read(min(missing, BLOCK_BYTES))):
            raise ConnectionResetError(errno.ECONNRESET, "The body ended early")
        missing -= len(block)
        try:
            body.write(block)
            body.flush()
        except OSError as error:
            logger.error("A request's body could not be stored: %s", error)
            environ[UNSTORED_BODY] = True
            return io.BytesIO()
    body.seek(0)
    return body
