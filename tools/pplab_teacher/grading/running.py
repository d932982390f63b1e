"""Running one notebook and checking its answers, whatever it does to its kernel."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import TypeAlias

from nbformat import NotebookNode

from pplab_checker.loading import Exercise
from pplab_checker.verdict import Verdict
from pplab_teacher.grading import RESULT, WRONG_KIND, limits
from pplab_teacher.grading.entries import Entry
from pplab_teacher.grading.kernels import OUT_OF_MEMORY, Kernel, Kernels, Stopped
from pplab_teacher.grading.notebooks import (
    Cell,
    Notebook,
    Statement,
    cells_to_run,
    read_notebook,
    statements,
)
from pplab_teacher.grading.own_files import own_files
from pplab_teacher.grading.verdict_json import from_fields
from pplab_teacher.masters import Course
from pplab_teacher.sheets import names_asked

DEFINITIONS = ("def ", "class ", "import ", "from ", "@")


@dataclass(eq=False)
class Run:
    """What came of one notebook. Its text and figures are keyed by the number of their cell."""

    entry: Entry
    notebook: Notebook
    cells: list[Cell]  # those to run
    files: dict[tuple[str, ...], Entry]  # to lie beside it
    verdicts: dict[str, Verdict] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    text: dict[int, str] = field(default_factory=lambda: defaultdict(str))
    figures: dict[int, list[str]] = field(default_factory=lambda: defaultdict(list))
    errors: dict[Statement, str] = field(default_factory=dict)
    skipped: dict[Statement, str] = field(default_factory=dict)  # each with what it did

    @property
    def label(self) -> str:
        return self.entry.parts[-1]

    @property
    def asked(self) -> list[str]:
        """The exercises and questions that its sheet names."""
        return names_asked(cell.source for cell in self.notebook.cells)

    def pictures(self, cell: Cell) -> list[str]:
        drawn = [f"data:image/png;base64,{figure}" for figure in self.figures[cell.number]]
        return [*cell.pictures, *drawn]


Executor: TypeAlias = Callable[[Run, Kernels], None]


def prepare(entry: Entry, others: Sequence[Entry], course: Course) -> Run:
    notebook = read_notebook(entry)
    cells = cells_to_run(notebook.cells, course.exercises)
    return Run(entry, notebook, cells, own_files(entry, notebook.cells, others))


def execute(run: Run, kernels: Kernels) -> None:
    """Whenever something stops the kernel, start again in a fresh one without that something."""
    course = kernels.course
    program = [statement for cell in run.cells for statement in statements(cell, course.exercises)]
    for _ in range(limits.RESTARTS):
        with kernels.fresh() as kernel:
            for parts, entry in run.files.items():
                kernel.folder.joinpath(*parts).parent.mkdir(parents=True, exist_ok=True)
                kernel.folder.joinpath(*parts).write_bytes(entry.read())
            if _run_program(kernel, program, run) and _check_answers(kernel, run, course):
                break
        if len(run.skipped) == limits.RESTARTS // 2:  # from now on, run only what defines things
            program = [s for s in program if s.answers or s.code.startswith(DEFINITIONS)]
    else:
        run.notes.append(f"{run.label} stopped {limits.RESTARTS} kernels, and was left unfinished")
    _explain(run, program)
    _drop_namesakes(run, course.exercises)
    run.verdicts = {
        n: v for n, v in run.verdicts.items() if course.wants(course.exercises[n].sheet)
    }


def run_notebook(
    notebook: Entry, others: Sequence[Entry], kernels: Kernels, executor: Executor = execute
) -> Run:
    run = prepare(notebook, others, kernels.course)
    executor(run, kernels)
    return run


def _run_program(kernel: Kernel, program: list[Statement], run: Run) -> bool:
    """Whether the kernel came through."""
    for record in (run.text, run.figures, run.errors):
        record.clear()
    wanted = [statement for statement in program if statement not in run.skipped]
    if not _run_statements(kernel, wanted, run):
        return False
    # If cells were reordered, what such a statement lacked may exist by now.
    early = [s for s in wanted if run.errors.get(s, "").startswith("NameError")]
    superseded = {
        s for s in early for later in wanted[wanted.index(s) + 1 :] if _replaces(later, s)
    }
    return _run_statements(kernel, [s for s in early if s not in superseded], run)


def _replaces(later: Statement, earlier: Statement) -> bool:
    return "..." not in later.code and bool(set(later.answers) & set(earlier.answers))


def _run_statements(kernel: Kernel, program: list[Statement], run: Run) -> bool:
    for cell, group in groupby(program, key=lambda statement: statement.cell):
        try:
            for statement in group:
                run.errors.pop(statement, None)
                outputs = kernel.run(statement.code)
                _record(run, cell, outputs)
                for error in (output for output in outputs if output.output_type == "error"):
                    run.errors[statement] = f"{error.ename}: {error.evalue[:200]}".rstrip(": ")
            _record(run, cell, kernel.run("_pplab.show_figures()"))
        except Stopped as stop:
            run.skipped[statement] = str(stop)
            return False
    return True


def _record(run: Run, cell: int, outputs: Iterable[NotebookNode]) -> None:
    for output in outputs:
        room = limits.TEXT_CHARACTERS - sum(map(len, run.text.values()))
        data = output.get("data", {})
        picture = data.get("image/png")
        shown = f"{data['text/plain']}\n" if "text/plain" in data and not picture else ""
        run.text[cell] += output.get("text", shown)[: max(room, 0)]
        used = sum(len(figure) for figures in run.figures.values() for figure in figures)
        if isinstance(picture, str) and used + len(picture) <= limits.FIGURE_BYTES:
            run.figures[cell].append(picture)


def _check_answers(kernel: Kernel, run: Run, course: Course) -> bool:
    """Whether every answer now has a verdict."""
    try:
        names = _result(kernel, "_pplab.report_names()")["names"]
    except Stopped as stop:
        run.notes.append(f"{run.label} could not be marked: its code {stop}")
        return True
    names = [name for name in names if course.wants(course.exercises[name].sheet)]
    for name in [name for name in names if name not in run.verdicts]:
        try:
            fields = _result(kernel, f"_pplab.report_verdict({name!r})")
            if fields["fault"].endswith("MemoryError"):
                raise Stopped(OUT_OF_MEMORY)
        except Stopped as stop:
            run.verdicts[name] = Verdict(name, "failed", f"Your answer {stop}.", fault=str(stop))
            return all(name in run.verdicts for name in names)
        run.verdicts[name] = from_fields(fields)
    return True


def _result(kernel: Kernel, code: str) -> NotebookNode:
    results = [o.data[RESULT] for o in kernel.run(code) if RESULT in o.get("data", {})]
    if not results:
        raise Stopped("broke the checks")
    return results[-1]


def _drop_namesakes(run: Run, exercises: Mapping[str, Exercise]) -> None:
    """A variable called `split` on sheet 02 is no attempt at sheet 05."""
    sheet = {name: exercises[name].sheet for name in run.verdicts}
    if meant := {sheet[v.name] for v in run.verdicts.values() if v.fault not in WRONG_KIND}:
        run.verdicts = {name: v for name, v in run.verdicts.items() if sheet[name] in meant}


def _explain(run: Run, program: list[Statement]) -> None:
    """An answer whose own code did not run has failed for that reason, and was attempted."""
    for statement in program:
        raised = run.errors.get(statement)
        what = run.skipped.get(statement) or (raised and f"raised {raised}")
        place = f"cell {statement.cell} of {run.label}"
        if not what:
            continue
        run.text[statement.cell] += f"\nLine {statement.line} {what}"
        lacks_a_file = what.startswith("raised ModuleNotFound") or "magic('run'" in statement.code
        if statement in run.skipped or lacks_a_file:
            run.notes.append(f"{place} {what}")
        for name in statement.answers:
            if name not in run.verdicts or run.verdicts[name].status == "not attempted":
                message = f"Your answer in {place} {what}, so it could not be checked."
                run.verdicts[name] = Verdict(name, "failed", message, fault=what.split(":")[0])
    for cell in run.cells:
        if not cell.is_code:
            run.notes.append(f"cell {cell.number} of {run.label} was text, and was run as code")
