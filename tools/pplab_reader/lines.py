"""From a file's bytes to lines of text, whatever its encoding, and from a workbook too."""

import codecs
import io
import re
import zipfile
from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Any

MOST_BYTES = 100 * 10**6
MOST_UNPACKED_BYTES = 400 * 10**6  # of an xlsx file, which is a zip
FORMULA = re.compile(rb"<(\w+:)?f[ >]")


def read_lines(path: Path, notes: list[str]) -> tuple[list[str], str]:
    """The lines, and their separator if that is known already."""
    if path.stat().st_size > MOST_BYTES:
        raise ValueError(
            f"{path.name} has {path.stat().st_size / 1e6:,.0f} MB, past the limit of "
            f"{MOST_BYTES // 10**6} MB: save just the column of times, or a part of the rows."
        )
    content = path.read_bytes()
    if content.startswith(b"PK\x03\x04"):
        return _sheet_lines(path, content, notes), "\t"
    text = _decoded(path, content).replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii():  # digits of other scripts become 0 to 9
        text = re.sub(r"[^\D0-9]", lambda digit: str(int(digit[0])), text)
    return text.split("\n"), ""


def _decoded(path: Path, content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return content.decode("utf-32", "replace")
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace")
    for offset, encoding in enumerate(["utf-16-be", "utf-16-le"]):  # with no mark
        if content[offset:2000:2].count(0) > 0.35 * len(content[:2000]):
            return content.decode(encoding, "replace")
    if content[:2000].rstrip(b"\0").count(0) > 1:
        raise ValueError(
            f"{path.name} is neither text nor an xlsx file: unpack it, or save it as CSV or xlsx."
        )
    try:
        return content.decode("utf-8-sig").replace("\0", "")
    except UnicodeDecodeError:
        from charset_normalizer import from_bytes

    # A few accented letters are most likely Western ones, and too few to tell anything else by.
    if not re.search(rb"[\x80-\xff]{4}", content[:100_000]):
        return content.decode("cp1252", "replace")
    guess = from_bytes(content[:100_000]).best()
    return content.decode(guess.encoding if guess else "cp1252", "replace")


def _sheet_lines(path: Path, content: bytes, notes: list[str]) -> list[str]:
    """The fullest sheet of a workbook, as lines with tabs."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
            if unpacked <= MOST_UNPACKED_BYTES:
                has_formulas = any(FORMULA.search(archive.read(n)) for n in archive.namelist())
                sheets = _sheets(content, has_formulas)
    except Exception as error:
        raise ValueError(f"{path.name} is not a readable xlsx file ({error}).") from None
    if unpacked > MOST_UNPACKED_BYTES:
        raise ValueError(
            f"{path.name} unpacks to {unpacked / 1e6:,.0f} MB, past the limit of "
            f"{MOST_UNPACKED_BYTES // 10**6} MB: save the column of times as CSV."
        )
    if not sheets:
        raise ValueError(f"{path.name} has no sheet of cells: save the times on one.")
    title = max(sheets, key=lambda title: sum(any(map(str.isdigit, row)) for row in sheets[title]))
    if sum(map(bool, sheets.values())) > 1:
        notes.append(f"Of several sheets, only the fullest was read: {title!r}.")
    return sheets[title]


def _sheets(content: bytes, has_formulas: bool) -> dict[str, list[str]]:
    """A formula with no stored result stands as its own text, and not as an empty cell."""
    from openpyxl import load_workbook

    def book(results: bool) -> dict[str, Any]:
        sheets = load_workbook(io.BytesIO(content), read_only=True, data_only=results).worksheets
        for sheet in sheets:
            sheet.reset_dimensions()  # which some programs record wrongly
        return {sheet.title: filter(None, sheet.values) for sheet in sheets}

    results = book(results=True)
    formulas = book(results=False) if has_formulas else {}
    sheets = {}
    for title, rows in results.items():
        lines = (_line(row, written) for row, written in zip_longest(rows, formulas.get(title, ())))
        sheets[title] = [line for line in lines if line.strip()]
    return sheets


def _line(row: Sequence[Any], formulas: Sequence[Any] | None) -> str:
    pairs = zip_longest(row, formulas or ())
    values = (formula if value is None else value for value, formula in pairs)
    texts = ("" if value is None else str(value).removesuffix(" 00:00:00") for value in values)
    return "\t".join(re.sub(r'[\s"]+', " ", text) if text else "" for text in texts)
