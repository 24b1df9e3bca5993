"""Another period's incidents, counted on the areas of a territory."""

import pandas as pd

from geodata.choices import Choice
from geodata.importing.incidents import count_incidents
from geodata.importing.notes import ImportNotes
from geodata.importing.recipe import Incidents
from geodata.reading.crs import parse_crs
from geodata.reading.files import Reader, read_dataset, read_for
from geodata.territory import Note, Territory


def count_period(
    territory: Territory, incidents: Incidents, read: Reader = read_dataset
) -> tuple[pd.DataFrame, tuple[Note, ...]]:
    """Counts by area, with a column a shift (`risk` if there are none), and their summary."""
    summary = ImportNotes("Other period")
    crs = parse_crs(territory.source_crs)
    risk = count_incidents(
        territory.shapes,
        crs,
        read_for(Choice.INCIDENTS_LAYER, read, incidents.source),
        incidents,
        summary,
    )
    return risk.counts, tuple(summary.notes)
