"""A CSV file as people and platforms save it, which can be changed in one cell and no other."""

import codecs
import os
import re
from collections.abc import Sequence
from pathlib import Path
from uuid import uuid4

MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}


class Spreadsheet:
    """`rows` holds each cell as the file spells it, quotes and all. Row 0 is the header."""

    def __init__(self, content: bytes) -> None:
        self._mark = next((mark for mark in MARKS if content.startswith(mark)), b"")
        self._encoding = MARKS.get(self._mark) or _encoding(content)
        self._errors = "surrogatepass" if "16" in self._encoding else "surrogateescape"
        text = content[len(self._mark) :].decode(self._encoding, self._errors)
        declared = re.match(r'"?sep=(.)"?[,;\t]*\r?\n', text)
        self._preamble = declared[0] if declared else ""
        text = text[len(self._preamble) :]
        self.separator = declared[1] if declared else _separator(text)
        self.rows: list[list[str]] = [[]]
        self._endings: list[str] = []
        between = re.escape(self.separator)
        cell = rf'((?:"[^"]*")*[^{between}\r\n]*)({between}|\r\n|\r|\n|\Z)'
        for match in re.finditer(cell, text):
            self.rows[-1].append(match[1])
            if match[2] != self.separator:
                self._endings.append(match[2])
                if match.end() == len(text):
                    break
                self.rows.append([])

    @classmethod
    def read(cls, path: Path) -> "Spreadsheet":
        content = path.read_bytes()
        if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            raise ValueError(f"{path} is a workbook: save or export it as CSV.")
        return cls(content)

    @property
    def header(self) -> list[str]:
        return [self.get(0, column) for column in range(len(self.rows[0]))]

    def get(self, row: int, column: int | None) -> str:
        cells = self.rows[row]
        text = cells[column].strip() if column is not None and column < len(cells) else ""
        if len(text) > 1 and text[0] == text[-1] == '"':
            text = text[1:-1].replace('""', '"')
        return text.encode(errors="replace").decode().strip()

    def set(self, row: int, column: int, text: str) -> None:
        cells = self.rows[row]
        cells += [""] * (column + 1 - len(cells))
        cells[column] = self._spelled(text, quoted=cells[column].startswith('"'))

    def append(self, texts: Sequence[str]) -> None:
        ending = self._endings[0] or "\r\n"
        self._endings[-1] = self._endings[-1] or ending
        self.rows.append([self._spelled(text) for text in texts])
        self._endings.append(ending)

    def _spelled(self, text: str, quoted: bool = False) -> str:
        text = text.encode(self._encoding, "replace").decode(self._encoding)
        if quoted or any(character in text for character in (self.separator, '"', "\r", "\n")):
            return '"' + text.replace('"', '""') + '"'
        return text

    def save(self, path: Path) -> None:
        lines = zip(map(self.separator.join, self.rows), self._endings, strict=True)
        text = self._preamble + "".join(line + ending for line, ending in lines)
        replace_file(path, self._mark + text.encode(self._encoding, self._errors))


def new_spreadsheet(header: Sequence[str]) -> Spreadsheet:
    """Excel needs the byte-order mark to read accents."""
    return Spreadsheet(codecs.BOM_UTF8 + ",".join(header).encode() + b"\r\n")


def _encoding(content: bytes) -> str:
    """For a file with no mark. Its bytes are kept in any case: only accents can be misread."""
    if b"\0" in content[:2]:
        return "utf-16-le" if content[0] else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def _separator(text: str) -> str:
    header = re.split("[\r\n]", re.sub(r'"[^"]*"', "", text), maxsplit=1)[0]
    return "\t" if "\t" in header else max(",;", key=header.count)


def as_text(text: str) -> str:
    """One line, which a spreadsheet will not take for a formula."""
    line = " ".join(re.sub(r"[\x00-\x1f]", " ", text).split())[:30_000]
    line = re.sub(r";( ?)(?=[=+\-@])", r";\1'", line)  # some locales' Excel splits at semicolons
    return f"'{line}" if line.startswith(("=", "+", "-", "@")) else line


def replace_file(path: Path, content: bytes) -> None:
    """An interruption leaves the old file or the new one, and never a part of either."""
    unfinished = path.with_name(f".{path.name}.{uuid4().hex}")
    try:
        unfinished.write_bytes(content)
        os.replace(unfinished, path)
    finally:
        unfinished.unlink(missing_ok=True)
