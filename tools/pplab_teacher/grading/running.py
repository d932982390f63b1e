"""Running one notebook and checking its answers, whatever it does to its kernel."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import TypeAlias

from nbformat import NotebookNode

from pplab_checker.loading import Exercise
from pplab_checker.verdict import Verdict
from pplab_teacher.grading import OUTPUT_LEFT_OUT, RESULT, WRONG_KIND, limits
from pplab_teacher.grading.entries import Entry
from pplab_teacher.grading.kernels import OUT_OF_MEMORY, Kernel, Kernels, Stopped
from pplab_teacher.grading.runs import Run, prepare
from pplab_teacher.grading.statements import Statement, statements
from pplab_teacher.grading.verdict_json import from_fields
from pplab_teacher.masters import Course

DEFINITIONS = ("def ", "class ", "import ", "from ", "@")  # how a statement that defines begins
# Once this many statements have stopped a kernel, only answers and definitions are run, so that
# the kernels which are left may be enough to mark them.
STOPS_BEFORE_DEFINITIONS_ONLY = limits.RESTARTS // 2
ERROR_CHARACTERS = 200  # of an error's message: enough to know it by, and short enough for a note

# What fills in a run's results: `execute`, or a cache that stands in front of it.
Executor: TypeAlias = Callable[[Run, Kernels], None]


def execute(run: Run, kernels: Kernels) -> None:
    """Run a notebook and check its answers, filling in the run's verdicts, notes and outputs.

    Whenever a statement or an answer stops the kernel, the notebook starts again in a fresh kernel
    without it, up to a limit.
    """
    course = kernels.course
    program: list[Statement] = []
    for cell in run.cells:
        program += statements(cell, course.exercises)

    finished = False
    for _ in range(limits.RESTARTS):
        finished = _try_in_fresh_kernel(program, run, kernels)
        if finished:
            break
        if len(run.skipped) == STOPS_BEFORE_DEFINITIONS_ONLY:
            program = _answers_and_definitions(program)
    if not finished:
        run.notes.append(f"{run.label} stopped {limits.RESTARTS} kernels, and was left unfinished")

    for statement in program:
        _report_failure(statement, run)
    _drop_namesakes(run, course.exercises)
    _drop_unwanted_sheets(run, course)


def run_notebook(
    notebook: Entry, others: Sequence[Entry], kernels: Kernels, executor: Executor = execute
) -> Run:
    """Read a notebook, run it, and return its results. `others` are all its owner's files."""
    run = prepare(notebook, others, kernels.course)
    executor(run, kernels)
    return run


def _try_in_fresh_kernel(program: list[Statement], run: Run, kernels: Kernels) -> bool:
    """Run a notebook's statements in a new kernel and check its answers, recording all in `run`.

    Returns False if the kernel was stopped with work left to do, so that another one is needed.
    """
    with kernels.fresh() as kernel:
        _write_files(run.files, kernel.folder)
        if not _run_program(kernel, program, run):
            return False
        return _check_answers(kernel, run, kernels.course)


def _write_files(files: Mapping[tuple[str, ...], Entry], folder: Path) -> None:
    """Write each file into the folder, at the path whose parts are its key."""
    for parts, entry in files.items():
        path = folder.joinpath(*parts)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(entry.read())


def _answers_and_definitions(program: list[Statement]) -> list[Statement]:
    """The statements that answer an exercise, define a function or a class, or import something."""
    return [
        statement
        for statement in program
        if statement.answers or statement.code.startswith(DEFINITIONS)
    ]


def _run_program(kernel: Kernel, program: list[Statement], run: Run) -> bool:
    """Run a notebook's statements, but for the skipped ones. Returns whether the kernel survived.

    What an earlier kernel put out is forgotten. A statement that raised NameError gets a second try
    at the end, because its cell may have been moved above the one that it needs.
    """
    run.text.clear()
    run.figures.clear()
    run.errors.clear()
    to_run = [statement for statement in program if statement not in run.skipped]
    if not _run_statements(kernel, to_run, run):
        return False

    to_retry = []
    for index, statement in enumerate(to_run):
        lacked_a_name = run.errors.get(statement, "").startswith("NameError")
        if lacked_a_name and not _is_superseded(statement, to_run[index + 1 :]):
            to_retry.append(statement)
    return _run_statements(kernel, to_retry, run)


def _is_superseded(statement: Statement, later_statements: list[Statement]) -> bool:
    """Whether a later statement answers any of the same exercises as this one.

    A later statement with `...` in it is taken for the sheet's stub, and does not count.
    """
    for later in later_statements:
        answered_by_both = set(later.answers) & set(statement.answers)
        if answered_by_both and "..." not in later.code:
            return True
    return False


def _run_statements(kernel: Kernel, program: list[Statement], run: Run) -> bool:
    """Run statements in order, and record their outputs. Returns whether the kernel survived.

    Figures are collected at the end of each cell. If the kernel is stopped, the last statement that
    it was given goes into `run.skipped`.
    """
    for cell_number, statements_of_cell in groupby(program, key=lambda statement: statement.cell):
        try:
            for statement in statements_of_cell:
                _run_statement(kernel, statement, run)
            _record_outputs(run, cell_number, kernel.run("_pplab.show_figures()"))
        except Stopped as stop:
            run.skipped[statement] = str(stop)
            return False
    return True


def _run_statement(kernel: Kernel, statement: Statement, run: Run) -> None:
    """Run one statement, and record its outputs and its error, in place of any earlier error."""
    run.errors.pop(statement, None)
    outputs = kernel.run(statement.code)
    _record_outputs(run, statement.cell, outputs)
    for output in outputs:
        if output.output_type == "error":
            error = f"{output.ename}: {output.evalue[:ERROR_CHARACTERS]}"
            run.errors[statement] = error.rstrip(": ")  # An error may have no message.


def _record_outputs(run: Run, cell_number: int, outputs: Iterable[NotebookNode]) -> None:
    """Add the text and figures in these outputs to a cell's, within the limits for a notebook."""
    for output in outputs:
        characters_used = sum(len(text) for text in run.text.values())
        room = max(limits.TEXT_CHARACTERS - characters_used, 0)
        text = _text_of(output)
        run.text[cell_number] += text[:room]
        is_whole = len(text) <= room

        figure = output.get("data", {}).get("image/png")
        if isinstance(figure, str):
            is_whole = _figure_bytes(run) + len(figure) <= limits.FIGURE_BYTES
            if is_whole:
                run.figures[cell_number].append(figure)
        if not is_whole and OUTPUT_LEFT_OUT not in run.text[cell_number]:
            run.text[cell_number] += OUTPUT_LEFT_OUT


def _text_of(output: NotebookNode) -> str:
    """The text that an output prints or displays. It is "" for a picture or an error."""
    if "text" in output:
        return output["text"]
    data = output.get("data", {})
    if "text/plain" in data and not data.get("image/png"):
        return f"{data['text/plain']}\n"
    return ""


def _figure_bytes(run: Run) -> int:
    """The size of all the figures that have been kept from a notebook."""
    total = 0
    for figures in run.figures.values():
        total += sum(len(figure) for figure in figures)
    return total


def _check_answers(kernel: Kernel, run: Run, course: Course) -> bool:
    """Have the kernel check each answer that has no verdict yet, and add the verdicts to `run`.

    An answer that stops the kernel fails. Returns False if others are then left unchecked, so that
    a fresh kernel is needed, and True if there is no more to be done.
    """
    try:
        answered = _ask_marker(kernel, "_pplab.report_names()")["names"]
    except Stopped as stop:
        run.notes.append(f"{run.label} could not be marked: its code {stop}")
        return True
    wanted = [name for name in answered if course.wants(course.exercises[name].sheet)]
    for name in wanted:
        if name in run.verdicts:  # An earlier kernel has checked it.
            continue
        try:
            run.verdicts[name] = _check_answer(kernel, name)
        except Stopped as stop:
            run.verdicts[name] = Verdict(name, "failed", f"Your answer {stop}.", fault=str(stop))
            return all(other in run.verdicts for other in wanted)
    return True


def _check_answer(kernel: Kernel, name: str) -> Verdict:
    """The kernel's verdict on one exercise. Raises Stopped if the answer ruins the kernel."""
    fields = _ask_marker(kernel, f"_pplab.report_verdict({name!r})")
    if fields["fault"].endswith("MemoryError"):
        raise Stopped(OUT_OF_MEMORY)
    return from_fields(fields)


def _ask_marker(kernel: Kernel, call: str) -> NotebookNode:
    """Run a call to the `Marker` in the kernel, and return its report. Raises Stopped if none."""
    outputs = kernel.run(call)
    reports = [output.data[RESULT] for output in outputs if RESULT in output.get("data", {})]
    if not reports:
        raise Stopped("broke the checks")
    return reports[-1]


def _report_failure(statement: Statement, run: Run) -> None:
    """If this statement raised an error or stopped the kernel, say so in the run's results.

    The cell's text always tells of it. The teacher gets a note only if it stopped the kernel or may
    lack a file. An exercise that it was meant to answer, and that has no other attempt, fails.
    """
    if statement in run.skipped:
        what_it_did = run.skipped[statement]
    elif run.errors.get(statement):
        what_it_did = f"raised {run.errors[statement]}"
    else:
        return
    run.text[statement.cell] += f"\nLine {statement.line} {what_it_did}"

    place = f"cell {statement.cell} of {run.label}"
    lacks_a_file = what_it_did.startswith(("raised ModuleNotFound", "raised FileNotFound"))
    runs_a_file = "magic('run'" in statement.code  # `%run`, as IPython translates it
    if statement in run.skipped or lacks_a_file or runs_a_file:
        run.notes.append(f"{place} {what_it_did}")

    for name in statement.answers:
        if name not in run.verdicts or run.verdicts[name].status == "not attempted":
            message = f"Your answer in {place} {what_it_did}, so it could not be checked."
            fault = what_it_did.split(":")[0]  # such as "raised NameError"
            run.verdicts[name] = Verdict(name, "failed", message, fault=fault)


def _drop_namesakes(run: Run, exercises: Mapping[str, Exercise]) -> None:
    """Drop a run's verdicts on each sheet where all the supposed answers are of the wrong kind.

    A list called `split` on sheet 02 is no attempt at the function `split` of sheet 05. But if that
    would leave no verdict at all, they are all kept.
    """
    sheets_meant = {
        exercises[name].sheet
        for name, verdict in run.verdicts.items()
        if verdict.fault not in WRONG_KIND
    }
    if not sheets_meant:
        return
    for name in list(run.verdicts):
        if exercises[name].sheet not in sheets_meant:
            del run.verdicts[name]


def _drop_unwanted_sheets(run: Run, course: Course) -> None:
    """Drop a run's verdicts on the sheets that the teacher did not ask to have marked."""
    for name in list(run.verdicts):
        if not course.wants(course.exercises[name].sheet):
            del run.verdicts[name]
