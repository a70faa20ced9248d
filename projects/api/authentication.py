"""Who is calling, whether their token may write, and how often they may call."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.permissions import BasePermission
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from projects.access import READ_METHODS
from projects.models import ApiToken, User
from projects.services.accounts import throttle, tokens
from projects.services.common.errors import Refused


class BearerAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, ApiToken]:
        scheme, _, text = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            raise AuthenticationFailed("Send a token, in the header Authorization: Bearer TOKEN.")
        try:
            token = tokens.use_token(text.strip())
        except Refused as refusal:
            raise AuthenticationFailed(refusal.message) from None
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = BearerAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class TokenAllows(BasePermission):
    message = "This token is read-only."

    def has_permission(self, request: Request, view: Any) -> bool:
        token = request.auth
        return isinstance(token, ApiToken) and (
            request.method in READ_METHODS or not token.read_only
        )


class PerPersonThrottle(BaseThrottle):
    def allow_request(self, request: Request, view: Any) -> bool:
        return not isinstance(request.user, User) or throttle.allow_request(request.user)

    def wait(self) -> float:
        return throttle.seconds_to_next_minute()
