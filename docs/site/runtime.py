"""Assembling the browser's Python: Pyodide, and the libraries that the course needs.

python -m docs.site.runtime PINNED OUT [--pyodide DIR]
"""

import argparse
import hashlib
import json
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import Path as InZip
from zipfile import ZipFile

HERE = Path(__file__).parent
INTERPRETER = ["pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "python_stdlib.zip"]
FROM_PYODIDE = ["charset-normalizer", "matplotlib", "micropip", "pandas", "scipy"]
FROM_JUPYTERLITE = ["ipykernel", "piplite", "pyodide_kernel"]
CARRIED_AT = "open_webui/frontend/pyodide/"


def assemble(pinned: Path, out: Path, release: Path | None) -> None:
    """`pinned` holds the downloads, and `release` is an unpacked release of Pyodide, if given."""
    pyodide = pinned / "npm" / "node_modules" / "pyodide"
    lock = json.loads((pyodide / "pyodide-lock.json").read_bytes())
    source = release or InZip(next(pinned.glob("carrier/*.whl")), CARRIED_AT)
    wheels = [*official_wheels(lock["packages"], source), *pinned.glob("pure/*.whl")]

    shutil.rmtree(out, ignore_errors=True)
    out.mkdir(parents=True)
    for name in INTERPRETER:
        shutil.copy(pyodide / name, out)
    # With no packages in its lock, Pyodide leaves all loading to kernel/on_demand.py.
    (out / "pyodide-lock.json").write_text(json.dumps(lock | {"packages": {}}))
    with TemporaryDirectory() as libraries:
        for wheel in [*wheels, *_kernel_wheels(pinned)]:
            with wheel.open("rb") as file, ZipFile(file) as archive:
                archive.extractall(libraries)
        hook = Path(libraries, "numpy", "_distributor_init_local.py")  # which NumPy imports
        shutil.copy(HERE / "kernel" / "wide_indices.py", hook)
        subprocess.run(["node", HERE / "packs.mjs", out.resolve(), libraries], check=True)


def official_wheels(locked: dict[str, dict[str, str]], source: Path | InZip) -> list[Path | InZip]:
    """The wheels that are wanted and all that they depend on, each checked against the lock."""
    wheels, wanted = {}, list(FROM_PYODIDE)
    while wanted:
        entry = locked[wanted.pop()]
        wheel = source / entry["file_name"]
        if not wheel.is_file() or hashlib.sha256(wheel.read_bytes()).hexdigest() != entry["sha256"]:
            raise SystemExit(
                f"{wheel} is missing, or lacks the SHA-256 in Pyodide's lock. It must come from "
                "the release of Pyodide that docs/site/pins/package.json names."
            )
        wheels[entry["name"]] = wheel
        wanted += [name for name in entry["depends"] if name not in wheels]
    return list(wheels.values())


def _kernel_wheels(pinned: Path) -> list[InZip]:
    outer = ZipFile(next(pinned.glob("lab/jupyterlite_pyodide_kernel-*.whl")))
    inner = [InZip(outer, name) for name in outer.namelist() if name.endswith(".whl")]
    return [wheel for wheel in inner if wheel.name.split("-")[0] in FROM_JUPYTERLITE]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pinned", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--pyodide", type=Path)
    given = parser.parse_args()
    assemble(given.pinned, given.out, given.pyodide)
