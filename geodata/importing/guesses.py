"""First guesses at which column is which, from names and from values.

The page fills its choices with them. The command falls back on them only for choices that the
data can confirm, and says which columns it took.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from geodata.errors import InputError
from geodata.importing.ids import match_rows
from geodata.reading.cells import as_text, is_blank, is_withheld, looks_numeric, read_numbers
from geodata.reading.dataset import Dataset
from geodata.reading.times import read_moments
from geodata.text import folded

_SAMPLE_ROWS = 2000
_AREA_IDS = (
    r"^id$",
    r"geo ?id|cusec|gisjoin|fips|(lsoa|msoa|oa) ?\d* ?cd|code iris|cvegeo",
    r"boroct|tract|block|secc|\bcod|\bkey\b",
    r"\bid\b",
    r"name|nombre",
    r"object ?id|\bfid\b",
)
_NOT_COUNTS = r"margin|\bmoe\b|^ap\b|\bd$|\bpct|percent|\brate\b|dens|shape|object ?id|\d\dp$"
_RISKS = r"crime|incident|offen[cs]e|theft|burglar|assault|robber|homicid|delito|hurto|robo|calls"
_SECTORS = (r"^current|^sector", r"precinct|\bbeat|\bpsa\b|barrio|\bside\b|distri|^dist num|zone")
_INCIDENT_IDS = (
    r"^id$|^(num )?expediente|^ccn$|^dr no$|^cmplnt num$|"
    r"^(incident|case|crime|report|event|offen[cs]e|accident|call) ?(id|key|no|num|number|nbr)$"
)
_X = (r"\b(lon|long|lng|longitude?)\b", r"\bx\b|xcoord|coordx|easting|utmx")
_Y = (r"\b(lat|latitude?)\b", r"\by\b|ycoord|coordy|northing|utmy")


def words(name: str) -> str:
    """A column's name as lower-case words: “X_COORD_CD” and “xCoordCd” are “x coord cd”."""
    return " ".join(re.findall(r"[a-z0-9]+", folded(re.sub(r"([a-z])([A-Z])", r"\1 \2", name))))


def _named(dataset: Dataset, *patterns: str) -> list[str]:
    """The columns whose name or label fits a pattern, those of the first pattern first."""
    found = (
        column
        for pattern in patterns
        for column in dataset.columns
        if any(re.search(pattern, words(text)) for text in (column, dataset.labels.get(column, "")))
    )
    return list(dict.fromkeys(found))


def sample_of(dataset: Dataset, rows: int = _SAMPLE_ROWS) -> pd.DataFrame:
    return dataset.rows.iloc[:: max(1, len(dataset.rows) // rows)]


def numeric_columns(dataset: Dataset) -> list[str]:
    """Those in which most filled cells are numbers."""
    found = []
    for column, cells in sample_of(dataset).head(300).items():
        texts = as_text(cells)
        if looks_numeric(texts[~is_withheld(texts)]).mean() > 0.5:
            found.append(str(column))
    return found


def id_column(dataset: Dataset) -> str | None:
    """A column that is filled, and different for every row if any is."""
    candidates: list[str] = [*_named(dataset, *_AREA_IDS), *dataset.columns]
    if plain := dataset.find("id"):
        return plain
    for column in candidates:
        texts = as_text(dataset.rows[column])
        if (
            texts.is_unique
            and not is_blank(texts).any()
            and not texts.str.contains(r"^\d+\.\d").any()
        ):
            return column
    return candidates[0] if candidates else None


def risk_columns(dataset: Dataset) -> list[str]:
    """Those named risk, or else counts of offences. Figures with decimals are rates."""
    sample = sample_of(dataset)
    return _named(dataset, r"^risk\b") or [
        column
        for column in count_columns(dataset, _RISKS)
        if not as_text(sample[column]).str.contains(r"[.,](?:\d\d?|\d{4,})$").any()
    ]


def count_columns(dataset: Dataset, *patterns: str) -> list[str]:
    """The columns of numbers that fit a pattern, less those named as rates, margins or keys."""
    others = set(_named(dataset, _NOT_COUNTS))
    named = [column for column in _named(dataset, *patterns) if column not in others]
    return numeric_columns(replace(dataset, rows=sample_of(dataset)[named]))


def sector_name_columns(dataset: Dataset) -> list[str]:
    """For a file of sectors only, where a plain name or id will do. The finest come first."""
    named = _named(dataset, r"^sector$", r"^(nombre|name)$", *_SECTORS, r"\bid\b")
    if dataset.shapes is None or "sector" in named:
        return named
    distinct = {column: as_text(dataset.rows[column]).nunique() for column in named}
    return sorted(named, key=distinct.__getitem__, reverse=True)


def sector_columns(dataset: Dataset) -> list[str]:
    """Columns of a boundary file that put its areas into sectors."""
    if "equipatrol" in dataset.members:
        return [c for c in dataset.columns if not re.match("id$|pop_|risk|simulated$", c)]
    texts = {column: as_text(dataset.rows[column]) for column in _named(dataset, *_SECTORS)}
    return [column for column in texts if 1 < texts[column].nunique() <= len(dataset.rows) / 2]


def incident_id_columns(dataset: Dataset) -> list[str]:
    return _named(dataset, _INCIDENT_IDS)


def category_column(dataset: Dataset) -> str | None:
    return next(
        iter(_named(dataset, r"offen[cs]e$|primary type|categor|crime type", "^tipo|type")), None
    )


def coordinate_columns(dataset: Dataset) -> tuple[str | None, str | None]:
    """x and y, in degrees if there is a choice; or one column that holds both, and None."""
    sample = sample_of(dataset)
    for x_pattern, y_pattern in zip(_X, _Y, strict=True):
        xs, ys = _named(dataset, x_pattern), _named(dataset, y_pattern)
        for x, y in zip(
            [x for x in xs if x not in ys], [y for y in ys if y not in xs], strict=False
        ):
            if read_numbers(sample[[x, y]], dataset, fractional=True).values.notna().any(axis=None):
                return x, y
    for column, cells in sample.items():
        if as_text(cells).str.contains(r"-?\d+\.\d{3,}[,; ] *-?\d+\.\d{3,}\s*\)?$").mean() > 0.3:
            return str(column), None
    return None, None


def time_columns(dataset: Dataset) -> tuple[str, ...]:
    """A column with date and time, or a column for each."""
    sample, dates, clocks = sample_of(dataset).head(300), [], []
    later = set(_named(dataset, r"update|modif|\bend\b|\bto\b|edit|clos"))
    for column in _named(dataset, "date|fecha|time|hora|hour|when|datum|heure|zeit|occur|^data"):
        moments = read_moments(sample[[column]], dataset.name, None, needs_days=False)
        if column not in later:
            has_clock = np.mean(moments.minute > 0) > 0.3
            if np.mean(moments.day > 0) > 0.2:
                dates.append((column, has_clock))
            elif has_clock:
                clocks.append(column)
    if dates and dates[0][1]:
        return (dates[0][0],)
    return (*(column for column, _ in dates[:1]), *clocks[:1])


def matching_columns(ids: pd.Index, dataset: Dataset, besides: str = "") -> tuple[str, ...]:
    """The column, or run of leading columns, whose values match most of the areas' ids."""
    best: tuple[str, ...] = ()
    most = 0
    distinct = replace(dataset, rows=dataset.rows.head(300_000))
    for columns in _key_candidates(dataset, besides):
        try:
            match = match_rows(ids, distinct, columns)
        except InputError:
            continue
        if (reach := len(set(match.area.tolist()) - {-1})) > most:
            best, most = columns, reach
        if most >= 0.9 * len(ids):
            break
    return best


def _key_candidates(dataset: Dataset, besides: str) -> Iterator[tuple[str, ...]]:
    likely = [*_named(dataset, r"^area$", *_AREA_IDS), *dataset.columns[:3]]
    yield from ((column,) for column in dict.fromkeys(likely) if column != besides)
    for ends in (dataset.columns[:6], dataset.columns[-4:]):
        codes = [
            c
            for c in ends
            if as_text(dataset.rows[c].head(50)).str.fullmatch(r"\d{1,6}(\.0)?").all()
        ]
        for length in range(min(4, len(codes)), 1, -1):
            for start in range(len(codes) - length + 1):
                yield tuple(codes[start : start + length])
