"""Middleware for requests that fail for no fault of a view, on pages and in the API alike."""

import logging

from django.core.exceptions import ObjectDoesNotExist, PermissionDenied
from django.db import IntegrityError
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.utils.deprecation import MiddlewareMixin

from config.middleware import Handler
from projects.access import row_has_gone
from projects.api.bodies import TooLarge
from projects.api.errors import CLASH, error_body
from projects.services.common.database_retry import (
    DATABASE_ERRORS,
    OUTAGE_MESSAGE,
    forget_connection,
)
from projects.services.common.errors import Conflict
from projects.web.refusals import refusal_page

logger = logging.getLogger(__name__)

# Smaller bodies reach their view, which knows its own limit and says what to do.
LARGEST_BODY = 64 * 1024 * 1024
# The web server sets this key when it had no room for a request's body.
UNSTORED_BODY = "ninefold.unstored_body"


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
    response: HttpResponse
    if request.path.startswith("/api/"):
        response = JsonResponse(error_body(request, status, reason), status=status)
    else:
        response = refusal_page(request, status, reason)
    if status == 503:
        response["Retry-After"] = "2"
    return response


class DatabaseOutage(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, DATABASE_ERRORS):
            return None
        # The connection may lead to a server that is no longer the primary.
        forget_connection(error)
        return refusal(request, 503, OUTAGE_MESSAGE)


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
