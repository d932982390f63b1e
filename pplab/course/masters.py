"""What course folders ask of a student: their exercises, and their questions to mark by hand."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from pplab.checks.folders import Exercise, exercises, installed_course
from pplab.course.sheets import WRITTEN, names_asked


@dataclass(frozen=True)
class Question:
    name: str
    sheet: str
    marks: float
    model: str


@dataclass(frozen=True)
class Master:
    path: Path
    notebook: NotebookNode
    asked: list[str]  # the exercises that it checks


@dataclass
class Course:
    """Ours, together with any others."""

    checks: tuple[Path, ...] = ()  # the others' folders of checks
    exercises: dict[str, Exercise] = field(default_factory=exercises)
    questions: dict[str, Question] = field(default_factory=dict)

    def knows(self, name: str) -> bool:
        return name in self.exercises or name in self.questions

    def names_on(self, sheet: str) -> list[str]:
        return [name for name, exercise in self.exercises.items() if exercise.sheet == sheet]

    def sheets_of(self, names: Iterable[str]) -> list[str]:
        return sorted({self.exercises[name].sheet for name in names})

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


def load_course(folders: Sequence[Path] = ()) -> Course:
    checks = tuple(folder.resolve() / "solutions" / "checks" for folder in folders)
    course = Course(checks, exercises(*checks))
    by_name: dict[str, Master] = {}  # a teacher's copy of one of our masters takes its place
    for folder in (installed_course(), *folders):
        by_name |= {master.path.name: master for master in masters_in(folder)}
    for master in by_name.values():
        for question in _questions(master, _sheet(master, course)):
            if course.knows(question.name):
                raise ValueError(
                    f"two exercises are called {question.name!r}: rename the one in {master.path}."
                )
            course.questions[question.name] = question
    return course


def _sheet(master: Master, course: Course) -> str:
    """A sheet is called after the file of its checks, or after its master if it has none."""
    asked = [course.exercises[name] for name in master.asked if name in course.exercises]
    beside = [e for e in asked if e.file.parent == master.path.resolve().parent / "checks"]
    return (beside or asked)[0].sheet if asked else master.path.stem


def _questions(master: Master, sheet: str) -> Iterator[Question]:
    for cell in master.notebook.cells:
        if cell.cell_type != "code" and (written := WRITTEN.search(cell.source)):
            yield Question(written["name"], sheet, float(written["marks"]), written["model"])
