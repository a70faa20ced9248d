from django.conf import settings
from django.db import models


class Worker(models.Model):
    """A worker's sign of life."""

    name = models.CharField(max_length=100, primary_key=True)
    seen_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.name


class Usage(models.Model):
    """What one person has taken of the workers. It outlives their runs, which can be deleted."""

    user = models.OneToOneField(
        settings.AUTH_USER_MODEL, models.CASCADE, primary_key=True, related_name="usage"
    )
    served_at = models.DateTimeField(null=True, blank=True)
    day = models.DateField(null=True, blank=True)
    seconds = models.FloatField(default=0, help_text="Solve time spent on that day.")

    def __str__(self) -> str:
        return f"Usage of {self.user}"
