"""From a file's bytes to lines of text, whatever its encoding, and from a workbook too."""

import codecs
import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Any

# A file is held in memory several times over, so its size has a limit.
MOST_BYTES = 100 * 10**6
MOST_UNPACKED_BYTES = 400 * 10**6  # of an xlsx file, which is a zip

ZIP_START = b"PK\x03\x04"
FORMULA = re.compile(rb"<(\w+:)?f[ >]")  # the tag of a formula in a sheet's XML: <f> or <x:f ...>
FOREIGN_DIGIT = r"[^\D0-9]"  # a digit of another script, such as the Arabic ٣
FOREIGN_WORD = rb"[\x80-\xff]{4}"  # four bytes in a row that are not ASCII

# How many bytes at the start of a file show its encoding. More would be surer, and slower.
SEARCHED_FOR_ZEROS = 2000
SEARCHED_FOR_LETTERS = 100_000
# In UTF-16, half the bytes of Western text are zeros. Asking for less allows some other letters.
ZEROS_IN_UTF16 = 0.35
MOST_STRAY_ZEROS = 1  # in other text. A file with more is taken to be binary.


def read_lines(path: Path, notes: list[str]) -> tuple[list[str], str]:
    """The file's lines, and their separator: a tab for a workbook, and otherwise "" for not known.

    Anything that the caller should be told is added to `notes`.
    """
    size = path.stat().st_size
    if size > MOST_BYTES:
        raise ValueError(
            f"{path.name} has {size / 1e6:,.0f} MB, past the limit of "
            f"{MOST_BYTES // 10**6} MB: save just the column of times, or a part of the rows."
        )
    content = path.read_bytes()
    if content.startswith(ZIP_START):
        return _fullest_sheet(path, content, notes), "\t"
    text = _decoded(path, content).replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii():  # digits of other scripts become 0 to 9
        text = re.sub(FOREIGN_DIGIT, lambda digit: str(int(digit[0])), text)
    return text.split("\n"), ""


def _decoded(path: Path, content: bytes) -> str:
    """A file's content as text: in UTF-32, -16 or -8, or else in an older encoding that is guessed.

    It is an error if the content is binary.
    """
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return content.decode("utf-32", "replace")
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace")

    # UTF-16 with no mark shows itself by a zero in every other byte.
    start = content[:SEARCHED_FOR_ZEROS]
    if start[0::2].count(0) > ZEROS_IN_UTF16 * len(start):
        return content.decode("utf-16-be", "replace")
    if start[1::2].count(0) > ZEROS_IN_UTF16 * len(start):
        return content.decode("utf-16-le", "replace")
    if start.rstrip(b"\0").count(0) > MOST_STRAY_ZEROS:
        raise ValueError(
            f"{path.name} is neither text nor an xlsx file: unpack it, or save it as CSV or xlsx."
        )
    try:
        return content.decode("utf-8-sig").replace("\0", "")
    except UnicodeDecodeError:
        return content.decode(_guessed_encoding(content[:SEARCHED_FOR_LETTERS]), "replace")


def _guessed_encoding(content: bytes) -> str:
    """The likely encoding of text that is not Unicode. If in doubt, it is Windows-1252."""
    from charset_normalizer import from_bytes

    # A few accented letters are most likely Western ones, and too few to tell anything else by.
    if not re.search(FOREIGN_WORD, content):
        return "cp1252"
    guess = from_bytes(content).best()
    return guess.encoding if guess else "cp1252"


def _fullest_sheet(path: Path, content: bytes, notes: list[str]) -> list[str]:
    """The workbook's sheet that has the most rows with a digit, as lines with tabs.

    If other sheets hold anything, a note in `notes` says which was read.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
            if unpacked <= MOST_UNPACKED_BYTES:
                has_formulas = any(FORMULA.search(archive.read(n)) for n in archive.namelist())
                sheets = _sheets(content, has_formulas)
    except Exception as error:  # a damaged workbook can raise almost anything
        raise ValueError(f"{path.name} is not a readable xlsx file ({error}).") from None
    if unpacked > MOST_UNPACKED_BYTES:
        raise ValueError(
            f"{path.name} unpacks to {unpacked / 1e6:,.0f} MB, past the limit of "
            f"{MOST_UNPACKED_BYTES // 10**6} MB: save the column of times as CSV."
        )
    if not sheets:
        raise ValueError(f"{path.name} has no sheet of cells: save the times on one.")

    fullest = max(sheets, key=lambda title: _count_lines_with_digits(sheets[title]))
    filled_sheets = [title for title, lines in sheets.items() if lines]
    if len(filled_sheets) > 1:
        notes.append(f"Of several sheets, only the fullest was read: {fullest!r}.")
    return sheets[fullest]


def _count_lines_with_digits(lines: list[str]) -> int:
    return sum(any(map(str.isdigit, line)) for line in lines)


def _sheets(content: bytes, has_formulas: bool) -> dict[str, list[str]]:
    """Each sheet of a workbook by its title, as lines with tabs, without the blank ones.

    A formula with no stored result stands as its own text, and not as an empty cell.
    """
    results = _rows_by_sheet(content, as_results=True)
    formulas = _rows_by_sheet(content, as_results=False) if has_formulas else {}
    sheets = {}
    for title, rows in results.items():
        pairs = zip_longest(rows, formulas.get(title, ()), fillvalue=())
        lines = (_line_with_tabs(row, its_formulas) for row, its_formulas in pairs)
        sheets[title] = [line for line in lines if line.strip()]
    return sheets


def _rows_by_sheet(content: bytes, as_results: bool) -> dict[str, Iterator[Sequence[Any]]]:
    """The rows that have cells, for each sheet of a workbook by its title.

    A formula is given as its stored result if `as_results`, and otherwise as its text.
    """
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(content), read_only=True, data_only=as_results)
    rows: dict[str, Iterator[Sequence[Any]]] = {}
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # which some programs record wrongly
        rows[sheet.title] = (row for row in sheet.values if row)
    return rows


def _line_with_tabs(results: Sequence[Any], formulas: Sequence[Any]) -> str:
    """A sheet's row as a line with tabs, where a cell with no result shows its formula, if any.

    A date loses its midnight. Quotes and white space in a cell become a single space, so that they
    cannot change how the line is split.
    """
    cells = []
    for result, formula in zip_longest(results, formulas):
        value = formula if result is None else result
        if value is None:
            cells.append("")
        else:
            text = str(value).removesuffix(" 00:00:00")
            cells.append(re.sub(r'[\s"]+', " ", text))
    return "\t".join(cells)
