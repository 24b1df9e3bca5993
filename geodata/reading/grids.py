"""Finding the table in a sheet: its header, beneath any titles, and its rows."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from geodata.errors import InputError
from geodata.reading.cells import as_text, decimal_evidence, is_withheld, looks_numeric
from geodata.reading.dataset import Dataset, DecimalMark
from geodata.territory import Note
from geodata.text import counted

TOP_ROWS = 200
"""How far down the header is looked for."""


def header_position(top: Sequence[Sequence[str]], name: str) -> int:
    """The first row that is about as full as the fullest, unless it is a wide title."""
    filled = [_filled(row) for row in top]
    if not any(filled):
        raise InputError(f"{name} is empty.")
    position = next(i for i, count in enumerate(filled) if count >= 0.75 * max(filled))
    for later in range(position + 1, len(top)):
        if looks_numeric(pd.Series(top[later], dtype="str").str.strip()).any():
            return later - 1 if filled[later - 1] > filled[position] else position
    return position


def _filled(row: Sequence[str]) -> int:
    count = sum(bool(cell.strip()) for cell in row)
    lacks_only_a_corner = count > 1 and not row[0].strip()
    return count + lacks_only_a_corner


def column_names(header: Iterable[object]) -> list[str]:
    """Trimmed and distinct names."""
    names: dict[str, None] = {}
    for number, cell in enumerate(header, start=1):
        name = " ".join(str(cell).replace("\ufeff", "").split()) or f"column {number}"
        names[f"{name} ({number})" if name in names else name] = None
    return list(names)


def table_dataset(
    name: str,
    header: Sequence[str],
    body: pd.DataFrame,
    *,
    titles: int,
    usual_decimal: DecimalMark | None = None,
    notes: Iterable[Note] = (),
) -> Dataset:
    """The rows beneath a header, less empty rows, repeats of the header and a row of labels."""
    rows = body.set_axis(column_names(header), axis=1)
    empty, repeat = _rows_equal_to(rows, [""] * len(header)), _rows_equal_to(rows, header)
    if (empty | repeat).any():
        rows = rows[~(empty | repeat)]
    labels = _labels(rows.head(TOP_ROWS))
    rows = rows.iloc[1 if labels else 0 :].reset_index(drop=True)
    if rows.empty:
        raise InputError(f"{name} has a header but no rows.")
    skipped = [
        *([f"{counted(titles, 'title line')} above the header"] if titles else []),
        *(["a second header row of labels"] if labels else []),
        *([f"{counted(repeat.sum(), 'repeat')} of the header"] if repeat.any() else []),
    ]
    if skipped:
        notes = [*notes, Note(name, f"Not counted as rows: {', '.join(skipped)}.")]
    decimal = _table_decimal(rows.head(TOP_ROWS)) or usual_decimal
    return Dataset(name, rows, labels=labels, decimal=decimal, notes=tuple(notes))


def _rows_equal_to(rows: pd.DataFrame, cells: Sequence[str]) -> np.ndarray:
    same = np.ones(len(rows), dtype=bool)
    for column, cell in zip(rows.columns, cells, strict=True):
        if same.any():
            same[same] = as_text(rows[column][same]) == cell.strip()
    return same


def _labels(top: pd.DataFrame) -> dict[str, str]:
    """The first row, if it has only words where the rows beneath have numbers."""
    if len(top) < 2:
        return {}
    first = as_text(top.iloc[0])
    beneath = looks_numeric(as_text(pd.Series(top.iloc[1:].to_numpy().ravel())))
    numeric = beneath.to_numpy().reshape(len(top) - 1, -1).mean(axis=0) > 0.5
    words = first[numeric]
    wordy = words.str.contains("[A-Za-z]") & ~is_withheld(words)
    if len(words) < 2 or looks_numeric(first).any() or not wordy.all() or not words.is_unique:
        return {}
    return {str(column): label for column, label in first.items()}


def _table_decimal(top: pd.DataFrame) -> DecimalMark | None:
    """The decimal mark, where every column of numbers written as text agrees on one."""
    marks = set()
    for _, cells in top.items():
        texts = pd.Series([c.strip() for c in cells.tolist() if isinstance(c, str)], dtype="str")
        if texts.str.contains("[.,]").any() and (looks_numeric(texts) | is_withheld(texts)).all():
            marks.add(decimal_evidence(texts))
    marks.discard(None)
    return marks.pop() if len(marks) == 1 else None
