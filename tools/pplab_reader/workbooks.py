"""From a workbook to lines of text: those of one sheet, with tabs between the cells."""

import io
import re
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from typing import Any

from pplab_reader.spellings import kind_of
from pplab_reader.tables import SAMPLE

MOST_UNPACKED_BYTES = 400 * 10**6  # of an xlsx file, which is a zip
FORMULA = re.compile(rb"<(\w+:)?f[ >]")  # the tag of a formula in a sheet's XML: <f> or <x:f ...>
HIDDEN_ROW = re.compile(rb"""<(\w+:)?row [^>]*hidden=["'](1|true)""")
FEWEST_ROWS = 2  # with a value, of a sheet that may hold events. A title may have one.
TITLES_SHOWN = 5


@dataclass
class _Sheet:
    """One sheet of a workbook."""

    title: str
    is_visible: bool
    lines: list[str]  # without the blank ones

    @property
    def rows_with_digits(self) -> int:
        return sum(any(map(str.isdigit, line)) for line in self.lines)

    @property
    def may_hold_events(self) -> bool:
        """Whether several of its first rows have a cell that is a number, a date or a clock."""
        rows = [line.split("\t") for line in self.lines[:SAMPLE]]
        return sum(any(map(kind_of, cells)) for cells in rows) >= FEWEST_ROWS


def fullest_sheet(path: Path, content: bytes, notes: list[str], losses: list[str]) -> list[str]:
    """The sheet that has the most rows with a digit, as lines with tabs.

    A hidden sheet counts only if no visible one may hold events. What else the workbook holds
    is said in `notes`, or in `losses` if it may be events.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
            if unpacked <= MOST_UNPACKED_BYTES:
                sheets = _sheets(content, has_formulas=_has_match(archive, FORMULA))
                hidden = _hidden_rows(content) if _has_match(archive, HIDDEN_ROW) else {}
    except Exception as error:  # a damaged workbook can raise almost anything
        raise ValueError(f"{path.name} is not a readable xlsx file ({error}).") from None
    if unpacked > MOST_UNPACKED_BYTES:
        raise ValueError(
            f"{path.name} unpacks to {unpacked / 1e6:,.0f} MB, past the limit of "
            f"{MOST_UNPACKED_BYTES // 10**6} MB: load it with pandas, and pass the DataFrame."
        )
    if not sheets:
        raise ValueError(f"{path.name} has no sheet of cells: save the times on one.")

    with_rows = [sheet for sheet in sheets if sheet.is_visible and sheet.may_hold_events]
    candidates = [sheet for sheet in sheets if sheet.is_visible or not with_rows]
    fullest = max(candidates, key=lambda sheet: sheet.rows_with_digits)
    if len(with_rows) > 1:
        titles = ", ".join(repr(sheet.title) for sheet in with_rows[:TITLES_SHOWN])
        losses.append(
            f"Only the fullest of {len(with_rows)} sheets with rows was read: {fullest.title!r}, "
            f"among {titles}. For them all, pass the DataFrame "
            "pd.concat(pd.read_excel(path, sheet_name=None), names=['sheet', None]), with "
            "by='sheet' if each is a run. For one alone, pass the DataFrame of that one"
        )
    elif sum(bool(sheet.lines) for sheet in sheets) > 1:
        notes.append(f"Of several sheets, only {fullest.title!r} was read.")
    if hidden.get(fullest.title):
        losses.append(
            f"Rows that are hidden, as by a filter, and were read all the same: "
            f"{hidden[fullest.title]:,}. To keep only some rows, choose them in pandas, and pass "
            "the DataFrame"
        )
    return _without_rows_of_formulas(fullest.lines, notes, losses)


def _has_match(archive: zipfile.ZipFile, pattern: re.Pattern[bytes]) -> bool:
    return any(pattern.search(archive.read(name)) for name in archive.namelist())


def _without_rows_of_formulas(lines: list[str], notes: list[str], losses: list[str]) -> list[str]:
    """The lines, without those that hold only formulas with no result, if any other has a digit.

    A template has such rows ready for events to come. Their formulas have "" in them, which
    `_line_with_tabs` has turned into a space between two commas or before a bracket.
    """
    formulas = {
        line
        for line in lines
        if "=" in line and all(cell.startswith("=") for cell in line.split("\t") if cell)
    }
    others = [line for line in lines if line not in formulas]
    if not formulas or not any(re.search(r"\d", line) for line in others):
        return lines
    what = f"Rows of formulas with no result, which were skipped: {len(lines) - len(others):,}"
    if all(re.search(r", [,)]", line) for line in formulas):
        notes.append(f"{what}.")
    else:
        losses.append(f"{what}. To store their results, save the file from a spreadsheet program")
    return others


def _sheets(content: bytes, has_formulas: bool) -> list[_Sheet]:
    """The sheets of a workbook. A formula with no stored result stands as its own text."""
    results = _worksheets(content, as_results=True)
    formulas = _worksheets(content, as_results=False) if has_formulas else []
    sheets = []
    for sheet, with_formulas in zip_longest(results, formulas):
        rows = (row for row in sheet.values if row)
        formula_rows = (row for row in with_formulas.values if row) if with_formulas else ()
        pairs = zip_longest(rows, formula_rows, fillvalue=())
        lines = (_line_with_tabs(row, its_formulas) for row, its_formulas in pairs)
        is_visible = sheet.sheet_state == "visible"
        sheets.append(_Sheet(sheet.title, is_visible, [line for line in lines if line.strip()]))
    return sheets


def _worksheets(content: bytes, as_results: bool) -> list[Any]:
    """A workbook's sheets. A formula is its stored result if `as_results`, and else its text."""
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(content), read_only=True, data_only=as_results)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # which some programs record wrongly
    return book.worksheets


def _hidden_rows(content: bytes) -> dict[str, int]:
    """The number of hidden rows on each sheet, by its title. This loads the whole workbook."""
    from openpyxl import load_workbook

    hidden = {}
    for sheet in load_workbook(io.BytesIO(content)).worksheets:
        rows = sheet.row_dimensions.items()
        hidden[sheet.title] = sum(row.hidden for number, row in rows if number <= sheet.max_row)
    return hidden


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
