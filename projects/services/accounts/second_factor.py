from allauth.mfa.models import Authenticator
from django.conf import settings

from projects.models import User


def lacks_required_factor(user: User) -> bool:
    factors = Authenticator.objects.filter(user=user, type=Authenticator.Type.TOTP)
    return settings.REQUIRE_SECOND_FACTOR and not factors.exists()
