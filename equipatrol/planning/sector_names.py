"""Sector names, and how one plan differs from another."""

import itertools
from collections import Counter
from collections.abc import Collection

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

from geodata import SectorMap, Territory
from geodata.text import natural_order


def sectors_by_area(sectors: SectorMap) -> dict[str, tuple[str, ...]]:
    found: dict[str, tuple[str, ...]] = {}
    for name in sorted(sectors, key=natural_order):
        for area in dict.fromkeys(sectors[name]):
            found[area] = (*found.get(area, ()), name)
    return found


def renamed_to_match(
    sectors: SectorMap, reference: SectorMap, *, keep: Collection[str] = ()
) -> SectorMap:
    """Names each sector after the reference's that it overlaps most; the rest take free numbers."""
    ours = [name for name in sectors if name not in keep]
    theirs = [name for name in reference if name not in keep]
    holders = sectors_by_area(reference)
    overlap = np.zeros((len(ours), len(theirs)))
    for row, name in enumerate(ours):
        shared = Counter(other for area in sectors[name] for other in holders.get(area, ()))
        overlap[row] = [shared[other] for other in theirs]
    rows, columns = linear_sum_assignment(overlap, maximize=True)
    new = {name: name for name in sectors if name in keep}
    new |= {ours[row]: theirs[column] for row, column in zip(rows, columns, strict=True)}
    taken = set(new.values())
    numbers = (number for number in map(str, itertools.count(1)) if number not in taken)
    new |= {name: next(numbers) for name in ours if name not in new}
    return {new[name]: sectors[name] for name in sorted(new, key=lambda n: natural_order(new[n]))}


def moved_areas(before: SectorMap, after: SectorMap) -> pd.DataFrame:
    """`area`, `before` and `after` (tuples of names) for each area whose sectors differ."""
    old, new = sectors_by_area(before), sectors_by_area(after)
    rows = [(area, old.get(area, ()), new.get(area, ())) for area in sorted({*old, *new})]
    changed = [row for row in rows if row[1] != row[2]]
    return pd.DataFrame(changed, columns=["area", "before", "after"])


def matching_current(territory: Territory, sectors: int) -> str | None:
    """The configuration in use with this many sectors, or else the nearest."""
    current = territory.current
    return min(current, key=lambda name: abs(len(current[name]) - sectors), default=None)
