"""Sharing the libraries' files out into packs, which the browser fetches as it needs them.

Each rehearsal below makes a pack of the files that it is the first to open, with bytecode in place
of source. All else goes into small packs, folder by folder. So a lesson fetches a few packs and
compiles next to nothing, and the rest of each library is still there for whoever imports it.

This runs inside Pyodide: see packs.mjs.
"""

import hashlib
import json
import linecache
import os
import py_compile
import site
import sys
from collections import defaultdict
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import js
from compression import zstd

REHEARSALS = {
    "kernel": """
import piplite.piplite, pyodide_kernel
pyodide_kernel.ipython_shell.run_cell("import pprint; pprint")
pyodide_kernel.ipython_shell.run_cell("1 / 0")
""",
    "numpy": "import numpy.fft, numpy.ma, numpy.polynomial, numpy.random, numpy.typing",
    "figures": r"""
import io, ipywidgets, matplotlib.pyplot as plt, matplotlib.backends.backend_agg
plt.figure(layout="constrained")
plt.loglog([1, 100], label=r"$\lambda(t) \geq \sqrt{N_j}$")
plt.legend()
plt.savefig(io.BytesIO(), format="png")
""",
    "scipy": "import scipy.ndimage, scipy.optimize.elementwise, scipy.stats",
    "pandas": """
import io, pandas
table = pandas.read_csv(io.StringIO("time\\n2000-01-01"), parse_dates=["time"])
repr(table), table.to_html()
""",
}
NOT_RUN = (".pyi", ".h", ".pxd", ".pyx", ".a", ".f90")
ALONE = 200_000  # bytes, above which a file that no rehearsal opens is a pack of its own
LIBRARIES, OUT = Path(site.getsitepackages()[0]), Path("/out")


def rehearse(code: str) -> set[Path]:
    """The files that the code opens, with each module's source changed for its bytecode."""
    start = len(js.opened)
    exec(code, {})
    paths = {Path(os.path.normpath(path)) for path in js.opened.slice(start)}
    files = {path for path in paths if path.is_relative_to(LIBRARIES) and path.is_file()}
    quoted = {file for file in files if str(file) in linecache.cache}  # as in a traceback
    return quoted | {_compiled(file) if file.suffix == ".py" else file for file in files}


def _compiled(source: Path, known_as: str | None = None) -> Path:
    unchecked = py_compile.PycInvalidationMode.UNCHECKED_HASH  # so that the source is not read
    written = py_compile.compile(str(source), None, known_as, True, invalidation_mode=unchecked)
    return Path(str(written))


def compile_standard_library() -> None:
    """The modules that have been imported become bytecode too."""
    imported = {getattr(module, "__file__", None) for module in sys.modules.values()}
    (path,) = [entry for entry in sys.path if entry.endswith(".zip")]
    with ZipFile(path) as old, ZipFile(OUT / "python_stdlib.zip", "w", ZIP_DEFLATED) as new:
        for name in old.namelist():
            if f"{path}/{name}" in imported:
                source = Path(old.extract(name, "/tmp"))
                new.write(_compiled(source, f"{path}/{name}"), f"{name}c")
            else:
                new.writestr(name, old.read(name))


def write_pack(name: str, files: list[Path], level: int) -> tuple[str, dict[str, int]]:
    """A pack is its files, end to end. Its name holds its hash, so no cache can serve it stale."""
    body = b"".join(file.read_bytes() for file in files)
    sizes = {str(file.relative_to(LIBRARIES)): file.stat().st_size for file in files}
    path = f"packs/{name}-{hashlib.sha256(repr(sizes).encode() + body).hexdigest()[:10]}.zst"
    (OUT / path).write_bytes(zstd.compress(body, level))
    return path, sizes


def main() -> None:
    (OUT / "packs").mkdir()
    left = {
        path
        for path in LIBRARIES.rglob("*")
        if path.is_file() and "tests" not in path.parts and path.suffix not in NOT_RUN
    }
    packs, taken = [], set[Path]()
    for name, code in REHEARSALS.items():
        files = rehearse(code) - taken
        packs.append(write_pack(name, sorted(files), level=19))
        taken |= files
    folders = defaultdict(list)
    for file in sorted(left - taken):
        alone = file.stat().st_size > ALONE
        folders[file.name if alone else file.parent.relative_to(LIBRARIES).parts[:2]].append(file)
    packs += [write_pack("more", files, level=9) for files in folders.values()]
    (OUT / "packs.json").write_text(json.dumps(dict(packs), separators=(",", ":")))
    compile_standard_library()


main()
