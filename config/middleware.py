"""What every request passes through for the operator's sake."""

import logging
import re
import time
import uuid
from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.utils.deprecation import MiddlewareMixin

from config.logs import labelled
from projects.services.common.database_retry import DATABASE_ERRORS, OUTAGE_MESSAGE
from projects.services.queue import health

logger = logging.getLogger("config.requests")

Handler = Callable[[HttpRequest], HttpResponseBase]

USABLE_ID = re.compile(r"[A-Za-z0-9_.-]{1,64}")
PROBES = ("/healthz", "/readyz")


def log_requests(get_response: Handler) -> Handler:
    """Give each request an id, the proxy's if it sent one, and log one line for it."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        offered = request.headers.get("X-Request-ID", "")
        request_id = offered if USABLE_ID.fullmatch(offered) else uuid.uuid4().hex[:16]
        request.id = request_id  # type: ignore[attr-defined]
        began = time.monotonic()
        with labelled(request_id=request_id):
            response = get_response(request)
            logger.log(
                logging.DEBUG if _is_routine(request, response) else logging.INFO,
                "%s %s %d %.0f ms",
                request.method,
                # Without the query, which may hold anything.
                request.path,
                response.status_code,
                1000 * (time.monotonic() - began),
            )
        response["X-Request-ID"] = request_id
        return response

    return middleware


def _is_routine(request: HttpRequest, response: HttpResponseBase) -> bool:
    polled = "HX-Request" in request.headers or request.path.startswith(
        (str(settings.STATIC_URL), *PROBES)
    )
    return polled and request.method == "GET" and response.status_code < 400


def answer_probes(get_response: Handler) -> Handler:
    """Probes come by plain HTTP to a bare address, so they go ahead of host and HTTPS checks."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        path = request.path.removesuffix("/")
        if path not in PROBES:
            return get_response(request)
        checks = health.readiness() if path == "/readyz" else {}
        ready = all(checks.values())
        return JsonResponse(
            {"status": "ok" if ready else "unavailable", **checks},
            status=200 if ready else 503,
            headers={"Cache-Control": "no-store"},
        )

    return middleware


class DatabaseOutage(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, DATABASE_ERRORS):
            return None
        logger.error("The database did not answer: %s", error)
        return HttpResponse(OUTAGE_MESSAGE, "text/plain", 503, headers={"Retry-After": "2"})
