"""`pplab start`: copying the course out of the installed package."""

from dataclasses import dataclass, field
from pathlib import Path

from pplab.checks.folders import installed_course

CONTENTS = ["notebooks/*.ipynb", "exercises/*.ipynb", "docs/summary.md"]


@dataclass
class Copied:
    added: list[str] = field(default_factory=list)
    differing: list[str] = field(default_factory=list)  # kept, though not as installed


def copy_course(folder: Path, *, solutions: bool = True) -> Copied:
    """Add the files that `folder` lacks. No existing file is touched."""
    copied = Copied()
    root = installed_course()
    patterns = [*CONTENTS, "solutions/*.ipynb"] if solutions else CONTENTS
    for source in (path for pattern in patterns for path in sorted(root.glob(pattern))):
        name, content = source.relative_to(root).as_posix(), source.read_bytes()
        target = folder / name
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with target.open("xb") as new:
                new.write(content)
            copied.added.append(name)
        except FileExistsError:
            if not target.is_file() or target.read_bytes() != content:
                copied.differing.append(name)
    return copied
