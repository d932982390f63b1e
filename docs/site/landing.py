"""A Sphinx extension that fills the landing page with a lesson's slider and the course's map."""

import posixpath
import re
from pathlib import Path
from typing import Any

import nbformat

from docs.site.pages import sliders_html

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
SHOWN = "06_thinning"
MAP_ROW = re.compile(r"^\| (?:\*\*(.+)\*\* \||\[(.+)\]\((.+)\) \| (.+)) \|$", re.MULTILINE)


def fill_landing_page(app: Any, docname: str, source: list[str]) -> None:
    if docname == app.config.root_doc:
        source[0] = source[0].replace("<!-- the slider -->", _slider())
        source[0] = source[0].replace("<!-- the questions -->", _questions())


def _slider() -> str:
    cells = nbformat.read(NOTEBOOKS / f"{SHOWN}.ipynb", 4).cells
    (cell,) = [cell for cell in cells if "explore(" in cell.source]
    (picture,) = cell.outputs
    html = sliders_html(f"{SHOWN}/{cell.id}", picture.metadata["image/png"])
    return f"```{{raw}} html\n{html}\n```"


def _questions() -> str:
    """The map in the welcome notebook, as a heading for each part and a list of its questions."""
    cells = nbformat.read(NOTEBOOKS / "index.ipynb", 4).cells
    (table,) = [cell.source for cell in cells if cell.source.startswith("## The map")]
    lines = []
    for part, title, link, question in MAP_ROW.findall(table):
        if part:
            lines.append(f"\n### {part}\n\n```{{rst-class}} questions\n```")
        else:
            lines.append(f"- [**{question}** {title}]({posixpath.join('../notebooks', link)})")
    return "\n".join(lines)


def setup(app: Any) -> None:
    app.connect("source-read", fill_landing_page)
