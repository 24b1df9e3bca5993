"""Islands where there is nobody and nothing to patrol."""

import shapely

from geodata.graph import pieces_of
from geodata.shapes import geometries
from geodata.territory import Territory


def empty_islands(territory: Territory) -> list[str]:
    """The areas of every separate piece of land with no residents and no risk in any shift.

    An island that the analyst has linked by hand is wanted, and stays.
    """
    used = (territory.population.sum(axis=1) + territory.risk.sum(axis=1)).to_numpy() > 0
    if used.all():
        return []
    polygons, links = geometries(territory.shapes), territory.edges
    touching = shapely.STRtree(polygons).query(polygons, predicate="intersects").T.tolist()
    linked = links.loc[links["kind"] != "island", ["a", "b"]].to_numpy().tolist()
    piece = pieces_of(len(polygons), [*touching, *linked])
    peopled = set(piece[used].tolist())
    return [area for area, at in zip(territory.ids, piece, strict=True) if at not in peopled]
