"""The one shape of an error, whatever raised it."""

import logging
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from django.core.exceptions import ObjectDoesNotExist, PermissionDenied, RequestDataTooBig
from django.db import IntegrityError
from django.http import Http404, HttpRequest, HttpResponseBase, JsonResponse
from rest_framework import exceptions
from rest_framework.response import Response

from projects.access import row_has_gone
from projects.api.bodies import TooLarge
from projects.services.common.database_retry import (
    DATABASE_ERRORS,
    OUTAGE_MESSAGE,
    forget_connection,
)
from projects.services.common.errors import Busy, Conflict, Refused, StaleEdit
from projects.services.queue.quotas import OverQuota
from projects.services.runs.idempotency import KeyReused
from solvers import Fault, ProblemError
from solvers.base.errors import Path, describe_place
from solvers.base.size_limits import MAX_FAULTS

logger = logging.getLogger(__name__)

CODES = {
    400: "invalid",
    401: "unauthenticated",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    409: "conflict",
    411: "length_required",
    412: "stale",
    413: "too_large",
    415: "unsupported_media_type",
    422: "key_reused",
    429: "throttled",
    500: "internal",
    503: "unavailable",
}
OVER_QUOTA = "over_quota"
FAULTS_IN_DETAIL = 3
CLASH = "Another request changed the same thing at the same moment. Try again."
NOT_FOUND = "There is no such thing, or it is in a project that you are not a member of."

Handler = Callable[[HttpRequest], HttpResponseBase]


class Stale(exceptions.APIException):
    status_code = 412
    default_detail = "This has changed since you read it. Read it again, and redo the edit."


def error_body(
    request: Any, status: int, detail: str, faults: Sequence[Fault] = ()
) -> dict[str, Any]:
    return {
        "code": CODES.get(status, CODES[400]),
        "detail": detail,
        "errors": [{"path": list(f.path), "place": f.place, "message": f.message} for f in faults],
        "request_id": getattr(request, "id", ""),
    }


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    described = _describe(error)
    if described is None and row_has_gone(context["request"]):
        described = 404, NOT_FOUND
    if described is None:
        return None
    status, cause = described
    faults = [] if isinstance(cause, str) else cause[: MAX_FAULTS + 1]
    detail = cause if isinstance(cause, str) else _summary(faults)
    response = Response(error_body(context["request"], status, detail, faults), status)
    if isinstance(error, OverQuota):
        response.data["code"] = OVER_QUOTA
    if challenge := getattr(error, "auth_header", None):
        response["WWW-Authenticate"] = challenge
    if status in (429, 503):
        response["Retry-After"] = getattr(error, "retry_seconds", getattr(error, "wait", 2))
    return response


def keep_error_shape(get_response: Handler) -> Handler:
    """Middleware for what goes wrong outside the views, where Django would send a page."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        if not request.path.startswith("/api/") or "json" in response.get("Content-Type", ""):
            return response
        status = response.status_code
        # A client that followed Django's redirect would turn its POST into a GET.
        lacks_slash = status == 301 and not request.path.endswith("/") and request.method != "GET"
        if status == 404 or lacks_slash:
            status, detail = 404, "There is no such route. Paths end in a slash; see /api/v1/docs/."
        elif status >= 500:
            detail = "The server met a fault. Its log has the details, under this request's id."
        elif status >= 400:
            detail = "The request is malformed, too large, or for a host that is not served here."
        else:
            return response
        return JsonResponse(error_body(request, status, detail), status=status)

    return middleware


def _describe(error: Exception) -> tuple[int, str | list[Fault]] | None:
    match error:
        case ProblemError():
            return 400, error.faults
        case exceptions.ValidationError():
            return 400, list(_flatten(error.detail, ()))
        case Refused():
            field = error.field
            return _status(error), [
                Fault((field,), field, error.message)
            ] if field else error.message
        case Http404():
            return 404, NOT_FOUND
        case PermissionDenied():
            return 403, str(error)
        case RequestDataTooBig():
            return 413, str(TooLarge.default_detail)
        case exceptions.UnsupportedMediaType():
            return 415, f"{error.detail} JSON needs the header Content-Type: application/json."
        case exceptions.APIException():
            return error.status_code, str(error.detail)
        case IntegrityError() | ObjectDoesNotExist():
            logger.warning("A request clashed with another", exc_info=error)
            return 409, CLASH
    if isinstance(error, DATABASE_ERRORS):
        forget_connection(error)
        return 503, OUTAGE_MESSAGE
    return None


def _status(refusal: Refused) -> int:
    statuses = {StaleEdit: 412, Busy: 429, Conflict: 409, KeyReused: 422, OverQuota: 429}
    return next((status for kind, status in statuses.items() if isinstance(refusal, kind)), 400)


def _flatten(detail: Any, path: Path) -> Iterator[Fault]:
    if isinstance(detail, dict):
        for key, inner in detail.items():
            yield from _flatten(inner, path if key == "non_field_errors" else (*path, key))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _flatten(inner, path if isinstance(inner, str) else (*path, index))
    else:
        yield Fault(path, describe_place(None, path), str(detail))


def _summary(faults: Sequence[Fault]) -> str:
    lines = [str(fault) for fault in faults[:FAULTS_IN_DETAIL]]
    if len(faults) > len(lines):
        lines.append(f"And {len(faults) - len(lines)} more.")
    return "\n".join(lines)
