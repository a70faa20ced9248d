"""API tokens: `nf_<public id>_<secret>`. The secret is shown once, and only its hash is kept."""

import hashlib
import re
import secrets
from datetime import timedelta

from django.utils import timezone

from projects.models import ApiToken, User
from projects.services.common.errors import Refused
from projects.services.common.text import clean_text

FORM = re.compile(r"nf_([0-9a-f]{12})_([A-Za-z0-9_-]{43})")
MOST_DAYS = 3650
MOST_TOKENS = 100
# A write on every request would make readers queue behind writers.
LAST_USE_PRECISION = timedelta(minutes=1)
NOT_VALID = "This token is not valid. It may have been revoked."


def create_token(
    user: User, name: str, *, read_only: bool = False, days: int | None = None
) -> tuple[ApiToken, str]:
    name = clean_text(name, "name", 100, required=True)
    if days is not None and not 1 <= days <= MOST_DAYS:
        raise Refused(f"Give a number of days from 1 to {MOST_DAYS:,}.", "days")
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
    return token, f"nf_{token.public_id}_{secret}"


def revoke_token(token: ApiToken) -> None:
    token.delete()


def use_token(text: str) -> ApiToken:
    """The token behind `text`, with its use noted. Raises Refused."""
    if not (parts := FORM.fullmatch(text)):
        raise Refused(NOT_VALID)
    known = ApiToken.objects.filter(public_id=parts[1], user__is_active=True)
    token = known.select_related("user").first()
    if token is None or not secrets.compare_digest(token.secret_hash, _hash(parts[2])):
        raise Refused(NOT_VALID)
    if token.is_expired:
        raise Refused(f"This token expired on {token.expires_at:%Y-%m-%d}. Make a new one.")
    now = timezone.now()
    if token.last_used_at is None or now - token.last_used_at > LAST_USE_PRECISION:
        ApiToken.objects.filter(pk=token.pk).update(last_used_at=now)
    return token


def _hash(secret: str) -> str:
    # 256 random bits need no slow hash, and no key that would tie them to one installation.
    return hashlib.sha256(secret.encode()).hexdigest()
