from bisect import bisect_left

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


class RunTally(models.Model):
    """How many runs have ended in one way, within one band of solve time. It only ever grows."""

    # The upper ends of the bands, in seconds. One more band holds all that took longer.
    BANDS = (0.01, 0.1, 1, 10, 60, 600, 3600)
    UNTIMED = -1

    outcome = models.CharField(max_length=20)
    band = models.SmallIntegerField()
    count = models.BigIntegerField(default=0)
    seconds = models.FloatField(default=0)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["outcome", "band"], name="one_tally")]

    def __str__(self) -> str:
        return f"{self.count} runs {self.outcome}"

    @classmethod
    def add(cls, outcome: str, seconds: float | None = None, count: int = 1) -> None:
        if not count:
            return
        band = cls.UNTIMED if seconds is None else bisect_left(cls.BANDS, seconds)
        row = cls.objects.filter(outcome=outcome, band=band)
        more = {"count": models.F("count") + count, "seconds": models.F("seconds") + (seconds or 0)}
        if not row.update(**more):
            cls.objects.get_or_create(outcome=outcome, band=band)
            row.update(**more)
