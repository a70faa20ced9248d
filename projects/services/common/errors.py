"""What a service raises when it will not do as asked. Messages are written for the user."""

from projects.services.documents.diff import Change


class Refused(Exception):
    """The request is wrong as it stands. `field` names the input at fault, if one is."""

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.field = field


class Conflict(Refused):
    """The request is well formed, but the present state does not allow it."""


class StaleEdit(Conflict):
    """The system was saved by someone else after this edit began."""

    def __init__(self, base: int, current: int, changes: list[Change]) -> None:
        super().__init__(
            f"This edit began at revision {base}, but the system is now at revision {current}."
        )
        self.base = base
        self.current = current
        self.changes = changes


class TooMuchWork(Conflict):
    """More than a request may take. The message says how else to get it done."""


class Busy(TooMuchWork):
    """The same request may be sent again after `retry_seconds`."""

    retry_seconds = 5
