"""Many visitors on one server: their turns, and how far ahead each may fetch steps."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from tutor.pacing import Account, answering

AHEAD, AHEAD_IN_A_CROWD = 160, 12
_CROWD = 12  # visitors
_RECENT = 15.0  # seconds


@contextmanager
def in_turn() -> Iterator[None]:
    with answering(st.session_state.setdefault("account", Account())):
        yield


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
