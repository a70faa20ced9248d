"""The manual's contents, its pages and its files."""

from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from projects.access import SIGNED_IN, SignedInRequest, guard
from projects.web.help import manual

SHELVES = {
    "Using the portal": "tutorial portal spreadsheets decisions library notifications",
    "Models and methods": "structures repair safety uncertainty methods benchmarks",
    "Programs": "format api python architecture",
    "Running a portal": "operations sign-in monitoring",
}


@guard(SIGNED_IN)
@require_safe
def contents(request: SignedInRequest) -> HttpResponse:
    shelves = {title: names.split() for title, names in SHELVES.items()}
    shelved = {name for names in shelves.values() for name in names}
    shelves["More"] = [name for name in manual.sources() if name not in shelved]
    pages = {
        title: [manual.page(name) for name in names if name in manual.sources()]
        for title, names in shelves.items()
    }
    return render(request, "help/contents.html", {"shelves": pages})


@guard(SIGNED_IN)
@require_safe
def page(request: SignedInRequest, name: str) -> HttpResponse:
    if name not in manual.sources():
        raise Http404
    return render(request, "help/page.html", {"page": manual.page(name)})


@guard(SIGNED_IN)
@require_safe
def file(request: SignedInRequest, name: str) -> FileResponse:
    if not (path := manual.files().get(name)):
        raise Http404
    return FileResponse(path.open("rb"), as_attachment=path.suffix != ".png")
