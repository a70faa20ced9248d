"""What the page views share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.http import HttpRequest

from projects.models import Project, System
from projects.services.common.errors import Refused
from projects.services.common.text import NAME_LENGTH, storable

PAGE_SIZE = 50


def system_of(row: Any) -> System:
    """The system of a row that came through the gate, carrying the same `access`."""
    system: System = row.system
    system.access = row.access  # type: ignore[attr-defined]
    return system


def project_of(row: Any) -> Project:
    """The project of a row that came through the gate, carrying the same `access`."""
    project: Project = row.project
    project.access = row.access  # type: ignore[attr-defined]
    return project


def page_of(request: HttpRequest, rows: Any, size: int = PAGE_SIZE) -> Page:
    return Paginator(rows, size).get_page(request.GET.get("page"))


def search_term(request: HttpRequest) -> str:
    return storable(request.GET.get("q", "")).strip()[:NAME_LENGTH]


def whole_number(text: str | None) -> int | None:
    """A number from a query string or a hidden field, if it is one that a database takes."""
    return int(text) if text and text.isdecimal() and len(text) < 10 else None


def posted(request: HttpRequest) -> Any:
    """The data to bind a form to: none unless this is a POST."""
    return request.POST if request.method == "POST" else None


@contextmanager
def refusals_on(form: forms.BaseForm) -> Iterator[None]:
    """Show a service's refusal by the field that it names."""
    try:
        yield
    except Refused as refusal:
        form.add_error(refusal.field if refusal.field in form.fields else None, refusal.message)


@contextmanager
def refusals_as_messages(request: HttpRequest) -> Iterator[None]:
    try:
        yield
    except Refused as refusal:
        messages.error(request, refusal.message)


def is_htmx(request: HttpRequest) -> bool:
    return bool(getattr(request, "htmx", False))
