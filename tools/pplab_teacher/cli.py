"""The command line. Each subcommand imports what it needs when it runs, so `--help` is quick."""

import argparse
import glob
import io
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from pplab import __version__
from pplab_teacher.grading.limits import SECONDS


def _start(options: argparse.Namespace) -> None:
    from pplab_teacher.lab import launch
    from pplab_teacher.start import copy_course

    copied = copy_course(options.folder, solutions=options.solutions)
    print(f"The course is in {options.folder.resolve()} ({len(copied.added)} files added).")
    if not copied.solutions:
        print("This folder goes without the worked answers. --solutions adds them.")
    for name in copied.differing:
        if name in copied.offered:
            who = "You and the course have both" if name in copied.yours else "The course has"
            print(f"  {who} changed {name}. The new one is beside it, as {copied.offered[name]}.")
        elif name in copied.yours:
            print(f"  You have changed {name}.")
        else:
            print(f"  You have an earlier version of {name}.")
    if copied.differing:
        print("Your files were kept. To start one afresh, rename it and run this again.")
    if not options.no_launch:
        launch(options.folder, options.jupyter)


def _submit(options: argparse.Namespace) -> None:
    from pplab_teacher.submit import submit

    print("Only saved work counts: save in JupyterLab before you submit.\n", flush=True)
    marks, out = submit(_expanded(options.notebooks), options.name, options.out)
    for name, verdict in marks.verdicts.items():
        print(f"  {int(verdict.passed)}  {name:28}{verdict.fault or verdict.status}")
    for name in marks.later:
        print(f"  ?  {name:28}not marked here: that is for your teacher")
    if marks.verdicts:
        print(f"\nScore: {marks.total} of {len(marks.verdicts)}.")
    for note in marks.notes:
        print(f"Note: {note}")
    print(f"Hand in {out}")


def _grade(options: argparse.Namespace) -> None:
    from pplab_teacher.grading.roster import Roster
    from pplab_teacher.grading.whole_class import grade

    if options.column is not None and options.roster is None:
        raise ValueError("--column names a column of the --roster: pass that too.")
    rows, strays = grade(
        _expanded(options.paths),
        options.out,
        options.timeout,
        courses=options.course,
        sheets=options.sheet,
        jobs=options.jobs,
        roster=Roster(options.roster, options.column) if options.roster else None,
    )
    if unsettled := [row.student for row in rows if not row.settled]:
        print(f"Not all of the work could be judged, as the notes say, of: {', '.join(unsettled)}.")
    noted = sum(bool(row.notes) for row in rows)
    print(f"Students graded: {len(rows)}, of whom {noted} have notes.")
    if strays:
        print(f"Files that are nobody's submission: {len(strays)}. The summary lists them.")
    print(f"See grades.csv, summary.html and feedback/ in {options.out}")


def _build(options: argparse.Namespace) -> None:
    from pplab_teacher.build import build

    print(*build(options.folder, force=options.force, with_checks=options.with_checks), sep="\n")


def _new(options: argparse.Namespace) -> None:
    from pplab_teacher.new import new

    print(*new(options.folder), sep="\n")
    print(f"Put your own questions in these, and then run: pplab build {options.folder}")


def _refresh(options: argparse.Namespace) -> None:
    from pplab_teacher.refresh import refresh

    for path in options.notebooks:
        print(path, flush=True)
        refresh(path)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="pplab", description="A course on Poisson processes.")
    parser.add_argument("--version", action="version", version=f"pplab {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    start = commands.add_parser(
        "start",
        help="copy the course into a folder and open it",
        epilog="Whatever follows -- is passed on to JupyterLab.",
    )
    start.add_argument(
        "folder",
        nargs="?",
        type=Path,
        metavar="DIR",
        default=_usual_folder(),
        help="default: pplab-course, or . inside a course",
    )
    start.add_argument("--no-launch", action="store_true", help="do not open JupyterLab")
    start.add_argument(
        "--solutions",
        action=argparse.BooleanOptionalAction,
        help="whether to add the worked answers; the folder remembers",
    )
    start.set_defaults(run=_start)

    submit = commands.add_parser("submit", help="check your saved sheets and pack them in a zip")
    submit.add_argument("notebooks", nargs="+", type=Path, metavar="NOTEBOOK")
    submit.add_argument("--name", required=True, help="your name, as your teacher knows it")
    submit.add_argument("--out", type=Path, metavar="FILE", help="default: NAME-SHEET.zip")
    submit.set_defaults(run=_submit)

    grade = commands.add_parser(
        "grade",
        help="grade a class",
        epilog="This runs the students' code with your rights. It is no sandbox.",
    )
    grade.add_argument(
        "paths", nargs="+", type=Path, metavar="PATH", help="zips, notebooks, folders"
    )
    grade.add_argument("--out", required=True, type=Path, metavar="DIR")
    grade.add_argument(
        "--timeout",
        type=float,
        default=SECONDS,
        metavar="SECONDS",
        help="the limit for one cell or answer (default: %(default)s)",
    )
    grade.add_argument(
        "--course",
        action="append",
        default=[],
        type=Path,
        metavar="DIR",
        help="mark this course folder's exercises too",
    )
    grade.add_argument(
        "--sheet",
        action="extend",
        nargs="+",
        default=[],
        metavar="NAME",
        help="mark only these sheets, such as 02",
    )
    grade.add_argument(
        "--jobs", type=int, metavar="N", help="at most N kernels (default: a core each)"
    )
    grade.add_argument(
        "--roster", type=Path, metavar="FILE", help="your class list or gradebook, for upload.csv"
    )
    grade.add_argument("--column", metavar="NAME", help="the roster's column for the totals")
    grade.set_defaults(run=_grade)

    new = commands.add_parser("new", help="start a course folder for sheets of your own")
    new.add_argument("folder", type=Path, metavar="DIR")
    new.set_defaults(run=_new)

    build = commands.add_parser("build", help="make the sheets in exercises/ from solutions/")
    build.add_argument("folder", nargs="?", type=Path, default=Path(), metavar="DIR")
    build.add_argument("--force", action="store_true", help="overwrite sheets with work in them")
    build.add_argument(
        "--with-checks",
        action="store_true",
        help="put the checks beside the sheets, for feedback at once; they hold the answers",
    )
    build.set_defaults(run=_build)

    refresh = commands.add_parser("refresh", help="run notebooks and store their outputs")
    refresh.add_argument("notebooks", nargs="+", type=Path, metavar="NOTEBOOK")
    refresh.set_defaults(run=_refresh)
    return parser


def _expanded(paths: Sequence[Path]) -> list[Path]:
    """The shells of Windows pass on "*.zip" as it is."""
    expanded: list[Path] = []
    for path in paths:
        matches = [] if path.exists() else sorted(glob.glob(str(path)))
        expanded += map(Path, matches or [str(path)])
    return expanded


def _usual_folder() -> Path:
    return Path() if Path("notebooks/index.ipynb").is_file() else Path("pplab-course")


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    cut = words.index("--") if "--" in words and words[0] == "start" else len(words)
    options = _parser().parse_args(words[:cut], argparse.Namespace(jupyter=words[cut + 1 :]))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a name that an old console cannot show
    usual = signal.signal(signal.SIGTERM, signal.default_int_handler)  # clean up, as on Ctrl-C
    try:
        options.run(options)
    except (OSError, ValueError) as error:
        print(f"pplab: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("pplab: interrupted.", file=sys.stderr)
        return 130
    finally:
        signal.signal(signal.SIGTERM, usual)
    return 0
