"""CSV and its kin, in any encoding, separator and line end. Every cell is read as text."""

import csv
import re
import tempfile
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import TextIO

import pandas as pd
import pyarrow as pa
from pyarrow import csv as arrow_csv

from geodata import limits
from geodata.errors import InputError
from geodata.reading.dataset import Dataset
from geodata.reading.encodings import file_encoding
from geodata.reading.grids import TOP_ROWS, header_position, table_dataset
from geodata.text import listed

_SEPARATORS = ("\t", ";", "|", ",")
_ROWS_AT_ONCE = 50_000
_LONGEST_CELL = 1 << 26


def read_delimited(path: Path, name: str, encoding: str | None) -> Dataset:
    encoding, notes = file_encoding(path, name, encoding)
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))  # outlines as text are long
    with path.open(encoding=encoding, errors="replace") as file:
        lines = list(islice(file, TOP_ROWS))
        if any("\0" in line for line in lines):
            raise InputError(
                f"{name} is not in a format that can be read. Use CSV, Excel, a shapefile, "
                "GeoJSON, GeoPackage, KML or GeoParquet."
            )
        separator = _separator(lines)
        top = list(_rows(iter(lines), separator))
        position = header_position(top, name)
        file.seek(0)
        *_, header = islice(_rows(iter(file.readline, ""), separator), position + 1)
        body = _body(file, separator, len(header), name)
    _require_closed_quotes(body, separator, name)
    return table_dataset(
        name,
        header,
        body.apply(_without_excel_quoting),
        titles=sum(any(row) for row in top[:position]),
        usual_decimal="." if separator == "," else None,
        notes=notes,
    )


def _rows(lines: Iterator[str], separator: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _separator(lines: list[str]) -> str:
    """The one that splits most lines alike. Commas that may all be decimal marks count less."""
    otherwise_split = "".join(line for line in lines if re.search("[\t;|]", line))
    only_in_numbers = not re.search(r"\D,|,\D", otherwise_split)

    def regularity(separator: str) -> float:
        widths = Counter(len(row) for row in _rows(iter(lines), separator) if len(row) > 1)
        alike = max(widths.values(), default=0) + widths.total()
        if separator != ",":
            return alike
        return 0.6 * alike + 0.1 if only_in_numbers else alike - 0.1

    return max(_SEPARATORS, key=regularity)


def _body(file: TextIO, separator: str, width: int, name: str) -> pd.DataFrame:
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder) / "rows.csv"
        lines, padded = 0, False
        with plain.open("w", encoding="utf-8", newline="") as copy:
            while block := file.read(1 << 22):
                lines += block.count("\n")
                padded = padded or f'{separator} "' in block
                copy.write(block.removesuffix("\x1a"))
        limits.require_within(lines, limits.MAX_ROWS, "rows", name, "Export a shorter period.")
        regular = None if padded else _regular_rows(plain, separator, width)
        return _ragged_rows(plain, separator, width, name) if regular is None else regular


def _regular_rows(path: Path, separator: str, width: int) -> pd.DataFrame | None:
    """The quick way, for a file whose rows all have the header's width."""
    names = [str(number) for number in range(width)]
    try:
        with pa.OSFile(str(path)) as file:
            table = arrow_csv.read_csv(
                file,
                arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=1 << 23),
                arrow_csv.ParseOptions(delimiter=separator, newlines_in_values=True),
                arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
            )
    except pa.ArrowInvalid:
        return None
    return pd.DataFrame(table.to_pandas())


def _ragged_rows(path: Path, separator: str, width: int, name: str) -> pd.DataFrame:
    """Short rows are padded. A long one is refused, since its cells may have slid sideways."""

    def fitted(row: list[str]) -> list[str]:
        if len(row) > width and "".join(row[width:]).strip():
            raise InputError(
                f"{name}: the row that starts “{listed(row[:3])}” has {len(row)} cells under a "
                f"header of {width}. Put quotes around any cell that holds “{separator}”."
            )
        return row if len(row) == width else (row + [""] * width)[:width]

    blocks = [pd.DataFrame(columns=range(width), dtype="str")]
    with path.open(encoding="utf-8", newline="") as file:
        rows = map(fitted, _rows(file, separator))
        while block := list(islice(rows, _ROWS_AT_ONCE)):
            blocks.append(pd.DataFrame(block, dtype="str"))
    return pd.concat(blocks, ignore_index=True)


def _require_closed_quotes(body: pd.DataFrame, separator: str, name: str) -> None:
    """A stray quote swallows the rows after it into one cell."""
    for _, cells in body.items():
        for cell in cells[cells.str.contains("\n", regex=False)]:
            first, *others = cell.rstrip("\n").split("\n")
            as_wide_as_rows = [line.count(separator) == body.shape[1] - 1 for line in others]
            if sum(as_wide_as_rows) > len(others) / 2:
                raise InputError(
                    f"{name}: the quote before “{first[:40]}” is never closed, and hides the rows "
                    "after it. Remove or close that quote."
                )


def _without_excel_quoting(cells: "pd.Series[str]") -> "pd.Series[str]":
    """Some exports write ="007" to make Excel keep the zeros."""
    if not cells.str.startswith('="').any():
        return cells
    return cells.str.replace(r'^="([\w.\- ]*)"$', r"\1", regex=True)
