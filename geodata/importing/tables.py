"""A census table joined to the areas."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from geodata.choices import Choice, Hint
from geodata.errors import InputError
from geodata.importing.filters import rows_passing
from geodata.importing.guesses import matching_columns
from geodata.importing.ids import Match, bare_id, match_rows
from geodata.importing.notes import ImportNotes, Tally
from geodata.importing.recipe import Population
from geodata.reading.cells import as_text, read_figures
from geodata.reading.dataset import Dataset
from geodata.shapes import Mask
from geodata.text import counted, listed


@dataclass(frozen=True, eq=False)
class JoinedTable:
    """rows: those that belong to an area, indexed by its id; several each in a finer table."""

    rows: pd.DataFrame
    dataset: Dataset

    def figures(self, columns: Sequence[str], *, whole: bool = False) -> pd.DataFrame:
        return read_figures(self.rows, columns, self.dataset, whole=whole)


def join_table(
    ids: pd.Index, dataset: Dataset, choices: Population, summary: ImportNotes
) -> JoinedTable:
    summary.adopt(dataset.notes)
    columns = choices.table_id or matching_columns(ids, dataset)
    if not columns:
        raise InputError(f"Say which column of {dataset.name} holds the area id.", Choice.TABLE_ID)
    tally = Tally(dataset)
    tally.set_aside(~rows_passing(dataset, choices.where), "filtered out")
    match = match_rows(ids, dataset, columns)
    strangers = match.keys[tally.kept & (match.area < 0)]
    tally.set_aside(match.area < 0, "matching no area", always=True)
    _require_single_rows(dataset, match, tally.kept, columns)
    rows = dataset.rows[tally.kept].set_axis(ids[match.area[tally.kept]])

    lacking = ids[~ids.isin(rows.index)]
    if len(lacking) > len(ids) / 2:
        raise InputError(
            f"{dataset.name} has no row for {len(lacking):,} of the {len(ids):,} areas "
            f"({listed(lacking, 4)}). Check the id columns and that both files are of the same "
            "year, or cut the boundaries down to the table's region.",
            Choice.WHERE,
        )
    summed = " The table is finer than the areas, so its rows are summed." if match.finer else ""
    summary.say(
        f"{tally} Ids in {'+'.join(columns)} were matched {match.how or 'exactly'}.{summed} "
        f"{counted(len(lacking), 'area')} with no row."
        + (f" Ids with no area: {listed(strangers, 4)}." if len(strangers) else "")
    )
    if len(lacking):
        summary.warn(
            f"No row of {dataset.name} matches {listed(lacking)}. Who lives there is unknown, so "
            "patrol time there counts for no group."
        )
    return JoinedTable(rows, dataset)


def _require_single_rows(dataset: Dataset, match: Match, kept: Mask, key: Sequence[str]) -> None:
    """A row a year, or a row a sex, must never be added up in silence."""
    units = pd.Series(match.area[kept])
    if match.finer:
        parts = [as_text(dataset.rows[column][kept]).map(bare_id) for column in dataset.parts(key)]
        units = pd.Series(list(zip(*parts, strict=True)))
    repeated = units.duplicated(keep=False).to_numpy()
    if not repeated.any():
        return
    rows = dataset.rows[kept][repeated]
    spread = {column: as_text(cells) for column, cells in rows.items()}
    telling = [
        texts
        for texts in spread.values()
        if (texts.groupby(units[repeated].to_numpy()).nunique() > 1).mean() > 0.5
    ]
    remedy, hints = "The rows look alike: remove the repeats.", []
    if telling:
        texts = min(telling, key=lambda texts: texts.nunique())
        values = np.sort(texts.unique())
        remedy = f"They differ in {texts.name} ({listed(values, 6)}). Keep the rows with one value."
        hints = [Hint(Choice.TABLE_WHERE, f"{texts.name}={values[-1]}")]
    raise InputError(
        f"{dataset.name} has repeated ids: more than one row for "
        f"{listed(match.keys[kept][repeated].unique(), 4)}. {remedy}",
        *hints,
    )
