"""However a proof is handed in, the marker sees it."""

import contextlib
import io
import json
import re
from urllib.parse import unquote

import numpy as np
import pytest
from PIL import Image

from tests.course.essay import build_essay, grade_essay
from tests.course.submissions import (
    filled_in,
    in_base_64,
    lay_out,
    notebook,
    picture,
    section_of,
    table,
    text_cell,
    type_into,
    zipped,
)

PNG = in_base_64(picture())
PROOF = text_cell("My proof.")


def phone_photo():
    """Noise, which is as large as a photo."""
    content = io.BytesIO()
    noise = np.random.default_rng(1).integers(256, size=(2000, 3000, 3), dtype=np.uint8)
    Image.fromarray(noise).save(content, "JPEG", quality=85)
    assert len(content.getvalue()) > 4 * 10**6
    return content.getvalue()


def without_ids(sheet):
    return re.sub(r'"id": "c\d", ', "", sheet)


def submissions(blank):
    def sheet(text="", **more):
        return filled_in(blank, {"why": text}, **more)

    pages = {f"{n}.png": {"image/png": in_base_64(picture((n, 9)))} for n in range(1, 6)}
    shown_by_code = {
        "cell_type": "code",
        "source": "from IPython.display import Image\nImage('on my laptop.png')",
        "outputs": [{"data": {"image/png": [PNG]}}, {"data": {"text/latex": ["$x^2$"]}}],
    }
    return {
        "latex/a.ipynb": sheet(r"Since **all** $\sum_i p_i^2$."),
        "colab/a.ipynb": sheet(f"![image.png](data:image/png;base64,{PNG})"),
        "docs/a.ipynb": sheet(f"![][1]\n\n[1]: <data:image/png;base64,{PNG}>"),
        "photo/a.ipynb": sheet(
            '<img src="attachment:my%20p.jpg" width=300>',
            attachments={"my p.jpg": {"image/jpeg": in_base_64(phone_photo())}},
        ),
        "five/a.ipynb": sheet(" ".join(f"![](attachment:{n})" for n in pages), attachments=pages),
        "unlinked/a.ipynb": sheet(attachments={"p.png": {"image/png": PNG}}),
        "beside/a.ipynb": sheet("![](pics/proof%201.png)"),
        "beside/pics/proof 1.png": picture(),
        "zipped.zip": zipped({"w/a.ipynb": sheet("![](img/P.png)"), "p.png": picture()}),
        "loose.ipynb": sheet("![](<page one.png>)"),
        "page one.png": picture(),
        "code/a.ipynb": sheet(after={"to `why`": [shown_by_code]}),
        "file/a.ipynb": sheet(),
        "file/IMG_1.JPG": picture(kind="JPEG"),
        "pdf/a.ipynb": sheet(),
        "pdf/proofs #1.pdf": b"%PDF proof",
        "only/proofs.pdf": b"%PDF only",
        "box/a.ipynb": sheet(),
        "box/onlinetext.html": r"<style>p {}</style><p>Boxed \(a &lt; b\)<script>x</script></p>"
        '<img src="/equation_images/1" data-equation-content="p^2">',
        "second/a.ipynb": sheet(),
        "second/proofs.ipynb": notebook(PROOF),
        "under/a.ipynb": sheet(after={"Prove it.": [PROOF]}),
        "inside/a.ipynb": sheet().replace("Prove it.", "Prove it.\\nMy proof."),
        "no ids/a.ipynb": without_ids(sheet().replace("Prove it.", "Prove it.\\nMy proof.")),
        "above/a.ipynb": sheet(after={"# An essay": [PROOF]}),
        "end/a.ipynb": sheet(after={"## Hand it in": [PROOF]}),
        "other/a.ipynb": sheet(after={"Explain it.": [PROOF]}),
        "blank/a.ipynb": sheet(),
        "lost/a.ipynb": sheet("![](proof.png) ![](https://example.org/p.png)"),
    }


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    """The folder for the results, and what the console said."""
    folder = tmp_path_factory.mktemp("essay")
    lay_out(folder / "class", submissions(build_essay(folder)))
    with contextlib.redirect_stdout(io.StringIO()) as said:
        assert grade_essay(folder) == 0
    return folder / "out", said.getvalue()


def page(out, name="by_hand/why.html"):
    return (out / name).read_text(encoding="utf-8")


def linked(out, section):
    (link,) = re.findall(r'href="(files/[^"]*)"', section)
    return (out / "by_hand" / unquote(link)).read_bytes()


def test_the_model_answer_and_a_typed_proof_are_set(graded):
    model = page(graded[0]).split("<h2><a ")[0]
    assert ("<mfrac>" in model, model.count("<img")) == (True, 2)
    for text in (section_of(page(graded[0]), "latex"), page(graded[0], "feedback/latex.html")):
        assert "<strong>all</strong>" in text
        assert "<msubsup>" in text


@pytest.mark.parametrize(
    "student",
    ["colab", "docs", "photo", "five", "unlinked", "beside", "zipped", "loose", "code", "file"],
)
def test_every_picture_is_shown_once_however_it_was_put_in(graded, student):
    out, _ = graded
    section = section_of(page(out), student)
    sources = re.findall(r'<img src="([^"]*)"', section)
    assert len(set(sources)) == len(sources) == (5 if student == "five" else 1)
    assert all((out / "by_hand" / source).stat().st_size < 10**6 for source in sources)
    assert not re.search("base64|Not answered|Not shown", section)
    assert page(out, f"feedback/{student}.html").count('<img src="data:image/') == len(sources)


def test_a_saved_formula_is_shown(graded):
    assert "<msup>" in section_of(page(graded[0]), "code")


def test_every_other_file_is_linked(graded):
    out, _ = graded
    assert linked(out, section_of(page(out), "pdf")) == b"%PDF proof"
    assert linked(out, section_of(page(out), "only")) == b"%PDF only"
    assert b"My proof." in linked(out, section_of(page(out), "second"))
    typed_in_a_box = linked(out, section_of(page(out), "box"))
    assert (b"Boxed <span" in typed_in_a_box, b"script" in typed_in_a_box) == (True, False)
    assert typed_in_a_box.count(b"<math") == 2


@pytest.mark.parametrize("student", ["under", "inside", "no ids", "above", "end"])
def test_text_that_was_added_elsewhere_is_shown(graded, student):
    section = section_of(page(graded[0]), student)
    assert ("My proof." in section, "Prove it." in section) == (True, False)


def test_not_answered_means_that_nothing_could_be_the_answer(graded):
    out, _ = graded
    rows = table(out)
    unanswered = [name for name in rows if "Not answered" in section_of(page(out), name)]
    assert unanswered == ["blank", "other"]
    assert [name for name in rows if "why: not answered" in rows[name]["notes"]] == unanswered
    assert "My proof." in section_of(page(out, "by_hand/how.html"), "other")
    assert "My proof." not in section_of(page(out, "by_hand/how.html"), "under")


def test_a_picture_that_is_missing_is_named_on_the_page_and_on_the_console(graded):
    out, said = graded
    for text in (section_of(page(out), "lost"), said):
        assert "proof.png is not among the files" in text
        assert "p.png is on the internet" in text
    assert "lost: not shown" in said
    assert not re.search("latex|blank|not answered", said)


def test_the_rows_to_mark_are_in_the_order_of_the_pages(graded):
    out, _ = graded
    on_pages = [
        [student, question]
        for question in ("why", "how")
        for student in re.findall(r"<h2><a [^>]*>([^<]*)", page(out, f"by_hand/{question}.html"))
    ]
    rows = [line.split(",") for line in page(out, "by_hand.csv").splitlines()[1:]]
    assert [[row[0], row[2]] for row in rows] == on_pages


@pytest.mark.parametrize("changed", ["ada/proofs.pdf", "ada/a.ipynb"])
def test_a_new_file_or_photo_after_marking_is_on_the_console(tmp_path, capsys, changed):
    blank = build_essay(tmp_path)

    def files(colour):
        photo = {"p.png": {"image/png": in_base_64(picture(colour=colour))}}
        sheet = filled_in(blank, {"why": "![](attachment:p.png)"}, attachments=photo)
        return {"ada/a.ipynb": sheet, "ada/proofs.pdf": json.dumps(colour)}

    lay_out(tmp_path / "class", files("red"))
    grade_essay(tmp_path)
    type_into(tmp_path / "out" / "by_hand.csv", "mark", {"why": "1"})
    grade_essay(tmp_path)
    assert "has changed" not in capsys.readouterr().out
    lay_out(tmp_path / "class", {changed: files("blue")[changed]})
    grade_essay(tmp_path)
    assert "ada: why has changed" in capsys.readouterr().out


def test_results_that_lie_among_the_submissions_are_not_graded(tmp_path):
    blank = build_essay(tmp_path)
    files = {"ada/a.ipynb": filled_in(blank), "ada/p.png": picture(), "bo.ipynb": filled_in(blank)}
    lay_out(tmp_path / "class", files)
    for _ in range(2):
        assert grade_essay(tmp_path, "--out", tmp_path / "class" / "marks") == 0
    assert list(table(tmp_path / "class" / "marks", file="people.csv")) == ["ada", "bo"]
