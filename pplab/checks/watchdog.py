"""Stopping a student's function that runs too long, in this process and on any platform."""

import _thread
import ctypes
import math
import signal
import sys
import threading
import time
from collections.abc import Callable
from types import FrameType
from typing import Any, Self

CALL_SECONDS = 5.0
TOTAL_SECONDS = 55.0


class Overdue(BaseException):
    """Not an Exception, so that `except Exception` in an answer lets it through."""


class Watchdog:
    """Inside its `with` block, `call` raises Overdue once either time limit has passed."""

    def __enter__(self) -> Self:
        self._last_moment = time.monotonic() + TOTAL_SECONDS
        self._deadline = math.inf
        self._caller = threading.current_thread()
        self._done = threading.Event()
        self._trace = sys.gettrace()
        self._interrupted = False
        if self._caller is threading.main_thread():
            self._usual_handler = signal.signal(signal.SIGINT, self._on_interrupt)
        self._thread = threading.Thread(target=self._watch, daemon=True)
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._thread.join()
        if self._caller is threading.main_thread():
            signal.signal(signal.SIGINT, self._usual_handler or signal.default_int_handler)
        if self._interrupted:
            sys.settrace(self._trace)

    @property
    def out_of_time(self) -> bool:
        return time.monotonic() > self._last_moment

    def call(self, function: Callable[..., Any], arguments: list[Any]) -> Any:
        if self.out_of_time:
            raise Overdue
        try:
            self._deadline = min(time.monotonic() + CALL_SECONDS, self._last_moment)
            result = function(*arguments)
        finally:
            self._deadline = math.inf
        if self._interrupted:  # the answer caught the alarm, and carried on
            raise Overdue
        return result

    def _watch(self) -> None:
        while not self._done.wait(0.1):
            if time.monotonic() > self._deadline:
                self._interrupted = True
                if self._caller is not threading.main_thread():  # where no signal can reach
                    raise_in = ctypes.pythonapi.PyThreadState_SetAsyncExc
                    raise_in(ctypes.c_ulong(self._caller.ident or 0), ctypes.py_object(Overdue))
                elif sys.platform == "win32":
                    _thread.interrupt_main()
                else:  # a real signal, which also ends a sleep
                    signal.pthread_kill(self._caller.ident or 0, signal.SIGINT)

    def _on_interrupt(self, _: int, frame: FrameType | None) -> None:
        if not self._interrupted:  # it came from the user
            raise KeyboardInterrupt
        if self._deadline == math.inf:
            return
        # A bare `except:` would swallow the alarm, so raise it again at the answer's next line.
        while frame and frame.f_code is not Watchdog.call.__code__:
            frame.f_trace, frame = _raise_overdue, frame.f_back
        sys.settrace(lambda *_: None)
        raise Overdue


def _raise_overdue(_: FrameType, event: str, __: Any) -> Any:
    if event == "line":
        raise Overdue
    return _raise_overdue
