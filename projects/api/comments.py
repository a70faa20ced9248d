"""Comments on systems and on their runs."""

from django.urls import path
from django_filters.rest_framework import CharFilter, FilterSet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from projects.access import Rule
from projects.api.base import ApiView
from projects.api.bodies import Body, IdField
from projects.api.listing import IdFilter, Ordering, search
from projects.api.openapi import operation
from projects.api.shapes import Reply, username
from projects.models import Comment, Role, System
from projects.services.common.errors import Refused
from projects.services.teams import comments


class CommentSerializer(Reply):
    author = username()

    class Meta:
        model = Comment
        fields = ("id", "system", "run", "author", "body", "subsystem", "created_at", "edited_at")


class NewComment(Body):
    body = serializers.CharField()
    run = IdField(required=False, allow_null=True, help_text="To comment on one of its runs.")
    subsystem = serializers.CharField(
        default="", allow_blank=True, trim_whitespace=False, help_text="The name of one."
    )


class CommentEdit(Body):
    body = serializers.CharField(required=False)
    subsystem = serializers.CharField(required=False, allow_blank=True, trim_whitespace=False)


class CommentFilter(FilterSet):
    run = IdFilter()
    subsystem = CharFilter(max_length=200, strip=False)
    search = search("body")
    ordering = Ordering()

    class Meta:
        model = Comment
        fields = ()


class Comments(ApiView):
    access_rule = Rule(System, write=Role.VIEWER)
    filterset_class = CommentFilter

    @operation("list_comments", CommentSerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """On the system and on its runs, oldest first."""
        return self.listing(CommentSerializer, self.row.comments.select_related("author"))

    @operation("add_comment", CommentSerializer, 201, body=NewComment)
    def post(self, request: Request, pk: int) -> Response:
        """For every member. The body is simple Markdown, and `@username` tells a colleague."""
        new, run = self.body(NewComment), None
        if new.get("run") and not (run := self.row.runs.filter(pk=new["run"]).first()):
            raise Refused("This system has no such run.", "run")
        comment = comments.add_comment(self.row, self.user, new["body"], run, new["subsystem"])
        return self.reply(CommentSerializer, comment, 201)


class OneComment(ApiView):
    access_rule = Rule(Comment, write=Role.VIEWER)

    @operation("read_comment", CommentSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """One comment."""
        return self.reply(CommentSerializer, self.row)

    @operation("edit_comment", CommentSerializer, body=CommentEdit)
    def patch(self, request: Request, pk: int) -> Response:
        """For its author."""
        comment = comments.edit_comment(self.row, self.user, **self.body(CommentEdit))
        return self.reply(CommentSerializer, comment)

    @operation("delete_comment", None, 204)
    def delete(self, request: Request, pk: int) -> Response:
        """For its author, or an owner."""
        comments.delete_comment(self.row, self.user)
        return Response(status=204)


urlpatterns = [
    path("systems/<int:pk>/comments/", Comments.as_view(), name="comments"),
    path("comments/<int:pk>/", OneComment.as_view(), name="comment"),
]
