"""From a file's bytes to lines of text, whatever its encoding."""

import codecs
import re
from pathlib import Path

from pplab_reader.workbooks import fullest_sheet

# A file is held in memory several times over, so its size has a limit.
MOST_BYTES = 100 * 10**6

ZIP_START = b"PK\x03\x04"
FOREIGN_DIGIT = r"[^\D0-9]"  # a digit of another script, such as the Arabic ٣
FOREIGN_WORD = rb"[\x80-\xff]{4}"  # four bytes in a row that are not ASCII

# How many bytes at the start of a file show its encoding. More would be surer, and slower.
SEARCHED_FOR_ZEROS = 2000
SEARCHED_FOR_LETTERS = 100_000
# In UTF-16, half the bytes of Western text are zeros. Asking for less allows some other letters.
ZEROS_IN_UTF16 = 0.35
MOST_STRAY_ZEROS = 1  # in other text. A file with more is taken to be binary.


def read_lines(path: Path, notes: list[str], losses: list[str]) -> tuple[list[str], str]:
    """The file's lines, and their separator: a tab for a workbook, and otherwise "" for not known.

    Anything that the caller should be told is added to `notes`, or to `losses` for a warning.
    """
    size = path.stat().st_size
    if size > MOST_BYTES:
        raise ValueError(
            f"{path.name} has {size / 1e6:,.0f} MB, past the limit of "
            f"{MOST_BYTES // 10**6} MB: load it with pandas, and pass the DataFrame."
        )
    content = path.read_bytes()
    if content.startswith(ZIP_START):
        return fullest_sheet(path, content, notes, losses), "\t"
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
            f"{path.name} is neither text nor an xlsx file: unpack it, or load it with pandas "
            "and pass the DataFrame."
        )
    try:
        return content.decode("utf-8-sig").replace("\0", "")
    except UnicodeDecodeError:
        start = content[:SEARCHED_FOR_LETTERS]
        whole_lines = start[: start.rfind(b"\n") + 1]  # A cut inside a character spoils the guess.
        return content.decode(_guessed_encoding(whole_lines or start), "replace")


def _guessed_encoding(content: bytes) -> str:
    """The likely encoding of text that is not Unicode. If in doubt, it is Windows-1252."""
    from charset_normalizer import from_bytes

    # A few accented letters are most likely Western ones, and too few to tell anything else by.
    if not re.search(FOREIGN_WORD, content):
        return "cp1252"
    guess = from_bytes(content).best()
    return guess.encoding if guess else "cp1252"
