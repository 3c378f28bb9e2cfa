"""Long work gives way to quick requests. The app's visitors all share one interpreter.

Outside the app there are no requests, and nothing here waits.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_QUICK = 0.25  # seconds of processor time, after which a request counts as long work
_TURN, _TURN_EVERY = 0.02, 0.2  # seconds; long work goes on this much, however busy the server is


class Allowance:
    """Of this thread's processor time, which a busy server does not use up."""

    def __init__(self, seconds: float) -> None:
        self._end, self._earliest = time.thread_time() + seconds, time.monotonic() + seconds

    @property
    def is_spent(self) -> bool:
        # The processor's clock is slow to read, and never runs faster than the wall's.
        if time.monotonic() < self._earliest:
            return False
        left = self._end - time.thread_time()
        self._earliest = time.monotonic() + left
        return left <= 0


class _Queue:
    def __init__(self) -> None:
        self.quick: dict[int, Allowance] = {}  # by thread
        self.is_empty = threading.Condition()
        self.turn = (0, -_TURN_EVERY)  # the thread that last went on regardless, and when


_queue = _Queue()


@contextmanager
def answering() -> Iterator[None]:
    """A request, which long work waits for until it proves to be long itself."""
    if threading.get_ident() in _queue.quick:
        yield
        return
    _queue.quick[threading.get_ident()] = Allowance(_QUICK)
    try:
        yield
    finally:
        step_back()


def step_back() -> None:
    """What this thread does from here on is long work."""
    with _queue.is_empty:
        _queue.quick.pop(threading.get_ident(), None)
        if not _queue.quick:
            _queue.is_empty.notify_all()


def give_way() -> None:
    """Call it often in a loop that may be long."""
    if not _queue.quick:
        return
    thread = threading.get_ident()
    if allowance := _queue.quick.get(thread):
        if not allowance.is_spent:
            return
        step_back()
    with _queue.is_empty:
        while _queue.quick:
            holder, since = _queue.turn
            age = time.monotonic() - since
            if holder == thread and age < _TURN:
                return
            if age >= _TURN_EVERY:
                _queue.turn = thread, time.monotonic()
                return
            _queue.is_empty.wait(_TURN_EVERY - age)
