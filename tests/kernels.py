"""Running many notebooks in one kernel, where a kernel for each would mostly import libraries."""

from contextlib import contextmanager

from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook

from pplab_teacher.refresh import CELL_SECONDS, OwnKernel

# Undoes what a notebook of ours leaves behind: its names, its style and its verdicts.
FORGET = """
import matplotlib, pplab_checker.checking
matplotlib.rcdefaults()
pplab_checker.checking.CHECKED.clear()
%reset -f
"""


@contextmanager
def one_kernel(folder):
    """Gives `run(notebook)`, which fills in the notebook's outputs and raises any cell's error."""
    client = NotebookClient(
        new_notebook(), kernel_manager_class=OwnKernel, timeout=CELL_SECONDS, coalesce_streams=True
    )

    def run(notebook):
        for cells in ([new_code_cell(FORGET)], notebook.cells):
            client.nb.cells = cells
            for index, cell in enumerate(cells):
                client.execute_cell(cell, index)

    with client.setup_kernel(cwd=folder):
        yield run
