"""Opening the course in JupyterLab."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

WELCOME = "notebooks/index.ipynb"
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def strip_widgets(notebook: dict[str, Any]) -> None:
    """Remove the widget from each output of a notebook that also has a picture, as `explore`'s do.

    Sliders die with the kernel, and JupyterLab would show "model not found" in their place.
    """
    for cell in notebook.get("cells", []):
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}):
                output["data"].pop(WIDGET_VIEW, None)


def before_save(model: dict[str, Any], **_: Any) -> None:
    """Take the sliders out of a notebook that is being saved, so that it reopens with pictures.

    This is a `pre_save_hook` for Jupyter's server. `pplab start` sets it for you. On a JupyterHub,
    set `c.FileContentsManager.pre_save_hook` to `"pplab.course.lab.before_save"`.

    Parameters
    ----------
    model : dict
        What Jupyter is about to save. If its `"type"` is `"notebook"`, each output in its
        `"content"` that has both a widget and a picture loses the widget. Any other file is left
        alone.
    **_
        The other arguments that Jupyter passes, such as `path`. They are ignored.

    Returns
    -------
    None
        `model` is changed in place.

    Examples
    --------
    >>> from pplab_teacher.lab import before_save
    >>> shown = {"image/png": "iVBORw0K", "application/vnd.jupyter.widget-view+json": {}}
    >>> notebook = {"cells": [{"outputs": [{"data": shown}]}]}
    >>> before_save({"type": "notebook", "content": notebook}, path="lesson.ipynb")
    >>> shown
    {'image/png': 'iVBORw0K'}
    """
    if model.get("type") == "notebook" and model.get("content"):
        strip_widgets(model["content"])


def launch(folder: Path, options: Sequence[str] = ()) -> None:
    """Run JupyterLab on the welcome notebook until it is stopped. `options` are JupyterLab's."""
    from jupyterlab.labapp import LabApp

    LabApp.launch_instance(
        [
            f"--ServerApp.root_dir={folder.resolve()}",
            f"--LabApp.default_url=/lab/tree/{WELCOME}",
            f"--FileContentsManager.pre_save_hook={__name__}.before_save",
            *options,
        ]
    )
