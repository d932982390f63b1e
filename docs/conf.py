"""The site is built from the whole project, so that links work as they do in JupyterLab."""

import json
import re
from pathlib import Path

from pplab.plot.contents import MIME_TYPE

project = "Poisson processes"
html_title = "Poisson processes"
copyright = "The pplab contributors"
root_doc = "docs/index"
include_patterns = ["docs/*.md", "notebooks/*.ipynb", "exercises/*.ipynb"]
extensions = ["myst_nb", "sphinx.ext.autodoc"]

default_role = "literal"
autodoc_typehints = "none"
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 3
nb_execution_mode = "off"
nb_mime_priority_overrides = [("html", "application/vnd.jupyter.widget-view+json", None)]

html_theme = "furo"
html_static_path = ["site.css", "../build/mathjax"]
html_css_files = ["site.css"]
html_extra_path = ["root"]
html_show_sourcelink = html_copy_source = False
mathjax_path = "tex-svg-full.js"  # MathJax 3 in one file, which needs no fonts


def _adapt_notebook(app, docname, source):
    """myst-nb reads neither attachments nor an output's alt text, so put both where it looks."""
    if Path(app.env.doc2path(docname)).suffix != ".ipynb":
        return
    notebook = json.loads(source[0])
    for cell in notebook["cells"]:
        text = "".join(cell["source"])
        for name, picture in cell.pop("attachments", {}).items():
            text = text.replace(
                f"attachment:{name}", f"data:image/png;base64,{picture['image/png']}"
            )
        cell["source"] = re.sub(
            r"(?m)^\*\*(Move the sliders?)\.\*\*", r"**\1** (in JupyterLab).", text
        )
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(MIME_TYPE, None)  # which is for nbval alone
            if about := output.get("metadata", {}).pop("image/png", None):
                image = {"alt": about["alt"], "width": f"{about['width']}px"}
                cell["metadata"]["mystnb"] = {"image": image}
    source[0] = json.dumps(notebook)


def setup(app):
    app.connect("source-read", _adapt_notebook)
