"""The API about itself: the schema, its page, the examples, and who is calling."""

from functools import cache
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import path, reverse
from django.views.decorators.http import require_safe
from drf_spectacular.generators import SchemaGenerator
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from projects.access import PUBLIC, SIGNED_IN, guard
from projects.api.base import ApiView
from projects.api.openapi import operation, ref
from projects.api.shapes import Reply, absolute_url
from projects.models import ApiToken, Run
from projects.services.queue import quotas
from solvers.examples import load_examples


class TokenSerializer(Reply):
    expires_at = serializers.DateTimeField(source="ends_at", allow_null=True)

    class Meta:
        model = ApiToken
        fields = ("name", "read_only", "expires_at")


class CallerSerializer(serializers.Serializer):
    username = serializers.CharField()
    token = TokenSerializer()
    waiting_runs = serializers.IntegerField()
    max_waiting_runs = serializers.IntegerField()
    solve_seconds_today = serializers.FloatField()
    daily_solve_seconds = serializers.IntegerField()
    max_time_limit = serializers.IntegerField()
    requests_per_minute = serializers.IntegerField()


class Me(ApiView):
    access_rule = SIGNED_IN

    @operation("read_caller", CallerSerializer)
    def get(self, request: Request) -> Response:
        """Whose token this is, and how much of their limits they have used."""
        caller = {
            "username": self.user.username,
            "token": request.auth,
            "waiting_runs": self.user.runs.filter(state=Run.State.QUEUED).count(),
            "max_waiting_runs": settings.NINEFOLD_MAX_WAITING_RUNS,
            "solve_seconds_today": quotas.seconds_today(self.user.pk),
            "daily_solve_seconds": settings.NINEFOLD_DAILY_SOLVE_SECONDS,
            "max_time_limit": settings.NINEFOLD_MAX_TIME_LIMIT,
            "requests_per_minute": settings.NINEFOLD_API_REQUESTS_PER_MINUTE,
        }
        return self.reply(CallerSerializer, caller)


class Examples(ApiView):
    access_rule = SIGNED_IN

    @operation("read_examples", {"type": "object", "additionalProperties": ref("Problem")})
    def get(self, request: Request) -> Response:
        """The problem documents that come with Ninefold, by name."""
        return Response(load_examples())


@cache
def openapi_schema() -> dict[str, Any]:
    return dict(SchemaGenerator().get_schema(public=True))


@guard(PUBLIC)
@require_safe
def index(request: HttpRequest) -> HttpResponse:
    names = ("docs", "schema", "me", "projects", "systems", "runs", "reviews", "examples")
    return JsonResponse({name: absolute_url(request, reverse(f"api:{name}")) for name in names})


@guard(PUBLIC)
@require_safe
def schema(request: HttpRequest) -> HttpResponse:
    return JsonResponse(openapi_schema())


@guard(PUBLIC)
@require_safe
def docs(request: HttpRequest) -> HttpResponse:
    return render(request, "api/docs.html")


urlpatterns = [
    path("", index, name="index"),
    path("schema/", schema, name="schema"),
    path("docs/", docs, name="docs"),
    path("me/", Me.as_view(), name="me"),
    path("examples/", Examples.as_view(), name="examples"),
]
