"""Stopping a student's function that runs too long, without leaving this process."""

import ctypes
import math
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any, Self

SLOWER = 3 if sys.platform == "emscripten" else 1  # Python in a browser
CALL_SECONDS = 5.0 * SLOWER
TOTAL_SECONDS = 55.0 * SLOWER
TICK = 0.1


class Overdue(BaseException):
    """Not an Exception, so that `except Exception` in an answer lets it through."""


class Watchdog:
    """Inside its `with` block, `call` raises Overdue once either time limit has passed."""

    def __enter__(self) -> Self:
        self._last_moment = time.monotonic() + TOTAL_SECONDS
        self._deadline = math.inf
        self._fired = False
        on_main = threading.current_thread() is threading.main_thread()
        self._timer = self._alarms() if on_main and sys.platform != "win32" else self._thread()
        self._timer.__enter__()
        return self

    def __exit__(self, *_: object) -> None:
        self._timer.__exit__(None, None, None)

    @property
    def out_of_time(self) -> bool:
        return time.monotonic() > self._last_moment

    def call(
        self, function: Callable[..., Any], arguments: list[Any], seconds: float = math.inf
    ) -> Any:
        if self.out_of_time:
            raise Overdue
        try:
            self._deadline = min(time.monotonic() + min(seconds, CALL_SECONDS), self._last_moment)
            result = function(*arguments)
        finally:
            self._deadline = math.inf
        if self._fired:  # the answer caught the alarm, and carried on
            raise Overdue
        return result

    @contextmanager
    def _alarms(self) -> Iterator[None]:
        """A signal also ends a sleep, and one huge operation such as 3 ** 10**18."""
        handler, trace = signal.signal(signal.SIGALRM, self._on_alarm), sys.gettrace()
        timer = signal.setitimer(signal.ITIMER_REAL, TICK, TICK)
        yield
        signal.setitimer(signal.ITIMER_REAL, *timer)
        signal.signal(signal.SIGALRM, handler or signal.SIG_DFL)
        if self._fired:
            sys.settrace(trace)

    def _on_alarm(self, _: int, frame: FrameType | None) -> None:
        if time.monotonic() <= self._deadline:
            return
        self._fired = True
        # A bare `except:` would swallow the alarm, so raise it again at the answer's next line.
        while frame and frame.f_code is not Watchdog.call.__code__:
            frame.f_trace, frame = _raise_overdue, frame.f_back
        sys.settrace(lambda *_: None)
        raise Overdue

    @contextmanager
    def _thread(self) -> Iterator[None]:
        """Where there is no such signal, another thread can still break into a Python loop."""
        caller, done = ctypes.c_ulong(threading.get_ident()), threading.Event()

        def watch() -> None:
            while not done.wait(TICK):
                if time.monotonic() > self._deadline:
                    self._fired = True
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(caller, ctypes.py_object(Overdue))

        threading.Thread(target=watch, daemon=True).start()
        yield
        done.set()


def _raise_overdue(_: FrameType, event: str, __: Any) -> Any:
    if event == "line":
        raise Overdue
    return _raise_overdue
