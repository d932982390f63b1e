"""A CSV file as people and platforms save it, which can be changed in one cell and no other."""

import codecs
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

# The byte-order marks that a file may begin with, and the encoding that each announces.
MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # how .xlsx and .xls files begin
_LONGEST_CELL = 30_000  # characters, a little under the 32,767 that a cell holds in Excel


class Spreadsheet:
    """A CSV file in memory. Saving it gives back the same bytes, except where it was changed.

    `rows` holds each cell as the file spells it, quotes and all.
    """

    def __init__(self, content: bytes) -> None:
        """Split a file's bytes into rows, and remember all that is needed to write them back."""
        self._byte_order_mark = _byte_order_mark(content)
        if self._byte_order_mark:
            self._encoding = MARKS[self._byte_order_mark]
        else:
            self._encoding = _guess_encoding(content)
        # With these handlers, bytes that are not valid in the encoding are written back unchanged.
        self._errors = "surrogatepass" if self._encoding.startswith("utf-16") else "surrogateescape"
        text = content.removeprefix(self._byte_order_mark).decode(self._encoding, self._errors)

        # For Excel, a first line such as `sep=;` or `"sep=;",,` may declare the separator.
        declaration = re.match(r'"?sep=(?P<separator>.)"?[,;\t]*\r?\n', text)
        if declaration:
            self._preamble = declaration[0]
            self.separator = declaration["separator"]
        else:
            self._preamble = ""
            self.separator = _guess_separator(text)
        self.rows, self._endings = _split_rows(text.removeprefix(self._preamble), self.separator)

    @classmethod
    def read(cls, path: Path) -> "Spreadsheet":
        """Read a CSV file. Raises ValueError if it is a workbook, such as an .xlsx file."""
        content = path.read_bytes()
        if content.startswith(_WORKBOOK_SIGNATURES):
            raise ValueError(f"{path} is a workbook: save or export it as CSV.")
        try:
            return cls(content)
        except UnicodeDecodeError:  # UTF-16 with an odd number of bytes
            raise ValueError(f"{path} is cut short or is not CSV: save it again.") from None

    def texts(self, row: int) -> list[str]:
        """The text of each cell in a row."""
        return [self.get(row, column) for column in range(len(self.rows[row]))]

    def get(self, row: int, column: int | None) -> str:
        """The text of a cell, without the quotes and spaces around it.

        The text is "" if `column` is None, or lies beyond the end of this row.
        """
        cells = self.rows[row]
        if column is None or column >= len(cells):
            return ""
        text = cells[column].strip()
        if len(text) > 1 and text.startswith('"') and text.endswith('"'):
            text = text[1:-1].replace('""', '"')
        printable = text.encode(errors="replace").decode()  # with "?" for each invalid byte
        return printable.strip()

    def set(self, row: int, column: int, text: str) -> None:
        """Put text in a cell, lengthening the row if need be. A cell in quotes stays in quotes."""
        cells = self.rows[row]
        while len(cells) <= column:
            cells.append("")
        cells[column] = self._spelled(text, quoted=cells[column].startswith('"'))

    def append(self, texts: Sequence[str]) -> None:
        """Add a row at the end, with the same line ending as the first has."""
        ending = self._endings[0] or "\r\n"  # a file of one line may have no ending
        if not self._endings[-1]:
            self._endings[-1] = ending
        self.rows.append([self._spelled(text) for text in texts])
        self._endings.append(ending)

    def _spelled(self, text: str, quoted: bool = False) -> str:
        """A cell's text as the file must spell it: in quotes if it needs them, or if `quoted`.

        A character that the file's encoding lacks becomes "?".
        """
        text = text.encode(self._encoding, "replace").decode(self._encoding)
        needs_quotes = any(character in text for character in (self.separator, '"', "\r", "\n"))
        if quoted or needs_quotes:
            return '"' + text.replace('"', '""') + '"'
        return text

    def save(self, path: Path) -> None:
        """Write the table to `path`, with the encoding, separator and line endings that it had."""
        lines = [self._preamble]
        for cells, ending in zip(self.rows, self._endings, strict=True):
            lines.append(self.separator.join(cells) + ending)
        content = "".join(lines).encode(self._encoding, self._errors)
        replace_file(path, self._byte_order_mark + content)


def new_spreadsheet(header: Sequence[str]) -> Spreadsheet:
    """A table with only this header, in UTF-8. Excel needs the byte-order mark to read accents."""
    return Spreadsheet(codecs.BOM_UTF8 + ",".join(header).encode() + b"\r\n")


def _byte_order_mark(content: bytes) -> bytes:
    """The byte-order mark that a file begins with, or b"" if it has none."""
    for mark in MARKS:
        if content.startswith(mark):
            return mark
    return b""


def _guess_encoding(content: bytes) -> str:
    """The likely encoding of a file that has no byte-order mark.

    In UTF-16, one of the two bytes of an ASCII character is zero. A file that is neither that nor
    UTF-8 is taken as Western European. If that is wrong its accents are misread, but not changed.
    """
    if content[:1] == b"\0":
        return "utf-16-be"
    if content[1:2] == b"\0":
        return "utf-16-le"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def _guess_separator(text: str) -> str:
    """The character between the cells of a CSV file: the one that most lines have outside quotes.

    A comma comes last among equals, since names and numbers have commas of their own.
    """
    lines = re.sub(r'"[^"]*"', "", text).splitlines()
    counts = {separator: sum(separator in line for line in lines) for separator in "\t;,"}
    commonest = max(counts, key=lambda separator: counts[separator])
    return commonest if counts[commonest] else ","


def _split_rows(text: str, separator: str) -> tuple[list[list[str]], list[str]]:
    """The rows of a CSV file, with their cells' quotes left on, and each row's line ending.

    The last ending is "" if the file stops without one. Empty text gives one row of one empty cell.
    """
    between = re.escape(separator)
    quoted = r'(?:"[^"]*")*'  # which may hold separators and line breaks: "B ""late"", evening"
    unquoted = rf"[^{between}\r\n]*"
    cell_and_end = rf"(?P<cell>{quoted}{unquoted})(?P<end>{between}|\r\n|\r|\n|\Z)"
    rows: list[list[str]] = [[]]
    endings = []
    for match in re.finditer(cell_and_end, text):
        rows[-1].append(match["cell"])
        if match["end"] == separator:
            continue
        endings.append(match["end"])
        if match.end() == len(text):
            break
        rows.append([])
    return rows, endings


def as_text(text: str) -> str:
    """Text as one line of limited length, which a spreadsheet will not take for a formula.

    A formula begins with =, +, - or @, and an apostrophe before that disarms it. One is also put in
    after a semicolon, where Excel starts a new cell in some locales.

    >>> print(as_text("=1+1; @home"))
    '=1+1; '@home
    """
    without_controls = re.sub(r"[\x00-\x1f]", " ", text)
    line = " ".join(without_controls.split())[:_LONGEST_CELL]
    line = re.sub(r";( ?)(?=[=+\-@])", r";\1'", line)
    if line.startswith(("=", "+", "-", "@")):
        return f"'{line}"
    return line


def replace_file(path: Path, content: bytes) -> None:
    """Write a file so that an interruption leaves the old one or the new, and never a part."""
    with replacing(path) as unfinished:
        unfinished.write_bytes(content)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A path to write to in a `with` block. The file takes the place of `path` once it is whole."""
    unfinished = path.with_name(f".{path.name}.{uuid4().hex}")
    try:
        yield unfinished
        os.replace(unfinished, path)
    finally:
        unfinished.unlink(missing_ok=True)
