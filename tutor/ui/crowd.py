"""How many visitors are at work, and so how far ahead each player may fetch its steps."""

import threading
import time

AHEAD, AHEAD_IN_A_CROWD = 160, 12
_CROWD = 12  # visitors
_RECENT = 15.0  # seconds


class Crowd:
    """Most fetched steps are never looked at, and a whole class cannot afford them."""

    def __init__(self) -> None:
        self._seen: dict[object, float] = {}
        self._lock = threading.Lock()

    def steps_ahead(self, visitor: object) -> int:
        now = time.monotonic()
        with self._lock:
            self._seen = {who: when for who, when in self._seen.items() if now - when < _RECENT}
            self._seen[visitor] = now
            return AHEAD_IN_A_CROWD if len(self._seen) > _CROWD else AHEAD
