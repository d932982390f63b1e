"""The grader's half that lives in the student's kernel: it notes attempts and checks them."""

import ast
import base64
import builtins
import inspect
import io
import random
import sys
import textwrap
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from IPython.display import publish_display_data
from IPython.utils.text import SList

import pplab
from pplab.model.arguments import is_number
from pplab_checker import watchdog
from pplab_checker.checking import judge
from pplab_checker.loading import exercises
from pplab_checker.verdict import Verdict
from pplab_teacher.grading import RESULT, WRONG_KIND, limits
from pplab_teacher.grading.verdict_json import as_fields

# What a sheet's first cell provides, in case that cell was moved or deleted.
PREAMBLE = """
import matplotlib.pyplot as plt, numpy as np
from scipy import special, stats
from pplab import check, plot, progress, simulate
rng = np.random.default_rng(1)
"""


class _Capped(io.TextIOBase):
    """Passes on the first few characters, and drops the rest at no cost."""

    def __init__(self, stream: Any) -> None:
        self.stream, self.room = stream, limits.TEXT_CHARACTERS

    def write(self, text: str) -> int:
        if self.room > 0:
            self.stream.write(text[: self.room])
            self.stream.flush()
            self.room -= len(text)
        return len(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)  # such as `set_parent`, by which output finds its cell


class Marker:
    def __init__(self, shell: Any, seconds: float, checks: Sequence[str] = ()) -> None:
        self.shell, self.names = shell, shell.user_ns
        self.exercises = exercises(*map(Path, checks))  # never the student's own
        self.attempts: dict[str, list[tuple[Any, dict[str, Any]]]] = defaultdict(list)
        watchdog.TOTAL_SECONDS = 0.9 * seconds
        watchdog.CALL_SECONDS = max(watchdog.CALL_SECONDS, seconds / 12)
        self._tame()
        exec(PREAMBLE, self.names)
        shell.events.register("post_run_cell", self._note_attempts)
        vars(builtins)["_pplab"] = self  # where `%reset` and `del` do not reach

    def _tame(self) -> None:
        """Make a notebook safe to run unattended. This guards against accidents, not attacks."""
        if sys.platform != "win32":
            import resource

            for kind, most in [
                (resource.RLIMIT_DATA, limits.MEMORY_BYTES),
                (resource.RLIMIT_FSIZE, limits.FILE_BYTES),
                (resource.RLIMIT_CORE, 0),
            ]:
                with suppress(ValueError, OSError):  # a lower limit is in force already
                    resource.setrlimit(kind, (most, most))
        sys.stdout = sys.stderr = _Capped(sys.stdout)
        self.shell.ast_node_interactivity = "none"
        self.shell.system = self.shell.ask_exit = lambda *_: None  # !ls, %pip, exit()
        self.shell.getoutput = lambda *_, **__: SList()  # x = !ls, and !!ls
        self.shell.register_magic_function(lambda _: None, magic_name="matplotlib")
        for script in self.shell.find_cell_magic("script").__self__.magics["cell"]:  # %%bash
            self.shell.register_magic_function(lambda *_: None, "cell", script)
        vars(plt)["show"] = lambda *_, **__: self.show_figures()
        vars(pplab)["check"] = lambda name, *_, **__: Verdict(name, "not attempted", "Skipped.")
        vars(pplab)["progress"] = lambda: None
        random.seed(0)
        np.random.seed(0)  # noqa: NPY002

    def show_figures(self) -> None:
        for number in plt.get_fignums()[:10]:
            picture = io.BytesIO()
            plt.figure(number).savefig(picture, format="png", dpi=100)
            publish_display_data({"image/png": base64.b64encode(picture.getvalue()).decode()})
        plt.close("all")

    def _note_attempts(self, result: Any) -> None:
        """After each statement, keep whatever an exercise's name now stands for."""
        code = result.info.raw_cell if result else ""
        for name in self.exercises.keys() & self.names.keys():
            value, earlier = self.names[name], self.attempts[name]
            from_star = name not in code and value is getattr(np, name, ...)  # numpy has a `split`
            if not from_star and not (earlier and earlier[-1][0] is value):
                earlier.append((value, vars(builtins) | self.names))

    def report_names(self) -> None:
        """Give each name back to its last real attempt, for the answers that call each other."""
        self.shell.events.unregister("post_run_cell", self._note_attempts)
        found = []
        for name in self.exercises:
            if ranked := self._ranked(name):
                self.names[name] = ranked[0][0]
                found.append(name)
        publish_display_data({RESULT: {"names": found}})

    def _ranked(self, name: str) -> list[tuple[Any, dict[str, Any]]]:
        """The latest first, but stubs and things of the wrong kind after all real attempts."""

        def rank(attempt: tuple[Any, dict[str, Any]]) -> int:
            value = attempt[0]
            if value is ... or value is None or _is_stub(value):
                return 2
            if self.exercises[name].on_paper:
                return 0 if is_number(value) else 1  # "0.24" is still a try at a number
            return 0 if callable(value) else 3

        latest_first = self.attempts[name][::-1]
        return sorted(latest_first, key=rank)

    def report_verdict(self, name: str) -> None:
        publish_display_data({RESULT: as_fields(self._verdict(name))})

    def _verdict(self, name: str) -> Verdict:
        """That of the first real attempt in the ranking, or else of whatever ranks first."""
        verdicts = []
        for value, then in self._ranked(name):
            verdict = self._check(name, value, then)
            if verdict.status != "not attempted" and verdict.fault not in WRONG_KIND:
                return verdict
            verdicts.append(verdict)
        return verdicts[0]

    def _check(self, name: str, value: Any, then: dict[str, Any]) -> Verdict:
        exercise = self.exercises[name]
        if _is_stub(value):
            return judge(name, exercise, ...)
        verdict = judge(name, exercise, value)
        now = vars(builtins) | self.names
        changed = {key: old for key, old in then.items() if now.get(key) is not old}
        changed = {key: old for key, old in changed.items() if key in _names_used(value, then)}
        if verdict.passed or not changed:
            return verdict
        # A later cell reused a name that the answer relies on: try it as it was written.
        self.names.update(changed)
        second = judge(name, exercise, value)
        self.names.update({key: now.get(key) for key in changed})
        return second if second.passed else verdict


def _names_used(function: Any, names: dict[str, Any]) -> set[str]:
    """The global names in a function, and in the functions of the notebook that it names."""
    used: set[str] = set()
    codes = [function.__code__] if inspect.isfunction(function) else []
    while codes:
        code = codes.pop()
        new = set(code.co_names) - used
        used |= new
        codes += [constant for constant in code.co_consts if inspect.iscode(constant)]
        codes += [names[name].__code__ for name in new if inspect.isfunction(names.get(name))]
    return used


def _is_stub(value: Any) -> bool:
    """Whether a function's body is only a docstring, `pass`, `...` or the sheet's `raise`."""
    try:
        (definition,) = ast.parse(textwrap.dedent(inspect.getsource(value))).body
    except Exception:
        return False
    return isinstance(definition, ast.FunctionDef) and all(
        isinstance(line, ast.Pass)
        or (isinstance(line, ast.Expr) and isinstance(line.value, ast.Constant))
        or (isinstance(line, ast.Raise) and "NotImplementedError" in ast.dump(line))
        for line in definition.body
    )
