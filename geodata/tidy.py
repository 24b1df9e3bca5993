"""One tidy file to a territory."""

import fnmatch
from collections.abc import Sequence
from pathlib import Path

import geopandas as gpd

from geodata.build import build_territory, sector_map
from geodata.territory import GraphEdits, Territory


def read_territory(
    path: str | Path,
    *,
    id: str = "id",
    risk: Sequence[str] = ("risk",),
    groups: Sequence[str] = ("pop_*",),
    current: Sequence[str] = (),
    shift_minutes: float | None = None,
    corners: bool = False,
    crs: str | None = None,
    total: str | None = None,
) -> Territory:
    frame = gpd.read_file(path)
    frame = frame.set_index(frame[id].astype(str))
    shifts = [c for pattern in risk for c in fnmatch.filter(frame.columns, pattern)]
    people = frame[[c for pattern in groups for c in fnmatch.filter(frame.columns, pattern)]]
    return build_territory(
        Path(path).stem,
        frame.geometry,
        people.rename(columns=lambda name: name.removeprefix("pop_")),
        frame[shifts],
        shift_minutes=dict.fromkeys(shifts, shift_minutes or 480.0),
        current={c: sector_map(frame.index, frame[c].astype(str)) for c in current},
        edits=GraphEdits(corners=corners),
    )
