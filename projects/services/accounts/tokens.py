"""API tokens: `nf_<public id>_<secret>`. The secret is shown once, and only its hash is kept."""

import hashlib
import re
import secrets
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from projects.models import ApiToken, User
from projects.services.common.audit_log import Action, audit, audit_sparingly
from projects.services.common.errors import Refused
from projects.services.common.text import clean_text

from .second_factor import lacks_required_factor

FORM = re.compile(r"nf_([0-9a-f]{12})_([A-Za-z0-9_-]{43})")
MOST_DAYS = 3650
MOST_TOKENS = 100
# A write on every request would make readers queue behind writers.
LAST_USE_PRECISION = timedelta(minutes=1)
NOT_VALID = "This token is not valid. It may have been revoked."
NO_SECOND_FACTOR = (
    "This portal requires two-factor codes, and the account has none. Sign in and set them up."
)


def most_days() -> int:
    return settings.NINEFOLD_MAX_TOKEN_DAYS or MOST_DAYS


@transaction.atomic
def create_token(
    user: User, name: str, *, read_only: bool = False, days: int | None = None
) -> tuple[ApiToken, str]:
    name = clean_text(name, "name", 100, required=True)
    if days is not None and not 1 <= days <= most_days():
        raise Refused(f"Give a number of days from 1 to {most_days():,}.", "days")
    days = days or settings.NINEFOLD_MAX_TOKEN_DAYS
    if lacks_required_factor(user):
        raise Refused(NO_SECOND_FACTOR)
    if user.api_tokens.count() >= MOST_TOKENS:
        raise Refused(f"An account can have {MOST_TOKENS} tokens. Revoke one first.")
    secret = secrets.token_urlsafe(32)
    token = ApiToken.objects.create(
        user=user,
        name=name,
        public_id=secrets.token_hex(6),
        secret_hash=_hash(secret),
        read_only=read_only,
        expires_at=timezone.now() + timedelta(days=days) if days else None,
    )
    rights = "read-only" if read_only else "read and write"
    life = f"for {days:,} days" if days else "with no expiry"
    audit(Action.TOKEN_CREATED, user, f"{_describe(token)}, {rights}, {life}")
    return token, f"nf_{token.public_id}_{secret}"


@transaction.atomic
def revoke_token(token: ApiToken, actor: User | None = None) -> None:
    """`actor` is by default the token's owner."""
    audit(Action.TOKEN_REVOKED, actor or token.user, _describe(token))
    token.delete()


def use_token(text: str) -> ApiToken:
    """The token behind `text`, with its use noted. Raises Refused."""
    if not (parts := FORM.fullmatch(text)):
        raise Refused(NOT_VALID)
    known = ApiToken.objects.filter(public_id=parts[1], user__is_active=True)
    token = known.select_related("user").first()
    if token is None or not secrets.compare_digest(token.secret_hash, _hash(parts[2])):
        audit_sparingly(Action.TOKEN_REFUSED, None, f"Id {parts[1]}: {NOT_VALID}")
        raise Refused(NOT_VALID)
    if obstacle := _obstacle(token):
        audit_sparingly(Action.TOKEN_REFUSED, token.user, f"{_describe(token)}: {obstacle}")
        raise Refused(obstacle)
    now = timezone.now()
    if token.last_used_at is None or now - token.last_used_at > LAST_USE_PRECISION:
        ApiToken.objects.filter(pk=token.pk).update(last_used_at=now)
    return token


def _obstacle(token: ApiToken) -> str | None:
    if token.is_expired:
        return f"This token expired on {token.ends_at:%Y-%m-%d}. Make a new one."
    return NO_SECOND_FACTOR if lacks_required_factor(token.user) else None


def _describe(token: ApiToken) -> str:
    return f"“{token.name}” of {token.user.username}, id {token.public_id}"


def _hash(secret: str) -> str:
    # 256 random bits need no slow hash, and no key that would tie them to one installation.
    return hashlib.sha256(secret.encode()).hexdigest()
