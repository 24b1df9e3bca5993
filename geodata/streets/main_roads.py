"""The streets by which a reader finds their way on a map, and lines joined up for drawing."""

import numpy as np
import pandas as pd
import shapely

from geodata.shapes import Geometries, Positions
from geodata.streets.network import DRIVE, MAIN, Streets, used_for


def main_roads(streets: Streets, among: Positions, metres: float) -> Positions:
    """About this length of these segments, the longest streets first.

    Those that the file calls main come first. Where it calls few so, long named ones are added.
    """
    table = pd.DataFrame(
        {
            "main": used_for(streets.uses[among], MAIN),
            "name": streets.name_of[among],
            "metres": streets.metres[among],
        },
        index=among,
    )[used_for(streets.uses[among], DRIVE)]
    table = table[table["main"] | (table["name"] > 0)]
    table = table.assign(whole=table.groupby(["main", "name"])["metres"].transform("sum"))
    table = table.sort_values(["main", "whole", "name"], ascending=False)
    # A main road counts for half, as it is often drawn once for each direction.
    counted = table["metres"] * np.where(table["main"], 0.5, 1)
    begun = (counted.cumsum() - counted).groupby([table["main"], table["name"]])
    return np.asarray(table.index[begun.transform("min") < metres], dtype=np.intp)


def strokes(lines: Geometries) -> Geometries:
    """Lines that follow on from each other as one, which is far less to draw."""
    if not len(lines):
        return lines
    points, line = shapely.get_coordinates(lines, return_index=True)
    first = np.diff(line, prepend=-1) != 0
    repeats = np.append(False, (points[1:] == points[:-1]).all(axis=1))
    return np.asarray(shapely.linestrings(points, indices=np.cumsum(first & ~repeats) - 1))
