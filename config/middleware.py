"""What every request passes through for the operator's sake."""

import logging
import re
import time
import uuid
from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.utils.crypto import constant_time_compare

from config.logs import labelled
from projects.services.common.database_retry import (
    DATABASE_ERRORS,
    OUTAGE_MESSAGE,
    forget_connection,
)
from projects.services.queue import health, metrics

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
        (str(settings.STATIC_URL), *PROBES, "/metrics")
    )
    return polled and request.method == "GET" and response.status_code < 400


def answer_probes(get_response: Handler) -> Handler:
    """Probes come by plain HTTP to a bare address, so they go ahead of host and HTTPS checks."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        path = request.path.removesuffix("/")
        if path == "/metrics" and settings.NINEFOLD_METRICS_TOKEN:
            return _metrics(request)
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


def _metrics(request: HttpRequest) -> HttpResponse:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    known = constant_time_compare(token.strip(), settings.NINEFOLD_METRICS_TOKEN)
    if scheme.lower() != "bearer" or not known:
        challenge = {"WWW-Authenticate": "Bearer"}
        return HttpResponse("Send the metrics token.\n", "text/plain", 401, headers=challenge)
    try:
        text = metrics.exposition()
    except DATABASE_ERRORS as error:
        forget_connection(error)
        return HttpResponse(OUTAGE_MESSAGE, "text/plain", 503)
    return HttpResponse(text, metrics.CONTENT_TYPE, headers={"Cache-Control": "no-store"})
