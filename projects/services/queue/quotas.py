"""What one person may take of the workers."""

from django.conf import settings
from django.db.models import Case, F, When
from django.utils import timezone

from projects.models import Run, Usage, User
from projects.services.common.errors import Refused


class OverQuota(Refused):
    """The request is sound, and may be sent again after `retry_seconds`."""

    def __init__(self, message: str, retry_seconds: int) -> None:
        super().__init__(message)
        self.retry_seconds = retry_seconds


def admit(user: User, count: int) -> None:
    """Refuse `count` more runs if they pass a limit. Call it in the transaction that adds them."""
    # The lock makes one person's simultaneous requests count one after another.
    Usage.objects.select_for_update().get_or_create(user=user)
    if out_of_time(user.pk):
        now = timezone.localtime()
        raise OverQuota(out_of_time_message(), (24 - now.hour) * 3600 - now.minute * 60)
    most = settings.NINEFOLD_MAX_WAITING_RUNS
    waiting = Run.objects.filter(created_by=user, state=Run.State.QUEUED).count()
    if waiting + count > most:
        raise OverQuota(
            f"You have {waiting:,} runs waiting, and {count:,} more would pass the limit of "
            f"{most:,}. Let some finish, or cancel them.",
            retry_seconds=5,
        )


def seconds_today(user_id: int | None) -> float:
    usage = Usage.objects.filter(pk=user_id, day=timezone.localdate()).first()
    return usage.seconds if usage else 0.0


def out_of_time(user_id: int | None) -> bool:
    return bool(seconds_today(user_id) >= settings.NINEFOLD_DAILY_SOLVE_SECONDS)


def out_of_time_message() -> str:
    return (
        f"Your {settings.NINEFOLD_DAILY_SOLVE_SECONDS:,} seconds of solve time for today are used "
        f"up. They are renewed at midnight, {settings.TIME_ZONE}."
    )


def charge(user_id: int | None, seconds: float) -> None:
    today = timezone.localdate()
    Usage.objects.filter(pk=user_id).update(
        seconds=Case(When(day=today, then=F("seconds") + seconds), default=float(seconds)),
        day=today,
    )
