from allauth.account.models import EmailAddress
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction

from projects.models import User
from projects.services.common.audit_log import Action, audit
from projects.services.common.errors import Refused
from projects.services.common.text import clean_text


@transaction.atomic
def create_user(name: str, password: str, *, email: str = "", admin: bool = False) -> User:
    """An account made by the operator, without an invitation."""
    user = User(
        username=clean_text(name, "name", 150, required=True),
        email=clean_text(email, "email", 254).lower(),
        is_staff=admin,
        is_superuser=admin,
    )
    # Signing in ignores case, so names that differ only in case would clash.
    if User.objects.filter(username__iexact=user.username).exists():
        raise Refused(f"There is already an account named {user.username}.", "name")
    if user.email and User.objects.filter(email__iexact=user.email).exists():
        raise Refused(f"There is already an account with the address {user.email}.", "email")
    user.set_password(password)
    try:
        user.full_clean()
        validate_password(password, user)
    except ValidationError as error:
        raise Refused(" ".join(error.messages)) from None
    user.save()
    audit(Action.ACCOUNT_CREATED, None, f"{user.username} as operator" if admin else user.username)
    if user.email:
        if EmailAddress.objects.filter(email=user.email, verified=True).exists():
            raise Refused(f"There is already an account with the address {user.email}.", "email")
        # The operator vouches for it, so single sign-on may find the account by it.
        EmailAddress.objects.create(user=user, email=user.email, primary=True, verified=True)
    return user
