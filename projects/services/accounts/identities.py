"""Which account an identity at the single sign-on provider may enter."""

import hashlib

from allauth.account.models import EmailAddress
from allauth.socialaccount.models import SocialAccount
from django.conf import settings

from projects.models import User
from projects.services.common.errors import Refused

ADDRESS_IN_USE = (
    "An account here already has your email address, and it cannot be shown to be yours. Sign in "
    "to it with its password and connect it under Account, or ask an operator to mark its address "
    "as verified."
)


def identity_key(subject: str) -> str:
    """Another provider may give the same subject to another person."""
    return hashlib.sha256(f"{settings.OIDC_ISSUER} {subject}".encode(errors="replace")).hexdigest()


def account_with(email: str, verified: bool) -> User | None:
    """The account that a new identity with this address joins, if any. Raises Refused.

    The address must be verified on both sides. Unverified at the provider, it could take over an
    account. Unverified here, it could be bait set by whoever made the account.
    """
    addresses = EmailAddress.objects.filter(email=email.lower())
    if not (addresses.exists() or User.objects.filter(email__iexact=email).exists()):
        return None
    proved = addresses.filter(verified=True).first()
    if not (verified and proved):
        raise Refused(ADDRESS_IN_USE)
    user: User = proved.user
    # A company may give a leaver's address to a newcomer.
    if SocialAccount.objects.filter(user=user).exists():
        raise Refused(
            "The account with your email address is connected to another identity. An operator "
            "can remove that connection."
        )
    return user
