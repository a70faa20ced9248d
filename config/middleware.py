"""What every request passes through for the operator's sake."""

import logging
import re
import time
import uuid
from collections.abc import Callable

from django.conf import settings
from django.core.exceptions import ObjectDoesNotExist, PermissionDenied
from django.db import IntegrityError
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.template.loader import render_to_string
from django.utils.crypto import constant_time_compare
from django.utils.deprecation import MiddlewareMixin
from django.utils.html import format_html

from config.logs import labelled
from projects.access import row_has_gone
from projects.api.bodies import TooLarge
from projects.api.errors import CLASH, error_body
from projects.services.common.database_retry import (
    DATABASE_ERRORS,
    OUTAGE_MESSAGE,
    forget_connection,
)
from projects.services.common.errors import Conflict
from projects.services.queue import health, metrics

logger = logging.getLogger("config.requests")

Handler = Callable[[HttpRequest], HttpResponseBase]

HEADINGS = {409: "That could not be done", 413: "Too large", 503: "Not available just now"}
USABLE_ID = re.compile(r"[A-Za-z0-9_.-]{1,64}")
PROBES = ("/healthz", "/readyz")
# Smaller bodies reach their view, which knows its own limit and says what to do.
LARGEST_BODY = 64 * 1024 * 1024
# The web server sets this key when it had no room for a request's body.
UNSTORED_BODY = "ninefold.unstored_body"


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


def refuse_unread_bodies(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        length = request.headers.get("Content-Length", "")
        if length.isdecimal() and int(length) > LARGEST_BODY:
            return refusal(request, 413, str(TooLarge.default_detail))
        if UNSTORED_BODY in request.META:
            return refusal(request, 503, "The server has no room for this upload. Try again later.")
        return get_response(request)

    return middleware


def refusal(request: HttpRequest, status: int, reason: str) -> HttpResponse:
    """An error in the shape that the caller reads. It needs no database."""
    headers = {"Retry-After": "2"} if status == 503 else {}
    if request.path.startswith("/api/"):
        return JsonResponse(error_body(request, status, reason), status=status, headers=headers)
    if "HX-Request" in request.headers:
        notice = format_html('<p class="notice warn" role="alert">{}</p>', reason)
        return HttpResponse(notice, status=status, headers=headers)
    context = {"status": status, "heading": HEADINGS[status], "reason": reason}
    return HttpResponse(render_to_string("refusal.html", context), status=status, headers=headers)


def outage(request: HttpRequest, error: Exception) -> HttpResponse:
    # The connection may lead to a server that is no longer the primary.
    forget_connection(error)
    return refusal(request, 503, OUTAGE_MESSAGE)


class DatabaseOutage(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        return outage(request, error) if isinstance(error, DATABASE_ERRORS) else None


class LostRace(MiddlewareMixin):
    """A page whose rows were changed or deleted under it says so, as the API does."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, (Http404, PermissionDenied, *DATABASE_ERRORS)):
            return None
        if row_has_gone(request):
            raise Http404 from error
        if isinstance(error, Conflict):
            return refusal(request, 409, error.message)
        if isinstance(error, IntegrityError | ObjectDoesNotExist):
            logger.warning("A request clashed with another", exc_info=error)
            return refusal(request, 409, CLASH)
        return None
