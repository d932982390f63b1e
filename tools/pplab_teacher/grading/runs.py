"""The record of one notebook: what there is to run, and what came of running it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from pplab_checker.verdict import Verdict
from pplab_teacher.grading.entries import Entry
from pplab_teacher.grading.notebooks import Cell, Notebook, read_notebook
from pplab_teacher.grading.own_files import own_files
from pplab_teacher.grading.statements import Statement, cells_to_run
from pplab_teacher.masters import Course
from pplab_teacher.sheets import names_asked


@dataclass(eq=False)
class Run:
    """One notebook and its results. `prepare` makes it, and `running.execute` fills those in."""

    entry: Entry  # the notebook's file
    notebook: Notebook
    cells: list[Cell]  # the cells to run
    files: dict[tuple[str, ...], Entry]  # the files to put beside it, by their paths
    verdicts: dict[str, Verdict] = field(default_factory=dict)  # by the exercise's name
    notes: list[str] = field(default_factory=list)
    # What each cell printed, and the PNGs in base 64 that it drew, by the cell's number.
    text: dict[int, str] = field(default_factory=lambda: defaultdict(str))
    figures: dict[int, list[str]] = field(default_factory=lambda: defaultdict(list))
    # The statements that raised, each with its error, such as "NameError: name 'x' is not defined".
    errors: dict[Statement, str] = field(default_factory=dict)
    # The statements that stopped a kernel, each with what it did, such as "crashed the kernel".
    skipped: dict[Statement, str] = field(default_factory=dict)

    @property
    def label(self) -> str:
        """The notebook's file name."""
        return self.entry.parts[-1]

    @cached_property
    def asked(self) -> list[str]:
        """The exercises and questions that the notebook's cells ask for, answered or not."""
        return names_asked(cell.source for cell in self.notebook.cells)


def prepare(entry: Entry, others: Sequence[Entry], course: Course) -> Run:
    """Read a notebook into a `Run` that has no results yet.

    `others` are all the student's files, among which those that the notebook needs are looked for.
    The data files that went out with its sheet take the place of the student's copies.
    """
    notebook = read_notebook(entry)
    cells = cells_to_run(notebook.cells, course.exercises)
    run = Run(entry, notebook, cells, own_files(entry, notebook.cells, others))
    its_sheets = course.sheets_of(run.asked)
    for sheet, data_files in course.data_files.items():
        if sheet in its_sheets or (not its_sheets and course.wants(sheet)):
            run.files.update(data_files)
    return run
