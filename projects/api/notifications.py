"""The caller's inbox, and what of it is mailed."""

from django.urls import path
from django_filters.rest_framework import FilterSet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from projects.access import SIGNED_IN
from projects.api.base import ApiView
from projects.api.bodies import Body, IdField
from projects.api.listing import IdFilter, Ordering, YesNoFilter
from projects.api.openapi import operation
from projects.api.shapes import Reply, absolute_url, username
from projects.models import Notification
from projects.services.notices import notifications


class NotificationSerializer(Reply):
    project = serializers.IntegerField(source="system.project_id")
    actor = username(allow_null=True)
    url = serializers.SerializerMethodField(help_text="The page that it is about.")

    class Meta:
        model = Notification
        fields = (
            *("id", "kind", "text", "quote", "actor", "project", "system", "run", "comment"),
            *("url", "created_at", "read_at"),
        )

    def get_url(self, notification: Notification) -> str:
        return absolute_url(self.context["request"], notification.get_absolute_url())


class UnreadSerializer(serializers.Serializer):
    unread = serializers.IntegerField()


class NotificationsRead(Body):
    ids = serializers.ListField(
        child=IdField(), required=False, max_length=500, help_text="By default, all."
    )


class MailChoice(Body):
    mailed = serializers.ListField(
        child=serializers.ChoiceField(Notification.Kind.values), max_length=50
    )


class NotificationFilter(FilterSet):
    unread = YesNoFilter("read_at", "isnull")
    project = IdFilter("system__project")
    ordering = Ordering()

    class Meta:
        model = Notification
        fields = ("kind",)


class Notifications(ApiView):
    access_rule = SIGNED_IN
    filterset_class = NotificationFilter

    @operation("list_notifications", NotificationSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Newest first. With `unread=true`, `count` is the unread count."""
        return self.listing(NotificationSerializer, notifications.inbox_of(self.user))


class MarkRead(ApiView):
    access_rule = SIGNED_IN

    @operation("mark_notifications_read", UnreadSerializer, body=NotificationsRead)
    def post(self, request: Request) -> Response:
        """Gives the number that are still unread."""
        notifications.mark_read(self.user, self.body(NotificationsRead).get("ids"))
        return self.reply(UnreadSerializer, {"unread": notifications.unread_count(self.user)})


class Mail(ApiView):
    access_rule = SIGNED_IN

    @operation("read_mail_choice", MailChoice)
    def get(self, request: Request) -> Response:
        """The kinds that are mailed to you, if there is a mail server and you have an address."""
        return Response({"mailed": notifications.mailed_kinds(self.user)})

    @operation("choose_mail", MailChoice, body=MailChoice)
    def put(self, request: Request) -> Response:
        """The others still reach your inbox."""
        notifications.choose_mail(self.user, self.body(MailChoice)["mailed"])
        return self.get(request)


urlpatterns = [
    path("notifications/", Notifications.as_view(), name="notifications"),
    path("notifications/read/", MarkRead.as_view(), name="notifications_read"),
    path("notifications/mail/", Mail.as_view(), name="mail_choices"),
]
