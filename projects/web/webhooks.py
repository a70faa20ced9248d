"""A project's webhooks and their logs. For owners, since an address can itself be a secret."""

import json
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from projects.access import Rule, SignedInRequest, guard
from projects.models import Delivery, Project, Role, Webhook
from projects.services.notices import webhooks

from .shortcuts import page_of, posted, project_of, refusals_as_messages, refusals_on

DELIVERIES_SHOWN = 25


class WebhookForm(forms.Form):
    url = forms.CharField(label="Address", widget=forms.URLInput)
    events = forms.MultipleChoiceField(
        label="Send when",
        choices=Webhook.Event.choices,
        widget=forms.CheckboxSelectMultiple,
        initial=Webhook.Event.values,
    )


class EditForm(WebhookForm):
    active = forms.BooleanField(required=False, help_text="Untick to pause it.")


@guard(Rule(Project, read=Role.OWNER, write=Role.OWNER))
def of_project(request: SignedInRequest, project: Project) -> HttpResponse:
    form = WebhookForm(posted(request))
    context: dict[str, Any] = {"project": project, "tab": "settings"}
    if form.is_valid():
        with refusals_on(form):
            context["added"] = webhooks.create_webhook(project, request.user, **form.cleaned_data)
            form = WebhookForm()
    hosts = settings.NINEFOLD_WEBHOOK_HOSTS
    context |= {"form": form, "hosts": hosts, "webhooks": project.webhooks.all()}
    response = render(request, "webhooks/list.html", context)
    response["Cache-Control"] = "no-store"
    return response


@guard(Rule(Webhook, read=Role.OWNER, write=Role.OWNER))
def detail(request: SignedInRequest, webhook: Webhook) -> HttpResponse:
    form = EditForm(posted(request), initial=dict(vars(webhook)))
    if form.is_valid():
        with refusals_on(form):
            webhooks.edit_webhook(webhook, request.user, **form.cleaned_data)
            messages.success(request, "The webhook is saved.")
            return redirect(webhook)
    page = page_of(request, webhook.deliveries.all(), DELIVERIES_SHOWN)
    context = {
        "project": project_of(webhook),
        "tab": "settings",
        "webhook": webhook,
        "form": form,
        "page": page,
        "log": [(row, json.dumps(row.payload, indent=2, ensure_ascii=False)) for row in page],
    }
    return render(request, "webhooks/detail.html", context)


@guard(Rule(Webhook, read=Role.OWNER, write=Role.OWNER))
@require_POST
def ping(request: SignedInRequest, webhook: Webhook) -> HttpResponse:
    with refusals_as_messages(request):
        webhooks.ping(webhook)
        messages.success(request, "A test is on its way. Reload to see the answer.")
    return redirect(webhook)


@guard(Rule(Webhook, read=Role.OWNER, write=Role.OWNER, while_archived=True))
@require_POST
def delete(request: SignedInRequest, webhook: Webhook) -> HttpResponse:
    with refusals_as_messages(request):
        webhooks.delete_webhook(webhook, request.user)
    return redirect("project_webhooks", webhook.project_id)


@guard(Rule(Delivery, read=Role.OWNER, write=Role.OWNER))
@require_POST
def redeliver(request: SignedInRequest, delivery: Delivery) -> HttpResponse:
    with refusals_as_messages(request):
        webhooks.redeliver(delivery)
    return redirect(delivery.webhook)
