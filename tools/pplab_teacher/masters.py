"""What course folders ask of a student: their exercises, and their questions to mark by hand."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from pplab_checker.loading import Exercise, exercises, installed_course
from pplab_teacher.data_files import DataFiles, files_to_hand_out
from pplab_teacher.sheets import SOLUTION, WRITTEN, names_asked, sheet_of

MINOR_VERSION_WITH_IDS = 5  # Cells have ids from version 4.5 of the notebook format onwards.


@dataclass(frozen=True)
class Master:
    """The teacher's copy of a sheet, with the worked answers."""

    path: Path
    notebook: NotebookNode
    asked: list[str]  # the exercises that it checks

    def sheet(self, private: Collection[str] = ()) -> NotebookNode:
        """The students' blank sheet, without the checks of the `private` exercises.

        If the master is faulty, the ValueError names its file.
        """
        try:
            return sheet_of(self.notebook, private)
        except ValueError as error:
            raise ValueError(f"{self.path}: {error}") from None


@dataclass(frozen=True)
class Question:
    """Something that the teacher marks by hand: a written answer, or a figure to draw."""

    name: str
    sheet: str
    marks: float | None  # None for a figure, which has no marks unless the teacher gives some
    model: str  # the model answer's text, or the code that draws the model figure
    figure: str  # the model figure as a PNG in base 64, or "" for a written answer
    master: Master = field(repr=False)  # which has any pictures that the model answer shows
    cells: list[NotebookNode] = field(repr=False)  # all the cells of the blank sheet
    place: int  # the index in `cells` of the cell in which the student answers


@dataclass
class Course:
    """All that there is to mark: pplab's own course, together with any teacher's course folders."""

    checks: tuple[Path, ...] = ()  # the teacher's folders of checks
    exercises: dict[str, Exercise] = field(default_factory=exercises)
    questions: dict[str, Question] = field(default_factory=dict)
    # Each notebook's file name without ".ipynb", and its sheet, which is "" if it has none.
    stems: dict[str, str] = field(default_factory=dict)
    # The blank sheets, in each form in which they may have been given out.
    blanks: list[NotebookNode] = field(default_factory=list)
    # Each exercise's worked answer, with its BEGIN SOLUTION and END SOLUTION markers.
    worked: dict[str, str] = field(default_factory=dict)
    data_files: dict[str, DataFiles] = field(default_factory=dict)  # that go out with each sheet
    wanted: list[str] = field(default_factory=list)  # the sheets to mark, or empty for all of them

    def knows(self, name: str) -> bool:
        """Whether the course has an exercise or a question of this name."""
        return name in self.exercises or name in self.questions

    def wants(self, sheet: str) -> bool:
        """Whether this sheet is to be marked. Every sheet is, unless the teacher chose some."""
        return not self.wanted or sheet in self.wanted

    def names_on(self, sheet: str) -> list[str]:
        """The names of a sheet's exercises, in order."""
        return [name for name, exercise in self.exercises.items() if exercise.sheet == sheet]

    def sheets_of(self, names: Iterable[str]) -> list[str]:
        """The sorted sheets that these exercises or questions are on. Unknown names are ignored."""
        known: dict[str, Exercise | Question] = {**self.exercises, **self.questions}
        return sorted({known[name].sheet for name in names if name in known})

    def most_marks(self, sheets: Collection[str]) -> float:
        """The marks that can be had on these sheets, by the checks and by hand."""
        checked = sum(exercise.sheet in sheets for exercise in self.exercises.values())
        questions = [question for question in self.questions.values() if question.sheet in sheets]
        return checked + sum(question.marks or 0 for question in questions)

    def shares(self, names: Iterable[str]) -> dict[str, float]:
        """For each sheet that these exercises are on, the fraction of its exercises that they are.

        Two of the four exercises of sheet 10 give `{"10": 0.5}`.
        """
        counts = Counter(self.exercises[name].sheet for name in names)
        return {sheet: count / len(self.names_on(sheet)) for sheet, count in counts.items()}


def masters_in(folder: Path) -> list[Master]:
    """The masters in a course folder's `solutions/`, in order of name. It must have some."""
    paths = sorted((folder / "solutions").glob("*.ipynb"))
    if not paths:
        raise FileNotFoundError(
            f"{folder / 'solutions'} holds no masters: is this a course folder?"
        )
    return [_read_master(path) for path in paths]


def _read_master(path: Path) -> Master:
    """The master in this file. Its cells are given ids if its format is too old to have them."""
    try:
        notebook = nbformat.read(path, as_version=4)
    except (ValueError, nbformat.ValidationError) as error:
        raise ValueError(f"{path} is not a readable notebook ({error}).") from None
    for number, cell in enumerate(notebook.cells):
        cell.setdefault("id", f"cell-{number}")
    notebook.nbformat_minor = max(notebook.nbformat_minor, MINOR_VERSION_WITH_IDS)
    code = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    return Master(path, notebook, names_asked(code))


def own_exercises(folder: Path) -> list[str]:
    """The names of the exercises that a course folder adds to those which come with pplab."""
    installed = exercises()
    return [name for name in exercises(folder / "solutions" / "checks") if name not in installed]


def load_course(folders: Sequence[Path] = (), sheets: Sequence[str] = ()) -> Course:
    """Read pplab's own course and these course folders into one `Course`.

    `sheets` are the sheets to mark, as they were typed after `--sheet`. With none, all are marked.
    """
    checks = tuple(folder.resolve() / "solutions" / "checks" for folder in folders)
    course = Course(checks, exercises(*checks))
    for lesson in (installed_course() / "notebooks").glob("*.ipynb"):
        course.stems[lesson.stem] = ""

    masters: dict[str, Master] = {}  # A teacher's copy of one of our masters takes its place.
    for folder in (installed_course(), *folders):
        for master in masters_in(folder):
            masters[master.path.name] = master
    private = []
    for folder in folders:
        private += own_exercises(folder)
    for master in masters.values():
        _add_master(master, private, course)
        if master.path.parent != installed_course() / "solutions":  # Ours read no files.
            sheet = course.stems[master.path.stem]
            data_files = files_to_hand_out(master.path, master.sheet())
            course.data_files.setdefault(sheet, {}).update(data_files)

    course.wanted = [_sheet_meant_by(typed, course) for typed in sheets]
    return course


def _sheet_meant_by(typed: str, course: Course) -> str:
    """The sheet that a value of `--sheet` stands for. Raises ValueError if there is no such sheet.

    The value is the sheet's name or its notebook's: `02`, `2` and `exercises/02_topic.ipynb` all
    give "02".
    """
    stem = Path(typed).name.removesuffix(".ipynb")
    sheet = course.stems.get(stem)
    if not sheet:
        sheet = typed.zfill(2)
    known = course.sheets_of([*course.exercises, *course.questions])
    if sheet not in known:
        raise ValueError(f"--sheet {typed} is none of {', '.join(known)}. Is --course missing?")
    return sheet


def _add_master(master: Master, private: list[str], course: Course) -> None:
    """Add a master's file name, blank sheet, questions and worked answers to the course.

    `private` names the teacher's own exercises. A sheet with any of those may have been given out
    with its checks or without them, so it is added in both forms.
    """
    sheet = _sheet_name(master, course)
    course.stems[master.path.stem] = sheet

    blank = master.sheet(private)
    course.blanks.append(blank)
    if any(name in private for name in master.asked):
        course.blanks.append(master.sheet(private=()))

    for question in _questions_in(master, sheet, blank.cells):
        if course.knows(question.name):
            raise ValueError(
                f"two exercises are called {question.name!r}: rename the one in {master.path}."
            )
        course.questions[question.name] = question
    course.worked.update(_worked_answers(master))


def _worked_answers(master: Master) -> dict[str, str]:
    """The worked answer to each of a master's exercises, with its solution markers.

    It is taken from the nearest cell that has a worked answer, at or above the exercise's check.
    """
    answers = {}
    latest_answer = ""
    for cell in master.notebook.cells:
        if solution := SOLUTION.search(cell.source):
            latest_answer = solution[0]
        if latest_answer and cell.cell_type == "code":
            for name in names_asked([cell.source]):
                answers[name] = latest_answer
    return answers


def _sheet_name(master: Master, course: Course) -> str:
    """The name of a master's sheet, such as "02" if its checks are in `sheet_02.py`.

    Checks in the master's own course folder decide it before any others. A master that has no
    checks gives the sheet its own file name.
    """
    checked = [course.exercises[name] for name in master.asked if name in course.exercises]
    if not checked:
        return master.path.stem
    own_checks = master.path.resolve().parent / "checks"
    for exercise in checked:
        if exercise.file.parent == own_checks:
            return exercise.sheet
    return checked[0].sheet


def _questions_in(
    master: Master, sheet: str, blank_cells: list[NotebookNode]
) -> Iterator[Question]:
    """The written answers and the figures that a master asks for, in order.

    A figure is called after the exercise before it, as in `two_rates_figure`, or after the sheet if
    it comes first. A second figure in a row is `two_rates_figure_figure`.
    """
    places = {cell.id: place for place, cell in enumerate(blank_cells)}
    latest_name = sheet
    for cell in master.notebook.cells:
        if cell.id not in places:  # The students do not get this cell.
            continue
        place = places[cell.id]
        if written := WRITTEN.search(cell.source):
            yield Question(
                name=written["name"],
                sheet=sheet,
                marks=float(written["marks"]),
                model=written["model"].strip(),
                figure="",
                master=master,
                cells=blank_cells,
                place=place,
            )
        elif "target" in cell.metadata.get("tags", []):
            latest_name += "_figure"
            (picture,) = blank_cells[place - 1].attachments.values()  # The sheet shows it above.
            yield Question(
                name=latest_name,
                sheet=sheet,
                marks=None,
                model=cell.source,
                figure=picture["image/png"],
                master=master,
                cells=blank_cells,
                place=place,
            )
        elif cell.cell_type == "code":
            checked_here = names_asked([cell.source])
            if checked_here:
                latest_name = checked_here[-1]
