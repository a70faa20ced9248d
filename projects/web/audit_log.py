"""The audit log, for operators."""

from django import forms
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from projects.access import AUDITORS, SignedInRequest, guard
from projects.models import AuditEvent
from projects.services.accounts import audit_export
from projects.services.common.text import NAME_LENGTH

from .shortcuts import page_of

DAY = forms.DateInput({"type": "date"})


class EventFilter(forms.Form):
    search = forms.CharField(label="Contains", required=False, max_length=NAME_LENGTH)
    action = forms.ChoiceField(
        label="Event", required=False, choices=[("", "Any"), *AuditEvent.Action.choices]
    )
    since = forms.DateField(label="From", required=False, widget=DAY)
    until = forms.DateField(label="To", required=False, widget=DAY)


@guard(AUDITORS)
@require_safe
@never_cache
def page(request: SignedInRequest) -> HttpResponse:
    return _listed(request, EventFilter(request.GET))


@guard(AUDITORS)
@require_safe
def export(request: SignedInRequest) -> HttpResponseBase:
    if not (form := EventFilter(request.GET)).is_valid():
        return _listed(request, form)
    extension = "jsonl" if request.GET.get("format") == "jsonl" else "csv"
    return audit_export.download(
        audit_export.matching(**form.cleaned_data), extension, request.user
    )


def _listed(request: SignedInRequest, form: EventFilter) -> HttpResponse:
    events = audit_export.matching(**form.cleaned_data) if form.is_valid() else []
    context = {"form": form, "page": page_of(request, events)}
    return render(request, "account/audit_log.html", context, status=422 if form.errors else 200)
