from datetime import datetime, timedelta

from django.conf import settings
from django.db import models
from django.utils import timezone


class ApiToken(models.Model):
    """A named key to the API. Only its public id and a hash of the secret are kept."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="api_tokens")
    name = models.CharField(max_length=100)
    public_id = models.CharField(max_length=12, unique=True)
    secret_hash = models.CharField(max_length=64)
    read_only = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField(null=True, blank=True)
    last_used_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-id"]
        verbose_name = "API token"

    def __str__(self) -> str:
        return self.name

    @property
    def ends_at(self) -> datetime | None:
        """Its own expiry, or the portal's longest life for a token if that comes sooner."""
        if not settings.NINEFOLD_MAX_TOKEN_DAYS:
            return self.expires_at
        latest = self.created_at + timedelta(days=settings.NINEFOLD_MAX_TOKEN_DAYS)
        return min(self.expires_at or latest, latest)

    @property
    def is_expired(self) -> bool:
        return self.ends_at is not None and self.ends_at <= timezone.now()


class RequestCount(models.Model):
    """How many API requests one person has made in the current minute."""

    user = models.OneToOneField(
        settings.AUTH_USER_MODEL, models.CASCADE, primary_key=True, related_name="+"
    )
    minute = models.BigIntegerField(default=0)
    count = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return f"Requests of {self.user}"
