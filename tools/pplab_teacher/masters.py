"""What course folders ask of a student: their exercises, and their questions to mark by hand."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from pplab_checker.loading import Exercise, exercises, installed_course
from pplab_teacher.sheets import SOLUTION, WRITTEN, names_asked, sheet_of


@dataclass(frozen=True)
class Master:
    path: Path
    notebook: NotebookNode
    asked: list[str]  # the exercises that it checks

    def sheet(self, private: Collection[str] = ()) -> NotebookNode:
        try:
            return sheet_of(self.notebook, private)
        except ValueError as error:
            raise ValueError(f"{self.path}: {error}") from None


@dataclass(frozen=True)
class Question:
    """A written answer, or a figure to draw."""

    name: str
    sheet: str
    marks: float | None  # a figure has none, unless the teacher gives some
    model: str
    figure: str  # the model's PNG, in base 64
    cells: list[NotebookNode] = field(repr=False)  # of the blank sheet
    place: int  # of the answer among those


@dataclass
class Course:
    """Ours, together with any others."""

    checks: tuple[Path, ...] = ()  # the others' folders of checks
    exercises: dict[str, Exercise] = field(default_factory=exercises)
    questions: dict[str, Question] = field(default_factory=dict)
    stems: dict[str, str] = field(default_factory=dict)  # its notebooks' names, with their sheets
    blanks: list[NotebookNode] = field(default_factory=list)  # its sheets, as they may be given out
    worked: dict[str, str] = field(default_factory=dict)  # the masters' answers, markers and all
    wanted: list[str] = field(default_factory=list)  # the sheets to mark, if not all

    def knows(self, name: str) -> bool:
        return name in self.exercises or name in self.questions

    def wants(self, sheet: str) -> bool:
        return sheet in self.wanted or not self.wanted

    def names_on(self, sheet: str) -> list[str]:
        return [name for name, exercise in self.exercises.items() if exercise.sheet == sheet]

    def sheets_of(self, names: Iterable[str]) -> list[str]:
        asked: dict[str, Exercise | Question] = {**self.exercises, **self.questions}
        return sorted({asked[name].sheet for name in names if name in asked})

    def shares(self, names: Iterable[str]) -> dict[str, float]:
        """For each sheet that these exercises are on, the share of it that they make up."""
        counts = Counter(self.exercises[name].sheet for name in names)
        return {sheet: count / len(self.names_on(sheet)) for sheet, count in counts.items()}


def masters_in(folder: Path) -> list[Master]:
    paths = sorted((folder / "solutions").glob("*.ipynb"))
    if not paths:
        raise FileNotFoundError(
            f"{folder / 'solutions'} holds no masters: is this a course folder?"
        )
    masters = []
    for path in paths:
        try:
            notebook = nbformat.read(path, as_version=4)
        except (ValueError, nbformat.ValidationError) as error:
            raise ValueError(f"{path} is not a readable notebook ({error}).") from None
        for number, cell in enumerate(notebook.cells):
            cell.setdefault("id", f"cell-{number}")  # which formats before 4.5 lack
        notebook.nbformat_minor = max(notebook.nbformat_minor, 5)
        code = (cell.source for cell in notebook.cells if cell.cell_type == "code")
        masters.append(Master(path, notebook, names_asked(code)))
    return masters


def own_exercises(folder: Path) -> list[str]:
    """Those that come with this course folder, and not with pplab."""
    installed = exercises()
    return [name for name in exercises(folder / "solutions" / "checks") if name not in installed]


def load_course(folders: Sequence[Path] = (), sheets: Sequence[str] = ()) -> Course:
    """`sheets` are those to mark, each by its short name or by its file's."""
    checks = tuple(folder.resolve() / "solutions" / "checks" for folder in folders)
    course = Course(checks, exercises(*checks))
    course.stems = {path.stem: "" for path in (installed_course() / "notebooks").glob("*.ipynb")}
    masters: dict[str, Master] = {}  # a teacher's copy of one of our masters takes its place
    for folder in (installed_course(), *folders):
        masters |= {master.path.name: master for master in masters_in(folder)}
    private = [name for folder in folders for name in own_exercises(folder)]
    for master in masters.values():
        _add(master, private, course)
    known = sorted({*course.sheets_of(course.exercises), *course.sheets_of(course.questions)})
    for given in sheets:
        sheet = course.stems.get(Path(given).name.removesuffix(".ipynb")) or given.zfill(2)
        if sheet not in known:
            raise ValueError(f"--sheet {given} is none of {', '.join(known)}. Is --course missing?")
        course.wanted.append(sheet)
    return course


def _add(master: Master, private: list[str], course: Course) -> None:
    sheet = course.stems[master.path.stem] = _sheet_name(master, course)
    blank = master.sheet(private)
    course.blanks += [blank, master.sheet()] if set(private) & set(master.asked) else [blank]
    for question in _questions(master, sheet, blank.cells):
        if course.knows(question.name):
            raise ValueError(
                f"two exercises are called {question.name!r}: rename the one in {master.path}."
            )
        course.questions[question.name] = question
    block = ""
    for cell in master.notebook.cells:  # an answer is the last block before its check
        if solution := SOLUTION.search(cell.source):
            block = solution[0]
        if block and cell.cell_type == "code":
            course.worked |= dict.fromkeys(names_asked([cell.source]), block)


def _sheet_name(master: Master, course: Course) -> str:
    """A sheet is called after the file of its checks, or after its master if it has none."""
    asked = [course.exercises[name] for name in master.asked if name in course.exercises]
    beside = [e for e in asked if e.file.parent == master.path.resolve().parent / "checks"]
    return (beside or asked)[0].sheet if asked else master.path.stem


def _questions(master: Master, sheet: str, blank: list[NotebookNode]) -> Iterator[Question]:
    """A figure is called after the exercise before it."""
    places = {cell.id: place for place, cell in enumerate(blank)}
    latest = sheet
    for cell in master.notebook.cells:
        if cell.id not in places:
            continue
        place = places[cell.id]
        if written := WRITTEN.search(cell.source):
            marks, model = float(written["marks"]), written["model"].strip()
            yield Question(written["name"], sheet, marks, model, "", blank, place)
        elif "target" in cell.metadata.get("tags", []):
            latest += "_figure"
            (picture,) = blank[place - 1].attachments.values()
            yield Question(latest, sheet, None, cell.source, picture["image/png"], blank, place)
        elif cell.cell_type == "code":
            latest = [latest, *names_asked([cell.source])][-1]
