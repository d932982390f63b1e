"""The command line. Each subcommand imports what it needs when it runs, so `--help` is quick."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path


def _lab(options: argparse.Namespace) -> None:
    from pplab.course.lab import launch

    launch(Path(), options.jupyter)


def _refresh(options: argparse.Namespace) -> None:
    from pplab.course.refresh import refresh

    for path in options.notebooks:
        print(path, flush=True)
        refresh(path)


def _build(options: argparse.Namespace) -> None:
    from pplab.course.build import build

    print(*build(options.folder, force=options.force), sep="\n")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="pplab", description="A course on Poisson processes.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    lab = commands.add_parser("lab", help="open the course in this folder in JupyterLab")
    lab.set_defaults(run=_lab)

    refresh = commands.add_parser("refresh", help="run notebooks and store their outputs")
    refresh.add_argument("notebooks", nargs="+", type=Path, metavar="NOTEBOOK")
    refresh.set_defaults(run=_refresh)

    build = commands.add_parser("build", help="make the sheets in exercises/ from solutions/")
    build.add_argument("folder", nargs="?", type=Path, default=Path(), metavar="DIR")
    build.add_argument("--force", action="store_true", help="overwrite sheets with work in them")
    build.set_defaults(run=_build)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Whatever follows `--` is passed on to JupyterLab."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    cut = words.index("--") if "--" in words else len(words)
    options = _parser().parse_args(words[:cut], argparse.Namespace(jupyter=words[cut + 1 :]))
    try:
        options.run(options)
    except (OSError, ValueError) as error:
        print(f"pplab: {error}", file=sys.stderr)
        return 1
    return 0
