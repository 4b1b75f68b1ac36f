"""How far this process is with its long work. Algorithms count, and whoever is waiting reads."""

import threading
import time
from typing import NamedTuple

LONG_WAIT = 600  # seconds
MOST_SILENCE = 4.0


class Progress(NamedTuple):
    """The share of the work that is done, and the time that the rest will take."""

    share: float
    seconds_left: float


class Meter:
    """Counts work, in any units of about equal cost."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._done = self._total = 0.0
        self._first: tuple[float, float] | None = None  # a time, and the work done by then

    def expect(self, left: float) -> None:
        """Says how much work is still to come."""
        self._total = self._done + left

    def advance(self, work: float) -> None:
        """Counts work as done."""
        with self._lock:
            self._done += work
            self._first = self._first or (time.monotonic(), self._done)  # that may have compiled

    def read(self) -> Progress | None:
        """Returns the progress; or None before there is a rate to go by, and once all is done."""
        if not self._first or not self._first[1] < self._done < self._total:
            return None
        rate = (self._done - self._first[1]) / max(time.monotonic() - self._first[0], 1e-9)
        return Progress(self._done / self._total, (self._total - self._done) / rate)


METER = Meter()
