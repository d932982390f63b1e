"""Reading the command line. What each subcommand then does is in `commands`."""

import argparse
import io
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from pplab import __version__
from pplab_teacher import commands
from pplab_teacher.grading.limits import SECONDS

INTERRUPTED = 130  # the exit status that shells give to a program which Ctrl-C has stopped


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the `pplab` command, and return its exit status.

    Parameters
    ----------
    arguments : sequence of str, optional
        The words that follow `pplab` on the command line, such as `["build", "quiz"]`. By default
        they are taken from `sys.argv`.

    Returns
    -------
    int
        0 if the command did its work, 1 if it could not, and 130 if it was interrupted. The reason
        for a 1 is printed to standard error.

    Raises
    ------
    SystemExit
        After `--help` or `--version`, or if the words are not a valid command.

    Examples
    --------
    Copy the course into a folder, without opening JupyterLab:

    >>> from tempfile import TemporaryDirectory
    >>> from pplab_teacher.cli import main
    >>> with TemporaryDirectory() as folder:
    ...     status = main(["start", folder, "--no-launch"])  # doctest: +ELLIPSIS
    The course is in ... files added).
    >>> status
    0
    """
    if arguments is None:
        arguments = sys.argv[1:]
    options = _parse_options(list(arguments))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # An old console cannot show every name.
    # A request to terminate is treated as Ctrl-C, so that the command cleans up after itself.
    earlier_handler = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        options.run(options)
    except (OSError, ValueError) as error:
        print(f"pplab: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("pplab: interrupted.", file=sys.stderr)
        return INTERRUPTED
    finally:
        signal.signal(signal.SIGTERM, earlier_handler)
    return 0


def _parse_options(words: list[str]) -> argparse.Namespace:
    """The options that the words of a command line give.

    In `start DIR -- --port 9000`, the words after `--` are for JupyterLab. They are not parsed, and
    become the option `jupyter`.
    """
    for_jupyter: list[str] = []
    if "--" in words and words[0] == "start":
        dashes = words.index("--")
        for_jupyter = words[dashes + 1 :]
        words = words[:dashes]
    return _parser().parse_args(words, argparse.Namespace(jupyter=for_jupyter))


def _parser() -> argparse.ArgumentParser:
    """The parser of the `pplab` command. Each subcommand sets the option `run` to its function."""
    parser = argparse.ArgumentParser(prog="pplab", description="A course on Poisson processes.")
    parser.add_argument("--version", action="version", version=f"pplab {__version__}")
    subcommands = parser.add_subparsers(required=True, metavar="COMMAND")

    start = subcommands.add_parser("start", help="copy the course into a folder and open it")
    _add_start_arguments(start)

    submit = subcommands.add_parser("submit", help="check your saved sheets and pack them in a zip")
    _add_submit_arguments(submit)

    grade = subcommands.add_parser("grade", help="grade a class")
    _add_grade_arguments(grade)

    new = subcommands.add_parser("new", help="start a course folder for sheets of your own")
    _add_new_arguments(new)

    build = subcommands.add_parser("build", help="make the sheets in exercises/ from solutions/")
    _add_build_arguments(build)

    refresh = subcommands.add_parser("refresh", help="run notebooks and store their outputs")
    _add_refresh_arguments(refresh)
    return parser


def _add_start_arguments(start: argparse.ArgumentParser) -> None:
    """Give the parser of `pplab start` its arguments, and the function to run."""
    start.epilog = "Whatever follows -- is passed on to JupyterLab."
    start.add_argument(
        "folder",
        nargs="?",
        type=Path,
        metavar="DIR",
        default=_default_course_folder(),
        help="default: pplab-course, or . inside a course",
    )
    start.add_argument("--no-launch", action="store_true", help="do not open JupyterLab")
    start.add_argument(
        "--solutions",
        action=argparse.BooleanOptionalAction,
        help="whether to add the worked answers; the folder remembers",
    )
    start.set_defaults(run=commands.run_start)


def _default_course_folder() -> Path:
    """The current folder if it holds a copy of the course, and otherwise `pplab-course`."""
    if Path("notebooks/index.ipynb").is_file():
        return Path()
    return Path("pplab-course")


def _add_submit_arguments(submit: argparse.ArgumentParser) -> None:
    """Give the parser of `pplab submit` its arguments, and the function to run."""
    submit.add_argument(
        "notebooks",
        nargs="+",
        type=Path,
        metavar="FILE",
        help="your sheets, and anything else to hand in, such as a PDF of proofs",
    )
    submit.add_argument("--name", required=True, help="your name, as your teacher knows it")
    submit.add_argument("--out", type=Path, metavar="FILE", help="default: NAME-SHEET.zip")
    submit.set_defaults(run=commands.run_submit)


def _add_grade_arguments(grade: argparse.ArgumentParser) -> None:
    """Give the parser of `pplab grade` its arguments, and the function to run."""
    grade.epilog = "This runs the students' code with your rights. It is no sandbox."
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
    grade.add_argument(
        "--out-of", type=float, metavar="N", help="scale the totals in upload.csv, as to 100"
    )
    grade.set_defaults(run=commands.run_grade)


def _add_new_arguments(new: argparse.ArgumentParser) -> None:
    """Give the parser of `pplab new` its argument, and the function to run."""
    new.add_argument("folder", type=Path, metavar="DIR")
    new.set_defaults(run=commands.run_new)


def _add_build_arguments(build: argparse.ArgumentParser) -> None:
    """Give the parser of `pplab build` its arguments, and the function to run."""
    build.add_argument("folder", nargs="?", type=Path, default=Path(), metavar="DIR")
    build.add_argument("--force", action="store_true", help="overwrite sheets with work in them")
    build.add_argument(
        "--with-checks",
        action="store_true",
        help="put the checks beside the sheets, for feedback at once; they hold the answers",
    )
    build.set_defaults(run=commands.run_build)


def _add_refresh_arguments(refresh: argparse.ArgumentParser) -> None:
    """Give the parser of `pplab refresh` its argument, and the function to run."""
    refresh.add_argument("notebooks", nargs="+", type=Path, metavar="NOTEBOOK")
    refresh.set_defaults(run=commands.run_refresh)
