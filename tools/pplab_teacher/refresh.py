"""Running a notebook and storing its outputs, so that only a real change shows in a diff."""

from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbformat import NotebookNode

from pplab_teacher.lab import strip_widgets

METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}
CELL_SECONDS = 300  # A cell that takes longer is taken to have hung. A slow machine needs the room.


class OwnKernel(AsyncKernelManager):
    """A kernel of the Python that is running now, whichever other kernels are installed."""

    def __init__(self, **options: object) -> None:
        # With no folder of kernels to search, Jupyter finds only the "python3" of this Python.
        options["kernel_spec_manager"] = KernelSpecManager(kernel_dirs=[])
        options["kernel_name"] = "python3"
        super().__init__(**options)


def run(notebook: NotebookNode, folder: Path) -> None:
    """Run every cell, with `folder` as the working directory. An error in a cell is raised."""
    NotebookClient(
        notebook,
        kernel_manager_class=OwnKernel,
        resources={"metadata": {"path": str(folder)}},
        timeout=CELL_SECONDS,
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
    ).execute()


def refresh(path: Path) -> None:
    """Run a notebook and save it in place, with its new outputs and the standard metadata."""
    notebook = nbformat.read(path, as_version=4)
    run(notebook, path.parent)
    strip_widgets(notebook)
    notebook.metadata = nbformat.from_dict(METADATA)
    write(notebook, path)


def write(notebook: NotebookNode, path: Path) -> None:
    """Save a notebook in UTF-8 with Unix line endings, so that every system writes the same."""
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")
