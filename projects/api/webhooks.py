"""Webhooks and their deliveries. All of it is for owners."""

from typing import Any

from django.urls import path
from django_filters.rest_framework import FilterSet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from projects.access import Rule
from projects.api.base import ApiView
from projects.api.bodies import Body
from projects.api.listing import Ordering
from projects.api.openapi import document_field, operation
from projects.api.shapes import Reply, username
from projects.models import Delivery, Project, Role, Webhook
from projects.services.notices import webhooks

OWNERS = Rule(Webhook, read=Role.OWNER, write=Role.OWNER)


def _events(**options: Any) -> serializers.ListField:
    child = serializers.ChoiceField(Webhook.Event.values)
    return serializers.ListField(child=child, max_length=50, **options)


class WebhookSerializer(Reply):
    events = _events()
    created_by = username()

    class Meta:
        model = Webhook
        fields: tuple[str, ...] = (
            "id",
            "project",
            "url",
            "events",
            "active",
            "created_by",
            "created_at",
        )


class AddedWebhookSerializer(WebhookSerializer):
    class Meta(WebhookSerializer.Meta):
        fields = (*WebhookSerializer.Meta.fields, "secret")


class AttemptSerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    status = serializers.IntegerField(allow_null=True, help_text="Of the receiver's answer.")
    error = serializers.CharField(allow_blank=True)


class DeliverySerializer(Reply):
    payload = document_field({"type": "object"})
    attempts = AttemptSerializer(many=True)

    class Meta:
        model = Delivery
        fields = (
            *("id", "webhook", "uuid", "event", "state"),
            *("payload", "attempts", "created_at", "due_at"),
        )


class NewWebhook(Body):
    url = serializers.CharField(help_text="On a host that the operator has listed.")
    events = _events(default=Webhook.Event.values)


class WebhookEdit(Body):
    url = serializers.CharField(required=False)
    events = _events(required=False)
    active = serializers.BooleanField(required=False)


class DeliveryFilter(FilterSet):
    ordering = Ordering()

    class Meta:
        model = Delivery
        fields = ("state",)


class Webhooks(ApiView):
    access_rule = Rule(Project, read=Role.OWNER, write=Role.OWNER)

    @operation("list_webhooks", WebhookSerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """For owners."""
        return self.listing(WebhookSerializer, self.row.webhooks.select_related("created_by"))

    @operation("add_webhook", AddedWebhookSerializer, 201, body=NewWebhook)
    def post(self, request: Request, pk: int) -> Response:
        """Only this reply has the secret that signs its deliveries."""
        webhook = webhooks.create_webhook(self.row, self.user, **self.body(NewWebhook))
        return self.reply(AddedWebhookSerializer, webhook, 201)


class OneWebhook(ApiView):
    access_rule = Rule(Webhook, read=Role.OWNER, write=Role.OWNER, while_archived=True)

    @operation("read_webhook", WebhookSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """One webhook."""
        return self.reply(WebhookSerializer, self.row)

    @operation("edit_webhook", WebhookSerializer, body=WebhookEdit)
    def patch(self, request: Request, pk: int) -> Response:
        """Change, pause or resume it."""
        OWNERS.admit(self.user, request.method, pk)
        webhook = webhooks.edit_webhook(self.row, self.user, **self.body(WebhookEdit))
        return self.reply(WebhookSerializer, webhook)

    @operation("delete_webhook", None, 204)
    def delete(self, request: Request, pk: int) -> Response:
        """Its log goes with it."""
        webhooks.delete_webhook(self.row, self.user)
        return Response(status=204)


class Ping(ApiView):
    access_rule = OWNERS

    @operation("ping_webhook", DeliverySerializer, 202)
    def post(self, request: Request, pk: int) -> Response:
        """Queues a test, whose event is `ping`."""
        return self.reply(DeliverySerializer, webhooks.ping(self.row), 202)


class Deliveries(ApiView):
    access_rule = OWNERS
    filterset_class = DeliveryFilter

    @operation("list_deliveries", DeliverySerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """Newest first, each with its attempts."""
        return self.listing(DeliverySerializer, self.row.deliveries.all())


class Redeliver(ApiView):
    access_rule = Rule(Delivery, read=Role.OWNER, write=Role.OWNER)

    @operation("deliver_again", DeliverySerializer, 202)
    def post(self, request: Request, pk: int) -> Response:
        """Queues a new delivery with the same `uuid` and payload."""
        return self.reply(DeliverySerializer, webhooks.redeliver(self.row), 202)


urlpatterns = [
    path("projects/<int:pk>/webhooks/", Webhooks.as_view(), name="webhooks"),
    path("webhooks/<int:pk>/", OneWebhook.as_view(), name="webhook"),
    path("webhooks/<int:pk>/ping/", Ping.as_view(), name="webhook_ping"),
    path("webhooks/<int:pk>/deliveries/", Deliveries.as_view(), name="deliveries"),
    path("deliveries/<int:pk>/again/", Redeliver.as_view(), name="delivery_again"),
]
