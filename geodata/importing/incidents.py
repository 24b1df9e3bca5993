"""An incident export to counts by area and shift, each incident counted once."""

from collections.abc import Callable
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
from pyproj import CRS

from geodata.choices import Choice, Hint
from geodata.errors import InputError
from geodata.halves import split_period
from geodata.importing.filters import rows_passing, rows_with
from geodata.importing.guesses import incident_id_columns
from geodata.importing.notes import ImportNotes, Tally
from geodata.importing.placing import Places, place_incidents
from geodata.importing.recipe import Incidents
from geodata.importing.timing import iso_day, keep_dates, read_days, read_times, rows_by_shift
from geodata.reading.cells import as_text, is_blank, read_figures
from geodata.reading.dataset import Dataset
from geodata.reading.times import Moments
from geodata.shapes import Floats, Mask
from geodata.territory import Halves
from geodata.text import counted, figure, listed

_OUTSIZE_SHARE = 0.05
_FEWEST_AT_AN_ADDRESS = 10
_SUSPECT_SHARE_UNPLACED = 0.1


@dataclass(frozen=True, eq=False)
class Risk:
    """counts: a row an area and a column a shift."""

    counts: pd.DataFrame
    halves: Halves | None = None


def count_incidents(
    shapes: gpd.GeoSeries,
    areas_crs: CRS,
    dataset: Dataset,
    choices: Incidents,
    summary: ImportNotes,
) -> Risk:
    """The one column is `risk` where there are no shifts."""
    summary.adopt(dataset.notes)
    tally = Tally(dataset)
    tally.set_aside(~rows_passing(dataset, choices.where), "filtered out")
    moments = read_times(dataset, choices.timing, summary)
    keep_dates(moments, choices.timing, tally)
    places = place_incidents(shapes, areas_crs, dataset, choices, summary)
    weights = _weights(dataset, choices, shapes.index, places, summary)
    if choices.id:
        repeats = _repeats(dataset, choices.id, tally.kept, places, moments, weights, summary)
        tally.set_aside(repeats, f"duplicated in {dataset.column(choices.id)}", always=True)
    else:
        _warn_of_repeats(dataset, tally.kept, summary)
    _set_aside_unplaced(places, tally, summary)
    inside = int(tally.kept.sum())
    shifts = rows_by_shift(moments, choices.timing, tally, summary)
    if not tally.kept.any():
        warnings = " ".join(note.text for note in summary.notes if note.level == "warning")
        raise InputError(
            f"No incident is left to count, so there is no risk at all. {tally} {warnings} "
            "Check the filters, dates and shifts."
        )

    def counts_of(chosen: Mask) -> pd.DataFrame:
        columns = {
            name: np.bincount(places.area[rows & chosen], weights[rows & chosen], len(shapes))
            for name, rows in shifts.items()
        }
        return pd.DataFrame(columns, index=shapes.index, dtype=float)

    risk = counts_of(tally.kept)
    summary.say(f"{tally} {counted(inside, 'incident')} inside the territory.")
    if choices.timing.shifts:
        counts = (
            f"{shifts[s.name].sum():,} in {s.name} ({s.window})" for s in choices.timing.shifts
        )
        summary.say(f"By shift: {', '.join(counts)}.")
    if choices.weights or choices.count:
        totals = (f"{figure(total)} in {name}" for name, total in risk.sum().items())
        summary.say(f"With their weights they come to {', '.join(totals)}.")
    _warn_of_one_address(places, tally.kept, shapes.index, summary)
    days = read_days(dataset, choices.timing, moments, summary)
    return Risk(risk, _halves(days, tally.kept, counts_of, summary))


def _halves(
    days: Floats | None, used: Mask, counts_of: Callable[[Mask], pd.DataFrame], summary: ImportNotes
) -> Halves | None:
    period = None if days is None else split_period(days[used])
    if days is None or period is None:
        return None
    first, middle, last = period
    earlier, later = (days >= first) & (days < middle), (days >= middle) & (days <= last)
    neither = np.count_nonzero(used & ~earlier & ~later)
    summary.say(
        f"The period is {iso_day(first)} to {iso_day(last)}: {np.sum(used & earlier):,} in its "
        f"earlier half, and {np.sum(used & later):,} from {iso_day(middle)} on."
        + (f" In neither, with no date or one far outside it: {neither:,}." if neither else "")
    )
    return Halves(counts_of(earlier), counts_of(later), *map(iso_day, period))


def _set_aside_unplaced(places: Places, tally: Tally, summary: ImportNotes) -> None:
    incidents = tally.kept.sum()
    lack = "without an area id" if places.points is None else "without coordinates"
    unplaced = tally.set_aside(~places.known, lack, always=True)
    tally.set_aside(places.area < 0, "outside", always=True)
    if unplaced > _SUSPECT_SHARE_UNPLACED * incidents:
        summary.warn(
            f"{unplaced / incidents:.0%} of the incidents are {lack}. If those are of certain "
            "places or kinds, the risk map is skewed."
        )


def _weights(
    dataset: Dataset, choices: Incidents, ids: pd.Index, places: Places, summary: ImportNotes
) -> Floats:
    weights = np.ones(len(dataset.rows))
    if choices.weights:
        if choices.category is None:
            raise InputError(
                "Say which column holds the categories that are weighted.", Choice.CATEGORY
            )
        categories = as_text(dataset.rows[dataset.column(choices.category)])
        for value, weight in choices.weights.items():
            if not 0 <= weight < np.inf:
                raise InputError(f"The weight of “{value}” must be a number, 0 or more.")
            weights[rows_with(categories, value, dataset)] = weight
        given = listed(f"{value} × {weight:g}" for value, weight in choices.weights.items())
        summary.say(f"Weighted by {categories.name}: {given}; any other category × 1.")
    if choices.count:
        column, inside = dataset.column(choices.count), places.area >= 0
        rows = dataset.rows.loc[inside, [column]].set_axis(ids[places.area[inside]])
        counts = read_figures(rows, [column], dataset)[column]
        if counts.isna().any():
            summary.warn(
                f"{column} is blank or suppressed in {counted(counts.isna().sum(), 'row')}, which "
                f"add nothing, in {listed(counts.index[counts.isna()].unique())}."
            )
        weights[inside] *= counts.fillna(0).to_numpy()
    return weights


def _id_codes(cells: pd.Series) -> np.ndarray:
    """A number for each id. Rows with no id each get one of their own."""
    texts = as_text(cells).str.lower()
    return np.where(is_blank(texts), -1 - np.arange(len(texts)), texts.factorize()[0])


def _repeats(
    dataset: Dataset,
    column: str,
    kept: Mask,
    places: Places,
    moments: Moments | None,
    weights: Floats,
    summary: ImportNotes,
) -> Mask:
    """All but one row of each incident: the gravest of those with a place and a time."""
    cells = dataset.rows[dataset.column(column)]
    codes = _id_codes(cells)
    timeless = np.isnan(moments.minute) if moments else ~kept
    order = np.lexsort((-weights, timeless, ~places.known, codes))
    order = order[kept[order]]
    is_repeat = np.append(False, codes[order][1:] == codes[order][:-1])[: len(order)]
    repeats = np.zeros(len(codes), dtype=bool)
    repeats[order[is_repeat]] = True

    later, earlier = order[is_repeat], order[np.flatnonzero(is_repeat) - 1]
    differ = places.known[later] & (places.area[later] != places.area[earlier])
    if moments:
        differ |= np.abs(moments.day[later] - moments.day[earlier]) > 1
    if differ.any():
        doubtful = as_text(cells.iloc[later[differ]]).unique()
        summary.warn(
            f"Rows of one {cells.name} differ in area or date for {counted(len(doubtful), 'id')} "
            f"({listed(doubtful, 4)}). Each counts once; if ids are reused, that is too few."
        )
    return repeats


def _warn_of_repeats(dataset: Dataset, kept: Mask, summary: ImportNotes) -> None:
    for column in incident_id_columns(dataset):
        if repeats := int(pd.Series(_id_codes(dataset.rows[column])[kept]).duplicated().sum()):
            summary.warn(
                f"Every row counts, though {column} is repeated in {counted(repeats, 'row')}. If "
                f"the file has a row a person, count each once.",
                Hint(Choice.INCIDENT_ID, column),
            )
            return


def _warn_of_one_address(places: Places, used: Mask, ids: pd.Index, summary: ImportNotes) -> None:
    if places.points is None:
        return
    spots = pd.Series(places.points[used] @ [1, 1j]).value_counts()
    spot, count = complex(spots.index[0]), int(spots.iloc[0])
    if count >= max(_FEWEST_AT_AN_ADDRESS, _OUTSIZE_SHARE * used.sum(), 3 * spots[1:].mean()):
        there = used & (places.points == [spot.real, spot.imag]).all(axis=1)
        summary.warn(
            f"One address holds {count:,} incidents, {count / used.sum():.0%} of all: latitude "
            f"{spot.imag:.5f}, longitude {spot.real:.5f}, in area {ids[places.area[there][0]]}. "
            "Reports with no known place are often put at a police station or a city's centre."
        )
