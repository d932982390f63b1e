"""A function for each subcommand, which has its work done and prints what came of it.

Each imports what it needs when it runs, so that `pplab --help` is quick.
"""

import glob
import zipfile
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path


def run_start(options: Namespace) -> None:
    """`pplab start`: copy the course into a folder, list the files that differ, and open it."""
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


def run_submit(options: Namespace) -> None:
    """`pplab submit`: pack a student's notebooks into a zip, and print their marks."""
    from pplab_teacher.submit import submit

    print("Only saved work counts: save in JupyterLab before you submit.\n", flush=True)
    marks, zip_path = submit(_expand_wildcards(options.notebooks), options.name, options.out)
    for name, verdict in marks.verdicts.items():
        print(f"  {int(verdict.passed)}  {name:28}{verdict.fault or verdict.status}")
    for name in marks.later:
        print(f"  ?  {name:28}not marked here: that is for your teacher")
    if marks.verdicts:
        print(f"\nScore: {marks.total} of {len(marks.verdicts)}.")
    for note in marks.notes:
        print(f"Note: {note}")
    with zipfile.ZipFile(zip_path) as packed:
        print(f"Packed: {', '.join(packed.namelist())}")
    print(f"Hand in {zip_path}")


def run_grade(options: Namespace) -> None:
    """`pplab grade`: grade a class, and say where the results are."""
    from pplab_teacher.grading.roster import Roster
    from pplab_teacher.grading.whole_class import grade

    if options.column is not None and options.roster is None:
        raise ValueError("--column names a column of the --roster: pass that too.")
    grade(
        _expand_wildcards(options.paths),
        options.out,
        options.timeout,
        courses=options.course,
        sheets=options.sheet,
        jobs=options.jobs,
        roster=Roster(options.roster, options.column) if options.roster else None,
        out_of=options.out_of,
    )
    print(f"\nThe results are in {options.out}. Begin with summary.html.")


def run_new(options: Namespace) -> None:
    """`pplab new`: make a course folder, and print the paths of its files."""
    from pplab_teacher.new import new

    written = new(options.folder)
    print(*written, sep="\n")
    print(f"Put your own questions in these, and then run: pplab build {options.folder}")


def run_build(options: Namespace) -> None:
    """`pplab build`: write a course folder's sheets, and print their paths."""
    from pplab_teacher.build import build

    written = build(options.folder, force=options.force, with_checks=options.with_checks)
    print(*written, sep="\n")


def run_refresh(options: Namespace) -> None:
    """`pplab refresh`: print each notebook's path, run it, and store its outputs in it."""
    from pplab_teacher.refresh import refresh

    for path in options.notebooks:
        print(path, flush=True)
        refresh(path)


def _expand_wildcards(paths: Sequence[Path]) -> list[Path]:
    """The paths, with each pattern such as `*.zip` replaced by the paths that match it.

    The shells of Windows leave this to the program. A path that exists is never taken for a
    pattern, and a pattern that matches nothing is kept as it is.
    """
    expanded = []
    for path in paths:
        matches = [] if path.exists() else sorted(glob.glob(str(path)))
        if matches:
            expanded += [Path(match) for match in matches]
        else:
            expanded.append(path)
    return expanded
