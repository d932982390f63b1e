"""Tables whose rows are periods, each with a count of events."""

from typing import Any

import numpy as np

from pplab.model.arguments import Floats
from pplab_reader.columns import WHOLE
from pplab_reader.numbers import read_numbers
from pplab_reader.tables import Column, Table, labels

MOST_EVENTS = 10**7
THOUSANDS = r"\d{1,3}([,.'’ \xa0\u202f]\d{3})+"


def read_counts(texts: list[str], column: Column, decimal: str | None) -> Floats:
    """NaN where a row has no count."""
    grouped_by_dots = column.share(r"\d{1,3}(\.\d{3})*") == 1 and column.share(WHOLE) < 1
    counts = read_numbers(texts, decimal or ("," if grouped_by_dots else "."), "")
    known = ~np.isnan(counts)
    bad = known & ((counts < 0) | (counts != counts.round()))
    if bad.any() or known.mean() < 0.5:
        raise ValueError(
            f"counts = {column.label} holds {texts[np.argmax(bad | ~known)][:40]!r}, which is not "
            "a count: pass a column of whole numbers, 0 or more."
        )
    if (total := counts[known].sum()) > MOST_EVENTS:
        raise ValueError(
            f"counts = {column.label} adds up to {total:,.0f} events, past the limit of "
            f"{MOST_EVENTS:,}: keep fewer rows, or work with the counts themselves."
        )
    return counts


def keep_rising(times: Any, counts: Floats) -> bool:
    """Whether the periods' totals nearly always grow, as running totals do."""
    _, period = np.unique(times, return_inverse=True)
    changes = np.diff(np.bincount(period, np.nan_to_num(counts)))
    rises, falls = int(np.sum(changes > 0)), int(np.sum(changes < 0))
    return rises >= max(7, 8 * falls)


def ask_if_counted(
    table: Table, used: list[Column], times: Any, rows: Any, step: float, coarse: bool
) -> None:
    """Refuse a table that may hold counts. `coarse` is whether a step could be a period."""
    whole = [column for column in table.columns if column not in used and _could_count(column)]
    if not whole:
        return
    times = times[rows]
    distinct, repeats = np.unique(np.sort(times)[:50_000].astype(float), return_counts=True)
    periodic = _are_periods(distinct, repeats, step)
    varied = [column for column in whole if len(set(column.values)) > repeats.max()]  # no code
    named = [column for column in whole if column.means("count") and (coarse or periodic)]
    if not (candidates := named or ((varied or whole) if periodic else [])):
        if coarse and varied and repeats.max() == 1:
            table.notes.append(
                f"Each row was taken for one event. If column {varied[0].label} counts events, "
                f"pass counts={varied[0].label}."
            )
        return
    advice = f"pass it, as in counts={candidates[0].label}."
    if keep_rising(times, read_numbers(table.texts(candidates[0]), ".", "")[rows]):
        advice = (
            f"pass it as `counts`. But {candidates[0].label} keeps rising: if it is a running "
            "total, save its differences first."
        )
    seen = "a row for each period" if periodic else "times that may be periods"
    raise ValueError(
        f"the table may hold counts: it has {seen}, and whole numbers beside them. If column "
        f"{labels(candidates, ' or ')} says how many events a row stands for, {advice} If each row "
        "is one event, pass counts=False."
    )


def _could_count(column: Column) -> bool:
    serial = column.counts_up and column.values == sorted(column.values, key=lambda v: (len(v), v))
    identifies = serial or column.means("row number") or column.part
    if identifies and not column.means("count"):
        return False
    return column.share(f"{WHOLE}|{THOUSANDS}") >= 0.8 and column.share("1") < 1


def _are_periods(distinct: Floats, rows: Any, step: float) -> bool:
    """Whether times are evenly spaced, or have their `rows` more evenly than chance gives."""
    if len(distinct) < 3:
        return False
    gaps = np.diff(distinct)
    usual = np.median(gaps)
    # Months differ by up to 11%. A few gaps could be as near as that by chance.
    leeway = 0.11 * (usual if len(gaps) >= 5 else step)
    even = np.mean(abs(gaps - usual) <= leeway) >= 0.9
    alike = np.mean(rows == np.median(rows)) >= 0.9
    # Events at random would share a step in about this many pairs.
    pairs = float(rows.sum()) ** 2 / 2 * step / (distinct[-1] - distinct[0] + step)
    if rows.max() == 1:
        return bool(even or pairs > 5)
    return bool(alike and (even or np.median(rows) > 1))
