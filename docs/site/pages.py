"""A Sphinx extension that fits a notebook for its page: pictures, sliders and the live link."""

import json
from pathlib import Path
from typing import Any

from jinja2 import Environment

from pplab.plot.contents import MIME_TYPE
from pplab_teacher.build import is_worked_in

FRAMES = Path(__file__).parents[2] / "build" / "frames"
SLIDERS = Environment(autoescape=True).from_string(
    (Path(__file__).parent / "sliders.html").read_text(encoding="utf-8")
)
INVITATIONS = {"notebooks": "Run this page", "exercises": "Fill in this sheet"}


def adapt_notebook(app: Any, docname: str, source: list[str]) -> None:
    path = Path(app.env.doc2path(docname))
    if path.suffix != ".ipynb":
        return
    if path.parent.name == "exercises" and is_worked_in(path):  # as can happen in `make lab`
        raise SystemExit(
            f"{docname}.ipynb is not a blank sheet, and the site would publish what was typed into "
            "it. Move it elsewhere, and run `pplab build` to get a blank one."
        )
    notebook, name = json.loads(source[0]), Path(docname)
    for cell in notebook["cells"]:
        cell["source"] = "".join(cell["source"])
        _adapt_pictures(cell, f"{name.name}/{cell['id']}")
    title, _, opening = notebook["cells"][0]["source"].partition("\n")
    link = (
        f'<p class="live"><a href="../live/lab/index.html?path={docname}.ipynb">'
        f"{INVITATIONS[name.parent.name]} in your browser</a></p>"
    )
    notebook["cells"][0]["source"] = f"{title}\n\n{link}\n{opening}"
    source[0] = json.dumps(notebook)


def _adapt_pictures(cell: dict[str, Any], folder: str) -> None:
    """myst-nb reads neither attachments nor an output's alt text, so put both where it looks."""
    for name, picture in cell.pop("attachments", {}).items():
        inline = f"data:image/png;base64,{picture['image/png']}"
        cell["source"] = cell["source"].replace(f"attachment:{name}", inline)
    for output in cell.get("outputs", []):
        output.get("data", {}).pop(MIME_TYPE, None)  # which is for nbval alone
        about = output.get("metadata", {}).pop("image/png", None)
        if about and (FRAMES / folder).is_dir():
            output["data"] = {"text/html": sliders_html(folder, about)}
        elif about:
            image = {"alt": about["alt"], "width": f"{about['width']}px"}
            cell["metadata"]["mystnb"] = {"image": image}


def sliders_html(folder: str, about: dict[str, Any]) -> str:
    """The sliders for a folder of frames. `about` has their first picture's width and alt text."""
    drawn = json.loads((FRAMES / folder / "sliders.json").read_bytes())
    return SLIDERS.render(drawn | about, folder=folder)


def setup(app: Any) -> None:
    app.connect("source-read", adapt_notebook)
