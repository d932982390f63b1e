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
from nbformat.v4 import new_code_cell, new_notebook, new_output

from pplab_teacher.grading import OUTPUT_LEFT_OUT, RESULT, limits
from pplab_teacher.masters import Course
from pplab_teacher.refresh import OwnKernel

# This environment variable holds a kernel's tag. Every process that a notebook starts inherits it,
# and can be found by it.
TAG_VARIABLE = "PPLAB_GRADING"
STARTUP_SECONDS = 120  # Importing the packages can take long on a busy machine.
# What an output counts for on top of its length, so that a flood of tiny ones is stopped too.
CHARACTERS_PER_OUTPUT = 1000
# A socket's whole path must fit in about 100 bytes, so its folder's must be shorter than this.
SOCKET_FOLDER_CHARACTERS = 90
# The first code that a kernel runs. It leaves no name behind for the notebook to see. The imports
# make no garbage, and are quicker if none is looked for.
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
    """Some code has left its kernel of no more use.

    The text completes a sentence about that code, as "crashed the kernel" does.
    """


class Cancelled(Exception):
    """The whole grading was interrupted, as by Ctrl-C."""


class _CappedClient(NotebookClient):
    """A client of a kernel, which stops storing a cell's outputs once there are too many."""

    room = 0  # the characters that the running cell may still put out

    def output(self, outs: Any, msg: dict[str, Any], display_id: Any, cell_index: int) -> Any:
        """Store one output of a cell, if there is room. Errors and reports are always stored.

        The display id is dropped, so that no later output can replace this one.
        """
        self.room -= len(str(msg["content"])) + CHARACTERS_PER_OUTPUT
        is_error = msg["msg_type"] == "error"
        is_report = RESULT in msg["content"].get("data", {})
        if self.room >= 0 or is_error or is_report:
            return super().output(outs, msg, None, cell_index)
        return None


class Kernel:
    """One running kernel. `folder` is its working directory."""

    def __init__(self, client: _CappedClient, folder: Path, seconds: float) -> None:
        self._client = client
        self.folder = folder
        self._seconds = seconds

    def run(self, code: str, seconds: float | None = None) -> list[NotebookNode]:
        """Run some code in the kernel, and return its outputs. An exception is one of the outputs.

        Raises Stopped if the code runs out of time or memory, or crashes the kernel. `seconds`
        replaces the kernel's usual time limit.
        """
        cell = new_code_cell(code)
        reply: dict[str, Any] = {}

        def keep_reply(execute_reply: dict[str, Any], **_: Any) -> None:
            reply.update(execute_reply["content"])

        client = self._client
        client.nb.cells = [cell]
        client.room = limits.FIGURE_BYTES
        time_limit = seconds or self._seconds
        client.timeout = math.ceil(time_limit)
        client.on_cell_executed = keep_reply
        try:
            client.execute_cell(cell, 0)
        except CellTimeoutError:
            raise Stopped(f"ran past the time limit of {time_limit:g} seconds") from None
        except DeadKernelError:
            raise Stopped("crashed the kernel") from None

        error_names = [output.ename for output in cell.outputs if output.output_type == "error"]
        # A kernel with no memory left may fail to send the error's output, but its reply names it.
        error_names.append(reply.get("ename", ""))
        if any(name.endswith("MemoryError") for name in error_names):
            raise Stopped(OUT_OF_MEMORY)
        if client.room < 0:
            return [*cell.outputs, new_output("stream", text=OUTPUT_LEFT_OUT)]
        return list(cell.outputs)


class Kernels:
    """Starts kernels that mark a course, in any thread. Leaving its `with` block kills them all.

    `seconds` is the time limit for one statement, or for the check of one answer.
    """

    def __init__(self, seconds: float, course: Course | None = None) -> None:
        self.seconds = seconds
        self.course = course or Course()
        self._tag_prefix = uuid.uuid4().hex  # The tag of each of these kernels begins with it.
        self._cancelled = threading.Event()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.cancel()

    def cancel(self) -> None:
        """Kill all these kernels and the processes that they started, and let no more start."""
        self._cancelled.set()
        _kill_tagged(self._tag_prefix)

    def stop_if_cancelled(self) -> None:
        """Raise Cancelled if any thread has called `cancel`."""
        if self._cancelled.is_set():
            raise Cancelled

    @contextmanager
    def fresh(self) -> Iterator[Kernel]:
        """A new kernel for a `with` block, in an empty temporary folder and ready to mark.

        Afterwards the kernel and every process that it started are killed, and the folder deleted.
        """
        tag = f"{self._tag_prefix}-{uuid.uuid4().hex}"
        with tempfile.TemporaryDirectory(prefix="pplab-", ignore_cleanup_errors=True) as home:
            folder = Path(home, "work")
            folder.mkdir()
            client = _new_client(home)
            options = {"cwd": folder, "stdout": DEVNULL, "stderr": DEVNULL, "cleanup_kc": True}
            try:
                self.stop_if_cancelled()
                with client.setup_kernel(env=_environment(home, tag), **options):
                    self.stop_if_cancelled()
                    kernel = Kernel(client, folder, self.seconds)
                    self._install_marker(kernel)
                    yield kernel
            finally:
                _kill_tagged(tag)

    def _install_marker(self, kernel: Kernel) -> None:
        """Set up `in_kernel.Marker` in a new kernel, with the course's checks and time limit."""
        checks = [str(path) for path in self.course.checks]
        code = START.format(seconds=self.seconds, checks=checks)
        for output in kernel.run(code, STARTUP_SECONDS):
            if output.output_type == "error":
                raise RuntimeError(f"no kernel could start: {output.evalue}")


def _new_client(home: str) -> _CappedClient:
    """A client for a kernel that is yet to start, and whose connection files will be in `home`."""
    manager = OwnKernel(connection_file=str(Path(home, "kernel.json")), **_socket_options(home))
    return _CappedClient(
        new_notebook(),
        km=manager,
        allow_errors=True,
        record_timing=False,
        shutdown_kernel="immediate",
        startup_timeout=STARTUP_SECONDS,
    )


def _socket_options(home: str) -> dict[str, str]:
    """The options that make a kernel use socket files in `home`, or none where it must use ports.

    Two kernels can choose the same port, but never the same files. Ports are used on Windows,
    and where the path of `home` is too long for a socket.
    """
    if sys.platform == "win32" or len(home) >= SOCKET_FOLDER_CHARACTERS:
        return {}
    return {"transport": "ipc", "ip": str(Path(home, "k"))}


def _environment(home: str, tag: str) -> dict[str, str]:
    """The environment variables of a kernel that has this temporary folder and this tag."""
    return {
        **os.environ,
        # Each kernel gets one core.
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
        "MKL_NUM_THREADS": "1",
        # Its settings and its temporary files are deleted with its folder.
        "IPYTHONDIR": home,
        "TMPDIR": home,
        "TEMP": home,
        "MPLBACKEND": "agg",  # A figure opens no window.
        "PYTHONHASHSEED": "0",  # A set has the same order at each grading.
        "PIP_NO_INDEX": "1",  # pip downloads nothing.
        TAG_VARIABLE: tag,
    }


def _kill_tagged(prefix: str) -> None:
    """Kill every process whose tag, in its environment, begins with `prefix`.

    This finds even a process that has left its kernel's process group.
    """
    for process in psutil.process_iter():
        with suppress(psutil.Error, OSError):
            if process.environ().get(TAG_VARIABLE, "").startswith(prefix):
                process.kill()
