"""Making submissions. Most answer sheet 10, whose checks are quick."""

import base64
import csv
import io
import json
import zipfile

from PIL import Image

PAPER = "silent_hour = (13 / 14) ** 17"
UPDATE = "def gamma_posterior(a, b, n, t):\n    return a + n, b + t"
POOLED = "def pooled_rate(counts, lengths):\n    return np.sum(counts) / np.sum(lengths)"
RIGHT = ["import numpy as np", PAPER, UPDATE, POOLED]
SHEET = "10_estimating_the_rate.ipynb"


def notebook(*sources, kind="code"):
    """With no ids, no metadata and no outputs."""
    cells = [s if isinstance(s, dict) else {"cell_type": kind, "source": s} for s in sources]
    return json.dumps({"cells": cells, "nbformat": 4, "nbformat_minor": 0}, indent=1).encode()


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def handed_in(name, files, when="2026-01-01T12:00:00+00:00", **more):
    manifest = {"format": 1, "name": name, "submitted": when, **more}
    return zipped({"manifest.json": json.dumps(manifest), **files})


def lay_out(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data if isinstance(data, bytes) else data.encode())
    return folder


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def table(out, by="student", file="grades.csv"):
    with (out / file).open(encoding="utf-8-sig", newline="") as opened:
        rows = list(csv.DictReader(opened))
    assert len({row[by] for row in rows}) == len(rows)
    return {row[by]: row for row in rows}


def text_cell(source, **more):
    return {"cell_type": "markdown", "metadata": {}, "source": source, **more}


def picture(size=(40, 30), kind="PNG", colour="red", **options):
    content = io.BytesIO()
    Image.new("RGB", size, colour).save(content, kind, **options)
    return content.getvalue()


def in_base_64(content):
    return base64.b64encode(content).decode()


def type_into(path, column, values, *added):
    """Type into a column, in the rows that have the cells which are the keys, and add rows."""
    with path.open(encoding="utf-8-sig", newline="") as opened:
        rows = list(csv.DictReader(opened))
    for known_by, value in values.items():
        cells = {known_by} if isinstance(known_by, str) else set(known_by)
        (row,) = (row for row in rows if cells <= set(row.values()))
        row[column] = value
    with path.open("w", encoding="utf-8-sig", newline="") as opened:
        writer = csv.DictWriter(opened, list(rows[0]))
        writer.writeheader()
        writer.writerows([*rows, *added])


def filled_in(blank, answers=(), code=(), after=(), **more):
    """A blank sheet's file, with the student's work in it.

    `answers` has a text for each written question, and `more` goes into those cells. `code` has a
    value for each exercise. `after` has cells to add after the first one with a given text.
    """
    sheet = json.loads(blank.read_text(encoding="utf-8"))
    cells = []
    after = dict(after)
    for cell in sheet["cells"]:
        source = "".join(cell["source"])
        for name, text in dict(answers).items():
            if f"Your answer to `{name}`" in source:
                source = source.replace("*Double-click this cell, and write here.*", text)
                cell.update(more)
        for name, value in dict(code).items():
            source = source.replace(f"{name} = ...", f"{name} = {value}")
        cells.append(cell | {"source": source})
        for text in [text for text in after if text in source]:
            cells += after.pop(text)
    assert not after
    return json.dumps(sheet | {"cells": cells})


def section_of(page, student):
    """The part of a marking page that is about one student."""
    (section,) = (part for part in page.split("<h2><a ")[1:] if f">{student}</a>" in part)
    return section
