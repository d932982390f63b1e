"""Opening the course in JupyterLab."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

WELCOME = "notebooks/index.ipynb"
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def strip_widgets(notebook: dict[str, Any]) -> None:
    """Leave each `explore` output as its picture alone.

    Its sliders die with the kernel, and JupyterLab would show "model not found" in their place.
    """
    for cell in notebook.get("cells", []):
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}):
                output["data"].pop(WIDGET_VIEW, None)


def before_save(model: dict[str, Any], **_: Any) -> None:
    """Jupyter's `pre_save_hook`."""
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
