"""Building the live course: JupyterLite, with the notebooks and `pplab`.

python -m docs.site.live PINNED RUNTIME OUT --solutions yes|no
"""

import argparse
import hashlib
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile

import nbformat
from PIL import Image

from pplab_teacher.start import RECORD, copy_course

HERE = Path(__file__).parent.resolve()
ROOT = HERE.parents[1]
KINDS = {"notebooks": "Lesson", "exercises": "Sheet", "solutions": "Solutions"}


def build(pinned: Path, runtime: Path, out: Path, *, solutions: bool) -> None:
    with TemporaryDirectory() as work:
        copy_course(Path(work, "files"), solutions=solutions)
        Path(work, "files", RECORD).unlink()
        _build_lab(pinned.resolve(), Path(work), out.resolve())
    icon = out / "lab" / "favicon.ico"  # 300 kB, in sizes that no tab shows
    Image.open(icon).copy().save(icon, sizes=[(32, 32)])
    shutil.copytree(runtime, out / "python")
    for module in list(out.glob("python/*.mjs")):  # many hosts, nginx too, have no type for these
        module.rename(f"{module}.js")
    shutil.copy(HERE / "kernel" / "start.js", out / "python")
    _pack_course(out / "python" / "course.zip")


def _build_lab(pinned: Path, work: Path, out: Path) -> None:
    """JupyterLite is run from its wheel. Installed, its kernel would show up in `make lab` too."""
    (core,) = pinned.glob("lab/jupyterlite_core-*.whl")
    shutil.unpack_archive(core, work / "core", "zip")
    settings = json.loads((HERE / "jupyter-lite.json").read_bytes())
    settings["jupyter-config-data"]["courseNotebooks"] = _list_notebooks(work / "files")
    (work / "jupyter-lite.json").write_text(json.dumps(settings))
    extensions = [*set(pinned.glob("lab/*.whl")) - {core}, _copy_extension(work / "extension")]
    options = {
        "apps": ["lab"],
        "output_dir": str(out),
        "federated_extensions": sorted(map(str, extensions)),
        "ignore_sys_prefix": True,
        "no_sourcemaps": True,
    }
    (work / "jupyter_lite_config.json").write_text(json.dumps({"LiteBuildConfig": options}))
    run = subprocess.run(
        [sys.executable, "-m", "jupyterlite_core", "build"],
        cwd=work,
        env=os.environ | {"PYTHONPATH": str(work / "core")},
        capture_output=True,
        text=True,
    )
    if run.returncode:
        raise SystemExit(run.stdout + run.stderr)


def _copy_extension(folder: Path) -> Path:
    """Its address follows its contents, so a browser never puts old scripts with new settings."""
    scripts = HERE / "extension" / "static"
    contents = b"".join(file.read_bytes() for file in sorted(scripts.iterdir()))
    edition = f"static/{hashlib.sha256(contents).hexdigest()[:12]}"
    shutil.copytree(scripts, folder / edition)
    package = (HERE / "extension" / "package.json").read_text()
    (folder / "package.json").write_text(package.replace("static", edition))
    return folder


def _list_notebooks(files: Path) -> dict[str, dict[str, str]]:
    """What each notebook's tab says, and the heading by which an upload of it is known."""
    listed = {}
    for path in sorted(files.glob("*/*.ipynb")):
        about = {"label": _label(path)}
        if path.parent.name != "solutions":  # a master has the heading of its sheet
            about["heading"] = nbformat.read(path, 4).cells[0].source.splitlines()[0]
        listed[path.relative_to(files).as_posix()] = about
    return listed


def _label(path: Path) -> str:
    match path.parent.name, path.stem.split("_"):
        case "notebooks", ["index"]:
            return "Welcome"
        case "exercises", ["problems", number, *_]:
            return f"Problem set {number}"
        case "solutions", ["problems", number, *_]:
            return f"Solutions to set {number}"
        case folder, [number, *_] if number.isdigit():
            return f"{KINDS[folder]} {number}"
    return path.name


def _pack_course(path: Path) -> None:
    """The packages and the checks, laid out as in the wheel. The command line is of no use here."""
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        for file in sorted([*ROOT.glob("pplab/**/*.py"), *ROOT.glob("pplab/data/files/*")]):
            archive.write(file, file.relative_to(ROOT))
        for tool in ("pplab_checker", "pplab_reader"):
            for file in sorted(ROOT.glob(f"tools/{tool}/**/*.py")):
                archive.write(file, file.relative_to(ROOT / "tools"))
        for file in sorted(ROOT.glob("solutions/checks/*.py")):
            archive.write(file, "pplab_checker/course_files" / file.relative_to(ROOT))
        for name in ("on_demand.py", "stand_ins.py"):
            archive.write(HERE / "kernel" / name, name)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("pinned", "runtime", "out"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--solutions", choices=["yes", "no"], required=True)
    given = parser.parse_args()
    build(given.pinned, given.runtime, given.out, solutions=given.solutions == "yes")
