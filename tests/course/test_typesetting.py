"""Markdown, formulas and pictures come out as Jupyter shows them, and what cannot is named."""

import io
import re
import struct
import zlib

import pytest
from PIL import Image

from pplab_teacher.grading.entries import Unreadable
from pplab_teacher.grading.notebooks import Cell
from pplab_teacher.grading.pictures import PIXELS_SHOWN, Gallery
from pplab_teacher.grading.showing import Showing, model_answer
from pplab_teacher.masters import load_course
from tests.course.submissions import picture


@pytest.fixture
def gallery(tmp_path):
    return Gallery(tmp_path)


@pytest.fixture
def html_of(gallery):
    return lambda text: Showing(gallery, []).cell(Cell(1, text, is_code=False), folder=())


def words_in(page):
    return re.sub(r"<[^<>]*>", "", re.sub(r' title="[^"]*"', "", page)).strip()


@pytest.mark.parametrize(
    ("text", "formulas", "words"),
    [
        (r"So $a_1 * b_2 * \lambda$ and $x<1$.", 2, "So a1*b2*λ and x&lt;1."),
        ("We have\n$$\na\n=\nb\n- c\n$$\nthus.", 1, "We have\na=b−c\nthus."),
        ("\\begin{align}\na &= b \\\\\n&\\le c \\label{x}\n\\end{align}", 1, "a=b≤c"),
        (r"$$\begin{aligned} a &= b \\ &= c \end{aligned}$$", 1, "a=b=c"),
        ("From a chatbot \\( x \\) and\n\\[\ny\n\\]", 2, "From a chatbot x and\ny"),
        (r"Jupyter's \\(x\\) and \\[y\\]", 2, "Jupyter's x and y"),
        (r"$\text{if a<b, or <b>}$", 1, "if&nbsp;a&lt;b,&nbsp;or&nbsp;&lt;b&gt;"),
        (r"$$\log x \text{ if $y$} \tag{1}$$", 1, "log\N{THIN SPACE}x&nbsp;if&nbsp;y(1)"),
        (r"$a \not= b \not\le \overline{A \cup B}$", 1, "a≠b≰A∪B"),
        (r"$5% + \mathbb E \text{ 5% of $N$}$", 1, "5%+𝔼&nbsp;5%&nbsp;of&nbsp;N"),
        (r"$$a \\[4pt] b$$", 1, "ab"),
        (r"`$x$` costs \$5 or \$6, and E\[N\]", 0, "$x$ costs $5 or $6, and E[N]"),
        ("```\n$x$\n\n$y$\n```", 0, "$x$\n\n$y$"),
        ("One $ here.\n\nOne $ there.", 0, "One $ here.\nOne $ there."),
        (r"A slip: $\frac{1}{$", 0, r"A slip: $\frac{1}{$"),
        (r"$\def\a{\b\b}\a$", 0, r"$\def\a{\b\b}\a$"),
        ("If a<b and c>d, <!-- or --> <k>", 0, "If a&lt;b and c&gt;d, &lt;!-- or --&gt; &lt;k&gt;"),
    ],
)
def test_formulas_are_set_and_nothing_that_was_typed_is_lost(html_of, text, formulas, words):
    page = html_of(text)
    assert (page.count("<math"), words_in(page)) == (formulas, words)


def test_markdown_and_simple_html_are_set(html_of):
    page = html_of("**a** x<sup>2</sup>\n\n- b\n\n| c |\n|---|\n| $|d|$ |\n\n<details>e</details>")
    for part in ("<strong>a", "<sup>2", "<li>b", "<th>c", "<td><span", "<details open"):
        assert part in page


def test_every_formula_of_every_model_answer_is_set(gallery):
    questions = [question for question in load_course().questions.values() if question.marks]
    assert len(questions) == 9
    for question in questions:
        assert not re.search(r"[$\\]|&amp;|Not shown", words_in(model_answer(question, gallery)))


def test_a_text_past_the_limit_says_so(html_of):
    assert "Not shown: the last 10,000 characters" in html_of("word " * 12_000)


def stored(gallery, content):
    return Image.open(gallery.pages / gallery.add(content))


def test_a_photo_is_shrunk_and_turned_upright_and_a_figure_is_left_alone(gallery):
    on_its_side = Image.Exif()
    on_its_side[0x0112] = 6
    photo = stored(gallery, picture((4032, 3024), "JPEG", exif=on_its_side))
    assert photo.width * photo.height == pytest.approx(PIXELS_SHOWN, rel=0.01)
    assert photo.width < photo.height
    assert (gallery.pages / gallery.add(picture())).read_bytes() == picture()


@pytest.mark.parametrize(
    ("mode", "colour", "kind", "grey"),
    [
        ("RGBA", (0, 0, 0, 0), "PNG", 255),  # as from a tablet, whose paper is transparent
        ("LA", (0, 0), "PNG", 255),
        ("I;16", 100 * 256, "TIFF", 100),
        ("CMYK", (0, 0, 0, 155), "JPEG", 100),
        ("L", 100, "GIF", 100),
        ("L", 100, "WEBP", 100),
        ("1", 0, "BMP", 0),
    ],
)
def test_each_kind_of_picture_keeps_its_shade(gallery, mode, colour, kind, grey):
    content = io.BytesIO()
    Image.new(mode, (2000, 1200), colour).save(content, kind)
    shown = stored(gallery, content.getvalue()).convert("L")
    assert shown.getpixel((9, 9)) == pytest.approx(grey, abs=3)


def png_that_claims(side):
    """Only a header, so that a picture which is refused for its size cannot have been unpacked."""
    header = b"IHDR" + struct.pack(">IIBBBBB", side, side, 8, 2, 0, 0, 0)
    return picture()[:12] + header + struct.pack(">I", zlib.crc32(header)) + picture()[33:]


@pytest.mark.parametrize(
    ("content", "why"),
    [
        (png_that_claims(9000), "limit of 70 million pixels"),
        (png_that_claims(10_000), "limit of 70 million pixels"),
        (png_that_claims(60_000), "limit of 70 million pixels"),
        (b"<svg>" + b" " * 2 * 10**6, "limit of 2 MB"),
        (picture((400, 300), "JPEG")[:900], "damaged"),
        (picture(kind="EPS"), "of a kind that cannot be shown"),
    ],
    ids=range(6),
)
def test_a_picture_that_cannot_be_shown_says_why(gallery, content, why):
    with pytest.raises(Unreadable, match=why):
        gallery.add(content)
