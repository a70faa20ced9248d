import time

# No look takes this long. A longer gap means that the process was paused, or the machine asleep.
LONGEST_STEP_SECONDS = 2.0


class Stopwatch:
    """Counts the time that this process was awake, provided that it is read often."""

    def __init__(self) -> None:
        self._seconds, self._read_at = 0.0, time.monotonic()

    def read(self) -> float:
        now = time.monotonic()
        self._seconds += min(now - self._read_at, LONGEST_STEP_SECONDS)
        self._read_at = now
        return self._seconds
