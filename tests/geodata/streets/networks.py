"""Streets drawn in metres over a town of square blocks."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from geodata.build import build_territory, with_streets
from geodata.shapes import geometries, in_metres, local_crs
from geodata.streets.laying import lay_streets
from geodata.streets.lines import StreetLines
from geodata.streets.network import DRIVE, ORDINARY, WALK

FLAT = local_crs(10.0, 45.0)
STREET = WALK | DRIVE | ORDINARY


def blocks(*corners, size=1000):
    """A square area, named a, b, c and so on, at each column and row."""
    ids = pd.Index([chr(ord("a") + at) for at in range(len(corners))])
    boxes = [shapely.box(x * size, y * size, (x + 1) * size, (y + 1) * size) for x, y in corners]
    ones = pd.DataFrame({"risk": 1.0}, index=ids)
    return build_territory("Town", gpd.GeoSeries(boxes, index=ids, crs=FLAT), ones, ones)


def lines_over(territory, paths, uses=STREET, speed=0.0, name=""):
    drawn = gpd.GeoSeries([shapely.LineString(path) for path in paths], crs=FLAT)
    facts = pd.DataFrame({"uses": uses, "speed": speed, "name": name}, index=drawn.index)
    flat = geometries(drawn.to_crs(in_metres(territory.shapes).crs))
    return StreetLines.of(flat, facts.astype({"uses": np.uint8}))


def laid(territory, lines):
    streets, _ = lay_streets(lines, territory.shapes, territory.edges)
    return with_streets(territory, streets) if streets else territory


def with_paths(territory, paths, **facts):
    return laid(territory, lines_over(territory, paths, **facts))
