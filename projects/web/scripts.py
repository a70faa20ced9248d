"""The large scripts, compressed, at addresses that change with their content.

Static files are served straight from their packages, with no collecting step that could do this.
"""

import gzip
import hashlib
from functools import cache
from pathlib import Path

from django.contrib.staticfiles import finders
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse
from django.views.decorators.http import require_safe

from projects.access import PUBLIC, guard

SCRIPTS = {
    "plotly": "plotly/plotly.min.js",
    "htmx": "django_htmx/htmx-2.min.js",
    "portal": "ninefold/portal.js",
    "charts": "ninefold/charts.js",
}
FOR_EVER = "public, max-age=31536000, immutable"


def _source(name: str) -> bytes:
    return Path(str(finders.find(SCRIPTS[name]))).read_bytes()


@cache
def _version(name: str) -> str:
    return hashlib.sha256(_source(name)).hexdigest()[:12]


@cache
def _compressed(name: str) -> bytes:
    return gzip.compress(_source(name), mtime=0)


def script_url(name: str) -> str:
    return reverse("script", args=[name, _version(name)])


@guard(PUBLIC)
@require_safe
def script(request: HttpRequest, name: str, version: str) -> HttpResponse:
    if name not in SCRIPTS:
        raise Http404
    # During an upgrade, a page of the other release may ask.
    kept = FOR_EVER if version == _version(name) else "no-cache"
    headers = {"Cache-Control": kept, "Vary": "Accept-Encoding"}
    if "gzip" not in request.headers.get("Accept-Encoding", ""):
        return HttpResponse(_source(name), "text/javascript; charset=utf-8", headers=headers)
    headers["Content-Encoding"] = "gzip"
    return HttpResponse(_compressed(name), "text/javascript; charset=utf-8", headers=headers)
