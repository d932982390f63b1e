"""Making a student's kernel safe to run unattended. This guards against accidents, not attacks."""

import base64
import io
import random
import sys
from contextlib import suppress
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from IPython.display import publish_display_data
from IPython.utils.text import SList

import pplab
from pplab_checker.verdict import Verdict
from pplab_teacher.grading import limits

FIGURES_AT_ONCE = 10  # A loop may open hundreds of figures, and each takes time to draw.
FIGURE_DPI = 100  # More dots an inch would look sharper, and make the feedback pages larger.


def make_safe(shell: Any) -> None:
    """Prepare the kernel of this IPython shell to run a student's notebook with nobody watching.

    Its memory, files and output are limited, shell commands and the notebook's own checks do
    nothing, figures go to the grader, and the global random generators get a fixed seed.
    """
    _limit_resources()
    sys.stdout = sys.stderr = _CappedStream(sys.stdout)
    shell.ast_node_interactivity = "none"  # The value of a bare expression is not shown.
    _disable_commands(shell)
    vars(plt)["show"] = lambda *_, **__: publish_figures()
    vars(pplab)["check"] = lambda name, *_, **__: Verdict(name, "not attempted", "Skipped.")
    vars(pplab)["progress"] = lambda: None
    random.seed(0)
    np.random.seed(0)  # noqa: NPY002


def _limit_resources() -> None:
    """Limit this process's memory and the size of its files, and forbid core dumps.

    Windows has no such limits, so there it does nothing.
    """
    if sys.platform != "win32":
        import resource

        for kind, most in [
            (resource.RLIMIT_DATA, limits.MEMORY_BYTES),
            (resource.RLIMIT_FSIZE, limits.FILE_BYTES),
            (resource.RLIMIT_CORE, 0),
        ]:
            with suppress(ValueError, OSError):  # A lower limit is in force already.
                resource.setrlimit(kind, (most, most))


def _disable_commands(shell: Any) -> None:
    """Make shell commands, `exit()` and `%matplotlib` do nothing in this IPython shell."""
    shell.system = lambda *_: None  # !ls, and %pip
    shell.ask_exit = lambda *_: None  # exit()
    shell.getoutput = lambda *_, **__: SList()  # x = !ls, and !!ls
    shell.register_magic_function(lambda _: None, magic_name="matplotlib")
    script_magics = shell.find_cell_magic("script").__self__  # It provides %%bash and its like.
    for name in script_magics.magics["cell"]:
        shell.register_magic_function(lambda *_: None, "cell", name)


def publish_figures() -> None:
    """Send the first few of Matplotlib's open figures to the grader as PNGs, and close them all."""
    for number in plt.get_fignums()[:FIGURES_AT_ONCE]:
        picture = io.BytesIO()
        plt.figure(number).savefig(picture, format="png", dpi=FIGURE_DPI)
        publish_display_data({"image/png": base64.b64encode(picture.getvalue()).decode()})
    plt.close("all")


class _CappedStream(io.TextIOBase):
    """A text stream that passes its first characters on to another, and drops all the rest."""

    def __init__(self, stream: Any) -> None:
        self.stream = stream
        self.room = limits.TEXT_CHARACTERS

    def write(self, text: str) -> int:
        """Pass on as much of the text as there is room for, and report all of it as written."""
        if self.room > 0:
            self.stream.write(text[: self.room])
            self.stream.flush()
            self.room -= len(text)
        return len(text)

    def __getattr__(self, name: str) -> Any:
        """The wrapped stream's attribute, such as `set_parent`, by which output finds its cell."""
        return getattr(self.stream, name)
