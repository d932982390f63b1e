"""The course is a core and two branches, and cites its theorems and algorithms by number."""

import re

import pytest

from tests.notebooks import LESSONS, MASTERS, ROOT, WELCOME, read, short

BOX = re.compile(r"^> \*\*(Theorem|Algorithm) (\d+)\.(\d+)\b", re.M)
CITATION = re.compile(r"(Theorem|Algorithm)s? (\d+\.\d+(?:(?:, | and | to )\d+\.\d+)*)")


def prose(path):
    if path.suffix == ".md":
        return path.read_text(encoding="utf-8")
    return "\n\n".join(cell.source for cell in read(path).cells if cell.cell_type == "markdown")


def lessons_linked_in(text):
    return re.findall(r"\]\((?:\.\./notebooks/)?(\d\d)_\w+\.ipynb\)", text)


_, CORE, PROBABILITY, DATA = map(lessons_linked_in, re.split(r"\| \*\*.*", prose(WELCOME)))
DATA.pop()  # the page's last line leads to the first lesson
ROUTES = [CORE + PROBABILITY, CORE + DATA]


def before(lesson):
    route = next(route for route in ROUTES if lesson in route)
    return route[: route.index(lesson)]


def after(lesson):
    return {route[route.index(lesson) + 1] for route in ROUTES if lesson in route[:-1]}


def test_the_map_has_a_core_and_two_branches():
    assert CORE == ["00", "01", "02", "03", "04", "05", "06", "07", "08"]
    assert PROBABILITY == ["12", "16", "17"]
    assert DATA == ["09", "10", "11", "13", "14", "15"]


@pytest.mark.parametrize("path", LESSONS, ids=short)
def test_a_lesson_needs_only_what_comes_before_it_and_links_to_the_next(path):
    lesson, text = path.name[:2], prose(path)
    needs = re.search(r"You need .*", text)[0]
    assert set(lessons_linked_in(needs)) <= set(before(lesson))
    ending = text.partition("## What to remember")[2]
    assert after(lesson) <= set(lessons_linked_in(ending))


@pytest.mark.parametrize("path", [path for path in MASTERS if path.name[0].isdigit()], ids=short)
def test_a_sheet_leads_to_the_next_lesson_on_its_branch(path):
    assert after(path.name[:2]) <= set(lessons_linked_in(read(path).cells[-1].source))


@pytest.mark.parametrize(("number", "last_lesson"), [(1, "05"), (2, "08"), (3, "13")])
def test_a_problem_set_draws_only_on_the_lessons_before_it(number, last_lesson):
    (path,) = [path for path in MASTERS if path.name.startswith(f"problems_{number}")]
    drawn_on = lessons_linked_in(read(path).cells[0].source)
    assert last_lesson in drawn_on
    assert set(drawn_on) <= {*before(last_lesson), last_lesson}


@pytest.mark.parametrize("path", LESSONS, ids=short)
def test_a_lessons_boxes_are_numbered_in_order(path):
    text = prose(path)
    headings = re.findall(r"^> \*\*(\w+)", text, re.M)
    boxes = BOX.findall(text)
    assert len(boxes) == len(headings) - headings.count("Definition")
    for kind in ("Theorem", "Algorithm"):
        numbers = [(int(lesson), int(n)) for name, lesson, n in boxes if name == kind]
        assert numbers == [(int(path.name[:2]), n + 1) for n in range(len(numbers))]


def test_every_citation_has_its_box():
    boxes = {(kind, f"{a}.{b}") for path in LESSONS for kind, a, b in BOX.findall(prose(path))}
    cited = set()
    for path in [WELCOME, *LESSONS, *MASTERS, *ROOT.glob("docs/*.md")]:
        for kind, numbers in CITATION.findall(prose(path)):
            cited |= {(kind, number) for number in re.findall(r"\d+\.\d+", numbers)}
    assert cited == boxes


@pytest.mark.parametrize(
    "name",
    [
        "inspection paradox",
        "random incidence",
        "Erlang",
        "PASTA",
        "non-homogeneous",
        "law of total variance",
        "Cramér–Lundberg",
        "Besag",
        "bootstrap",
        "Yule",
        "hazard",
        "strong Markov",
        "generating function",
        "forward equations",
    ],
)
def test_a_textbooks_name_is_in_a_lesson_and_in_the_glossary(name):
    assert any(name in prose(path) for path in LESSONS)
    assert name in prose(ROOT / "docs" / "glossary.md")
