"""Lines that patrols do not cross, such as a river or a railway."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import shapely

from geodata.errors import InputError
from geodata.importing.boundaries import has_shape, located_shapes
from geodata.importing.notes import ImportNotes
from geodata.reading.dataset import Source
from geodata.reading.files import read_dataset
from geodata.shapes import LON_LAT, Mask, centroids, geometries
from geodata.territory import Territory


def read_barriers(path: str | Path) -> tuple[str, ...]:
    """The lines of a layer, as WKT in longitude and latitude. A polygon gives its outline."""
    dataset = read_dataset(Source(Path(path)), wants_shapes=True)
    located = located_shapes(dataset, None, None, ImportNotes("Barriers"))
    if not has_shape(geometries(located)).all():
        raise InputError(f"{dataset.name} has an empty or damaged shape. Mend or remove it.")
    parts = shapely.get_parts(shapely.force_2d(geometries(located.to_crs(LON_LAT))))
    lines = np.where(shapely.get_dimensions(parts) == 2, shapely.boundary(parts), parts)
    lines = lines[has_shape(lines) & (shapely.get_dimensions(lines) == 1)]
    if not len(lines):
        raise InputError(f"{dataset.name} holds no lines. A barrier is a line, such as a river.")
    return tuple(shapely.to_wkt(lines, rounding_precision=7).tolist())


def crossed_edges(territory: Territory, barriers: Sequence[str]) -> Mask:
    """For each row of `territory.edges`, whether a barrier meets the line between the centres."""
    crossed = np.zeros(len(territory.edges), dtype=bool)
    lines = shapely.from_wkt(np.array(barriers, dtype=object), on_invalid="ignore")
    if shapely.is_missing(lines).any():
        raise InputError("A barrier is not a line in WKT. Load the barrier layer again.")
    if len(lines) and len(crossed):
        ends = centroids(territory.shapes)[territory.edges[["a", "b"]].to_numpy()]
        links = np.asarray(shapely.linestrings(ends))
        crossed[shapely.STRtree(links).query(lines, predicate="intersects")[1]] = True
    return crossed
