"""Say what a cluster has not delivered, while the user pays for the rest of it."""

import logging
import time

from runner.progress import duration

log = logging.getLogger(__name__)

_SECONDS_BETWEEN = 180


class Reminder:
    def __init__(self) -> None:
        self._last = time.monotonic()

    def of(self, resource: str, waited: float, limit: float) -> None:
        if min(waited, time.monotonic() - self._last) >= _SECONDS_BETWEEN:
            self._last = time.monotonic()
            log.warning(
                f"No {resource} worker has joined in {duration(waited)}; the wait ends at "
                f"{duration(limit)}. `ray status` on the head shows which machines are starting, "
                "and which were refused, as by a cloud's quota."
            )
