"""Fresh kernels under limits, each in a folder of its own, and none left running afterwards."""

import math
import os
import sys
import tempfile
import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from subprocess import DEVNULL
from typing import Any, Self

import psutil
from nbclient import NotebookClient
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_notebook

from pplab_teacher.grading import RESULT, limits
from pplab_teacher.masters import Course
from pplab_teacher.refresh import OwnKernel

MARK = "PPLAB_GRADING"  # every process that a notebook starts inherits this variable
STARTUP_SECONDS = 120
# It leaves no name behind. The imports make no garbage, and are quicker if none is looked for.
START = """
import gc
gc.disable()
from pplab_teacher.grading.in_kernel import Marker
Marker(get_ipython(), {seconds}, {checks!a})
gc.freeze()
gc.enable()
del gc, Marker
"""
OUT_OF_MEMORY = f"used more than the limit of {limits.MEMORY_BYTES / 1e9:g} GB of memory"


class Stopped(Exception):
    """The kernel is of no more use. The text completes a sentence about the code that it ran."""


class Cancelled(Exception):
    """The whole batch was interrupted."""


class _Client(NotebookClient):
    """Stops storing a cell's outputs once there are too many."""

    room = 0

    def output(self, outs: Any, msg: dict[str, Any], display_id: Any, cell_index: int) -> Any:
        self.room -= len(str(msg["content"])) + 1000
        needed = msg["msg_type"] == "error" or RESULT in msg["content"].get("data", {})
        if self.room < 0 and not needed:
            return None
        return super().output(outs, msg, None, cell_index)


class Kernel:
    def __init__(self, client: _Client, folder: Path, seconds: float) -> None:
        self._client, self.folder, self._seconds = client, folder, seconds

    def run(self, code: str, seconds: float | None = None) -> list[NotebookNode]:
        """The outputs of some code, of which an exception is one."""
        client, cell = self._client, new_code_cell(code)
        client.nb.cells, client.room = [cell], limits.FIGURE_BYTES
        client.timeout = math.ceil(seconds or self._seconds)
        reply: dict[str, Any] = {}
        client.on_cell_executed = lambda execute_reply, **_: reply.update(execute_reply["content"])
        try:
            client.execute_cell(cell, 0)
        except CellTimeoutError:
            raise Stopped(f"ran past the time limit of {self._seconds:g} seconds") from None
        except DeadKernelError:
            raise Stopped("crashed the kernel") from None
        errors = [output.ename for output in cell.outputs if output.output_type == "error"]
        if any(name.endswith("MemoryError") for name in [*errors, reply.get("ename", "")]):
            raise Stopped(OUT_OF_MEMORY)  # perhaps with none left to send the error's output
        return list(cell.outputs)


class Kernels:
    """Starts kernels that mark a course, in any thread. Leaving its `with` block kills them all."""

    def __init__(self, seconds: float, course: Course | None = None) -> None:
        self.seconds, self.course = seconds, course or Course()
        self._batch = uuid.uuid4().hex
        self._cancelled = threading.Event()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.cancel()

    def cancel(self) -> None:
        self._cancelled.set()
        _kill(self._batch)

    @contextmanager
    def fresh(self) -> Iterator[Kernel]:
        mark = f"{self._batch}-{uuid.uuid4().hex}"
        with tempfile.TemporaryDirectory(prefix="pplab-", ignore_cleanup_errors=True) as home:
            folder = Path(home, "work")
            folder.mkdir()
            manager = OwnKernel(connection_file=str(Path(home, "kernel.json")), **_sockets(home))
            client = _Client(
                new_notebook(),
                km=manager,
                allow_errors=True,
                record_timing=False,
                shutdown_kernel="immediate",
                startup_timeout=STARTUP_SECONDS,
            )
            options = {"cwd": folder, "stdout": DEVNULL, "stderr": DEVNULL, "cleanup_kc": True}
            try:
                self.stop_if_cancelled()
                with client.setup_kernel(env=_environment(home, mark), **options):
                    self.stop_if_cancelled()
                    kernel = Kernel(client, folder, self.seconds)
                    checks = [str(path) for path in self.course.checks]
                    start = START.format(seconds=self.seconds, checks=checks)
                    for output in kernel.run(start, STARTUP_SECONDS):
                        if output.output_type == "error":
                            raise RuntimeError(f"no kernel could start: {output.evalue}")
                    yield kernel
            finally:
                _kill(mark)

    def stop_if_cancelled(self) -> None:
        if self._cancelled.is_set():
            raise Cancelled


def _sockets(home: str) -> dict[str, str]:
    """Sockets in the file system cannot collide, as two kernels' ports can."""
    if sys.platform == "win32" or len(home) >= 90:
        return {}
    return {"transport": "ipc", "ip": str(Path(home, "k"))}


def _environment(home: str, mark: str) -> dict[str, str]:
    one_thread = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
    own = dict.fromkeys(["IPYTHONDIR", "TMPDIR", "TEMP"], home)
    fixed = {"MPLBACKEND": "agg", "PYTHONHASHSEED": "0", "PIP_NO_INDEX": "1", MARK: mark}
    return os.environ | one_thread | own | fixed


def _kill(mark: str) -> None:
    """Kill every process with this mark, even one that has left its process group."""
    for process in psutil.process_iter():
        with suppress(psutil.Error, OSError):
            if process.environ().get(MARK, "").startswith(mark):
                process.kill()
