"""When to try again."""

import logging
import random
import time
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime

from ._errors import UnavailableError

FIRST_PAUSE, LONGEST_PAUSE = 0.1, 5.0

log = logging.getLogger("riata")
jitter = random.SystemRandom()  # leaves the user's seeded sequence alone


def read_retry_after(header: str) -> float:
    """Seconds from now. The header holds those, or a date."""
    if header.strip().isdecimal():
        return float(header)
    try:
        return (parsedate_to_datetime(header) - datetime.now(UTC)).total_seconds()
    except (TypeError, ValueError):
        return 0


class Patience:
    """Lasts for `seconds` from the first failure of a series, and never past `deadline`."""

    def __init__(self, seconds: float, deadline: float) -> None:
        self._seconds, self._deadline = seconds, deadline
        self.renew()

    def renew(self) -> None:
        self._end: float | None = None
        self._pause = FIRST_PAUSE

    def endure(self, error: UnavailableError) -> None:
        """Sleeps until the next try is due, or raises the error if there will be none."""
        now, is_first = time.monotonic(), self._end is None
        if self._end is None:
            self._end = now + self._seconds
        left = min(self._end, self._deadline) - now
        if left <= max(error._retry_after, 0):
            raise error
        if is_first:
            log.warning("%s; trying again for up to %.0f s", error, left)
        time.sleep(min(left, max(error._retry_after, 0) + self._pause * jitter.uniform(0.5, 1)))
        self._pause = min(2 * self._pause, LONGEST_PAUSE)
