"""Comments on systems and on their runs."""

from django.urls import path
from django_filters.rest_framework import FilterSet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from projects.access import Rule
from projects.api.base import ApiView
from projects.api.bodies import Body, IdField
from projects.api.listing import IdFilter, Ordering, search
from projects.api.openapi import operation
from projects.api.shapes import Reply, username
from projects.models import Comment, System
from projects.services.common.errors import Refused
from projects.services.teams import comments


class CommentSerializer(Reply):
    author = username()

    class Meta:
        model = Comment
        fields = ("id", "system", "run", "author", "body", "created_at")


class NewComment(Body):
    body = serializers.CharField()
    run = IdField(required=False, allow_null=True, help_text="To comment on one of its runs.")


class CommentFilter(FilterSet):
    run = IdFilter()
    search = search("body")
    ordering = Ordering()

    class Meta:
        model = Comment
        fields = ()


class Comments(ApiView):
    access_rule = Rule(System)
    filterset_class = CommentFilter

    @operation("list_comments", CommentSerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """On the system and on its runs, oldest first."""
        return self.listing(CommentSerializer, self.row.comments.select_related("author"))

    @operation("add_comment", CommentSerializer, 201, body=NewComment)
    def post(self, request: Request, pk: int) -> Response:
        """The body is plain text."""
        new, run = self.body(NewComment), None
        if new.get("run") and not (run := self.row.runs.filter(pk=new["run"]).first()):
            raise Refused("This system has no such run.", "run")
        comment = comments.add_comment(self.row, self.user, new["body"], run)
        return self.reply(CommentSerializer, comment, 201)


class OneComment(ApiView):
    access_rule = Rule(Comment)

    @operation("read_comment", CommentSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """One comment."""
        return self.reply(CommentSerializer, self.row)

    @operation("delete_comment", None, 204)
    def delete(self, request: Request, pk: int) -> Response:
        """For its author, or an owner."""
        comments.delete_comment(self.row, self.user)
        return Response(status=204)


urlpatterns = [
    path("systems/<int:pk>/comments/", Comments.as_view(), name="comments"),
    path("comments/<int:pk>/", OneComment.as_view(), name="comment"),
]
