"""The view that every route extends."""

import hashlib
import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, ClassVar

from django.core.exceptions import ObjectDoesNotExist
from django.db import transaction
from django.db.models import Model, QuerySet
from django.http import Http404
from rest_framework.exceptions import ValidationError
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import BaseSerializer

from projects.access import Rule
from projects.api.bodies import LengthRequired
from projects.api.errors import Stale
from projects.api.etags import etag_of, matches
from projects.models import RequestKey, User
from projects.services.runs.idempotency import Started, start_once

LONGEST_KEY = 255


class ApiView(GenericAPIView):
    """Admits the caller by `access_rule`. `row` is then what the route's `pk` names."""

    access_rule: ClassVar[Rule]
    filterset_class: ClassVar[Any] = None
    metadata_class = None
    row: Any
    user: User

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        assert isinstance(request.user, User)
        self.user = request.user
        self.row = self.access_rule.admit(self.user, request.method, kwargs.get("pk"))
        # Django would take a body sent in chunks for an empty one.
        if "Transfer-Encoding" in request.headers and not request.headers.get("Content-Length"):
            raise LengthRequired

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        response.setdefault("Cache-Control", "no-store")
        return super().finalize_response(request, response, *args, **kwargs)

    def get_queryset(self) -> QuerySet[Any]:
        """Only so that the schema can learn the types of the filters."""
        model = self.filterset_class.Meta.model if self.filterset_class else User
        return model.objects.none()

    def body(self, keys: type[BaseSerializer[Any]]) -> dict[str, Any]:
        return _validated(keys(data=self.request.data))

    def query(self, keys: type[BaseSerializer[Any]]) -> dict[str, Any]:
        return _validated(keys(data=self.request.query_params))

    def reply(self, shape: type[BaseSerializer[Any]], row: Any, status: int = 200) -> Response:
        data = shape(row, context=self.get_serializer_context()).data
        return Response(data, status, headers={"ETag": tag} if (tag := etag_of(row)) else {})

    def listing(self, shape: type[BaseSerializer[Any]], rows: QuerySet[Any]) -> Response:
        page = self.paginate_queryset(self.filter_queryset(rows))
        context = self.get_serializer_context()
        return self.get_paginated_response(shape(page, many=True, context=context).data)

    def require_match(self, row: Model) -> bool:
        """Refuse a stale If-Match. True when the request pinned a version."""
        header = self.request.headers.get("If-Match", "*").strip()
        if header != "*" and not matches(header, row):
            raise Stale
        return header != "*"

    @contextmanager
    def unchanged(self, row: Model, within: Model | None = None) -> Iterator[None]:
        """Hold `row`, as it is now, while it is edited. Refuses a stale If-Match.

        `within` is a row that the service locks first. Taking both in that order cannot deadlock.
        """
        with transaction.atomic():
            for held in filter(None, (within, row)):
                locking = type(held)._default_manager.select_for_update(no_key=True)
                try:
                    held.refresh_from_db(from_queryset=locking)
                except ObjectDoesNotExist:
                    raise Http404 from None
            self.require_match(row)
            yield

    def accepted(
        self, shape: type[BaseSerializer[Any]], start: Callable[[RequestKey | None], Started]
    ) -> Response:
        """202 with the run or sweep that `start` queues, once for each Idempotency-Key."""
        key = self.request.headers.get("Idempotency-Key", "")
        if len(key) > LONGEST_KEY or not key.isprintable():
            message = f"Use up to {LONGEST_KEY} printable characters."
            raise ValidationError({"Idempotency-Key": message})
        if key:
            request = json.dumps([self.request.path, self.request.data], sort_keys=True)
            fingerprint = hashlib.sha256(request.encode()).hexdigest()
            started, replayed = start_once(self.user, key, fingerprint, start)
        else:
            started, replayed = start(None), False
        response = self.reply(shape, started, 202)
        response["Location"] = f"/api/v1/{started._meta.model_name}s/{started.pk}/"
        if replayed:
            response["Idempotent-Replayed"] = "true"
        return response


def _validated(serializer: BaseSerializer[Any]) -> dict[str, Any]:
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)
