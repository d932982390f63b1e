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

SLOWER = 3 if sys.platform == "emscripten" else 1  # Python in a browser is about that much slower
# The limits trade patience with a slow right answer against the wait for an endless loop.
CALL_SECONDS = 5.0 * SLOWER  # for one call of the answer
TOTAL_SECONDS = 55.0 * SLOWER  # for a whole check
SAMPLE_SECONDS = 8.0 * SLOWER  # for the runs on one input, after which a slow answer gets fewer
TICK = 0.1  # seconds between two looks at the clock, and so the most that a call can overrun


class Overdue(BaseException):
    """Raised inside a call that has run out of time.

    It is not an Exception, so that `except Exception` in an answer lets it through.
    """


class Watchdog:
    """The time limits of one check, which lasts for a `with` block.

    Inside that block, `call` runs a function. It raises `Overdue` once that call or the whole block
    has taken too long. At each tick during a call, `on_tick` is given the frame that is running.
    """

    def __init__(self) -> None:
        self.on_tick: Callable[[FrameType], None] = lambda _: None

    def __enter__(self) -> Self:
        """Start the check's clock, and a timer that looks at it every `TICK`."""
        self._check_deadline = time.monotonic() + TOTAL_SECONDS
        self._call_deadline = math.inf  # infinite whenever no call is running
        self._fired = False  # whether the latest call has been interrupted
        self._old_trace = sys.gettrace()
        on_main_thread = threading.current_thread() is threading.main_thread()
        if on_main_thread and sys.platform != "win32":
            self._timer = self._watching_by_signal()
        else:
            self._timer = self._watching_by_thread()
        self._timer.__enter__()
        return self

    def __exit__(self, *_: object) -> None:
        """Stop the timer."""
        self._timer.__exit__(None, None, None)

    @property
    def out_of_time(self) -> bool:
        """Whether the whole check has used up its time."""
        return time.monotonic() > self._check_deadline

    def call(
        self, function: Callable[..., Any], arguments: list[Any], seconds: float = math.inf
    ) -> Any:
        """Return `function(*arguments)`, or raise `Overdue` if that takes too long.

        It gets the least of `seconds`, `CALL_SECONDS` and the time that the check has left.
        """
        if self.out_of_time:
            raise Overdue
        self._fired = False
        try:
            allowed = min(seconds, CALL_SECONDS)
            self._call_deadline = min(time.monotonic() + allowed, self._check_deadline)
            result = function(*arguments)
        finally:
            self._call_deadline = math.inf
            if self._fired:  # `_on_alarm` may have replaced the trace function
                sys.settrace(self._old_trace)
        if self._fired:  # the function may have caught the alarm, and carried on
            raise Overdue
        return result

    @contextmanager
    def _watching_by_signal(self) -> Iterator[None]:
        """Have a signal call `_on_alarm` every `TICK`, and put back what was there afterwards.

        Unlike a thread, a signal also ends a sleep, and one huge operation such as 3 ** 10**18.
        """
        old_handler = signal.signal(signal.SIGALRM, self._on_alarm)
        old_timer = signal.setitimer(signal.ITIMER_REAL, TICK, TICK)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, *old_timer)
            signal.signal(signal.SIGALRM, old_handler or signal.SIG_DFL)

    def _on_alarm(self, _signal: int, frame: FrameType | None) -> None:
        """Raise `Overdue` in the running call, if it is past its deadline.

        A bare `except:` in the answer would swallow that. So each frame inside `Watchdog.call` is
        also given a trace function, which raises it again at that frame's next line.
        """
        self._show(frame)
        if time.monotonic() <= self._call_deadline:
            return
        self._fired = True
        while frame and frame.f_code is not Watchdog.call.__code__:
            frame.f_trace = _raise_overdue
            frame = frame.f_back
        sys.settrace(lambda *_: None)  # a frame's trace function runs only while tracing is on
        raise Overdue

    def _show(self, frame: FrameType | None) -> None:
        """Give the running frame to `on_tick`, if a call is under way."""
        if frame and self._call_deadline < math.inf:
            self.on_tick(frame)

    @contextmanager
    def _watching_by_thread(self) -> Iterator[None]:
        """Have a second thread raise `Overdue` in this one whenever a call is past its deadline.

        This serves where no signal can. It breaks into a Python loop, but not into a sleep.
        """
        caller = ctypes.c_ulong(threading.get_ident())
        done = threading.Event()

        def watch() -> None:
            """Look at the clock every `TICK` until `done`, and interrupt an overdue `caller`."""
            while not done.wait(TICK):
                self._show(sys._current_frames().get(caller.value))
                if time.monotonic() > self._call_deadline:
                    self._fired = True
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(caller, ctypes.py_object(Overdue))

        threading.Thread(target=watch, daemon=True).start()
        try:
            yield
        finally:
            done.set()


def _raise_overdue(_frame: FrameType, event: str, _argument: Any) -> Any:
    """A trace function that raises `Overdue` when its frame reaches a new line.

    On any other event it returns itself, which tells Python to go on tracing that frame.
    """
    if event == "line":
        raise Overdue
    return _raise_overdue
