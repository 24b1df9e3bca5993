"""Sector names, and how one plan differs from another."""

import itertools
from collections import Counter
from collections.abc import Collection, Iterator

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
    """A sector takes the name of one in the reference that holds most of its areas.

    The rest get names that the reference does not use.
    """
    ours = [name for name in sectors if name not in keep]
    theirs = [name for name in reference if name not in keep]
    holders = sectors_by_area(reference)
    overlap = np.zeros((len(ours), len(theirs)))
    for row, name in enumerate(ours):
        shared = Counter(other for area in sectors[name] for other in holders.get(area, ()))
        overlap[row] = [shared[other] for other in theirs]
        overlap[row, overlap[row] <= len(sectors[name]) / 2] = 0
    pairs = zip(*linear_sum_assignment(overlap, maximize=True), strict=True)
    new = {name: name for name in sectors if name in keep}
    new |= {ours[row]: theirs[column] for row, column in pairs if overlap[row, column]}
    taken = {name.casefold() for name in (*reference, *keep)}
    unused = (name for name in _new_names(reference) if name.casefold() not in taken)
    new |= {name: next(unused) for name in ours if name not in new}
    return {new[name]: sectors[name] for name in sorted(new, key=lambda n: natural_order(new[n]))}


def _new_names(reference: SectorMap) -> Iterator[str]:
    """Letters beside numbered sectors, where one more number would pass for an old name."""
    if not any(name.isdigit() for name in reference):
        return map(str, itertools.count(1))
    # I and O look like digits.
    letters = "ABCDEFGHJKLMNPQRSTUVWXYZ"
    words = (itertools.product(letters, repeat=length) for length in itertools.count(1))
    return map("".join, itertools.chain.from_iterable(words))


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
