"""Errors that no view words itself. They are rendered without the database."""

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils.html import format_html

HEADINGS = {409: "That could not be done", 413: "Too large", 503: "Not available just now"}


def refusal_page(request: HttpRequest, status: int, reason: str) -> HttpResponse:
    if "HX-Request" in request.headers:
        content = format_html('<p class="notice warn" role="alert">{}</p>', reason)
    else:
        context = {"status": status, "heading": HEADINGS[status], "reason": reason}
        content = render_to_string("refusal.html", context)
    return HttpResponse(content, status=status)
