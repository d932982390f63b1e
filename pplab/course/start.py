"""`pplab start`: copying the course out of the installed package."""

from dataclasses import dataclass, field
from pathlib import Path

PARTS = ("notebooks", "exercises", "solutions")


@dataclass
class Copied:
    added: list[str] = field(default_factory=list)
    differing: list[str] = field(default_factory=list)  # kept, though not as installed


def installed_course() -> Path:
    """A wheel carries the course inside the package. In a clone it lies beside the package."""
    packed = Path(__file__).parent / "files"
    return packed if packed.is_dir() else Path(__file__).parents[2]


def copy_course(folder: Path, *, solutions: bool = True) -> Copied:
    """Add the files that `folder` lacks. No existing file is touched."""
    copied = Copied()
    for part in PARTS if solutions else PARTS[:-1]:
        (folder / part).mkdir(parents=True, exist_ok=True)
        for source in sorted((installed_course() / part).glob("*.ipynb")):
            name, content = f"{part}/{source.name}", source.read_bytes()
            try:
                with (folder / name).open("xb") as new:
                    new.write(content)
                copied.added.append(name)
            except FileExistsError:
                if not (folder / name).is_file() or (folder / name).read_bytes() != content:
                    copied.differing.append(name)
    return copied
