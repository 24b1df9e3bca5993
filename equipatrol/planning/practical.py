"""The parts of the practical model that are settled before the search: islands, demand, speed."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd

from districting.forecast import forecast
from districting.graph import Graph
from equipatrol.model.settings import Settings
from equipatrol.model.travel import BY_CAR, ON_FOOT
from geodata import SectorMap, Territory
from geodata.build import with_edits
from geodata.islands import empty_islands
from geodata.shapes import in_metres

# Patrols walk where the least travel on foot is at most this part of their time.
MOST_WALKING = 0.25


def patrolled(territory: Territory, settings: Settings) -> Territory:
    """The territory less any islands that the settings leave out."""
    return _without_empty_islands(territory) if settings.leave_out_empty_islands else territory


def left_out(territory: Territory, settings: Settings) -> list[str]:
    return list(territory.shapes.index.difference(patrolled(territory, settings).shapes.index))


def patrolled_sectors(territory: Territory, settings: Settings, sectors: SectorMap) -> SectorMap:
    """Given sectors, less the islands left out and any sector that held nothing else."""
    if not (gone := set(left_out(territory, settings))):
        return sectors
    kept = {name: tuple(a for a in areas if a not in gone) for name, areas in sectors.items()}
    return {name: areas for name, areas in kept.items() if areas or not sectors[name]}


def looks_like_counts(risk: pd.Series) -> bool:
    return bool(np.allclose(risk, risk.round(), rtol=0, atol=1e-6))


@lru_cache(maxsize=16)
def forecast_of(territory: Territory, shift: str) -> "pd.Series[float]":
    """By area id. Risk that is not a count is left as it is."""
    risk = territory.risk[shift]
    if not looks_like_counts(risk):
        return risk
    neighbours = territory.edges[territory.edges["kind"] != "island"]
    expected = forecast(
        risk.to_numpy(float),
        neighbours["a"].to_numpy(np.int64),
        neighbours["b"].to_numpy(np.int64),
        territory.population.sum(axis=1).to_numpy(float),
        np.asarray(in_metres(territory.shapes).area, np.float64),
    )
    return pd.Series(expected, index=risk.index, name=shift)


def graph_of(territory: Territory, edges: pd.DataFrame, speed: float) -> Graph:
    return Graph(
        size=len(territory.shapes),
        a=edges["a"].to_numpy(np.int64),
        b=edges["b"].to_numpy(np.int64),
        minutes=edges["metres"].to_numpy(float) / speed,
        border=edges["border_metres"].to_numpy(float),
    )


def speed_of(territory: Territory, settings: Settings) -> float:
    """The settings' own, or else on foot where sectors of this size can be walked."""
    if settings.speed is not None:
        return settings.speed
    territory = patrolled(territory, settings)
    shift = settings.shift_minutes or territory.shift_minutes.get(settings.shift, 0.0)
    walked = graph_of(territory, territory.edges, ON_FOOT)
    if walked.least_travel(settings.sectors) > MOST_WALKING * settings.sectors * shift:
        return BY_CAR
    today = territory.current.get(settings.current or "", {})
    sectors = today.values() if len(today) == settings.sectors else ()
    members = (territory.shapes.index.get_indexer(pd.Index(areas)).tolist() for areas in sectors)
    return BY_CAR if any(walked.tree(areas).travel > shift for areas in members) else ON_FOOT


def with_speed(territory: Territory, settings: Settings) -> Settings:
    """Plans that are set side by side must travel alike, so the speed is settled first."""
    return replace(settings, speed=speed_of(territory, settings))


@lru_cache(maxsize=8)
def _without_empty_islands(territory: Territory) -> Territory:
    if not (islands := empty_islands(territory)):
        return territory
    edits = replace(territory.edits, left_out=(*territory.edits.left_out, *islands))
    smaller = with_edits(territory, edits)
    # Editing drops a shift with no risk and a group with no members, which a result must name.
    kept = smaller.shapes.index
    return replace(
        smaller,
        risk=territory.risk.loc[kept],
        population=territory.population.loc[kept],
        shift_minutes=territory.shift_minutes,
    )
