"""How compact sectors are: the Polsby-Popper score, 4π × surface / perimeter²."""

from functools import lru_cache

import numpy as np
import shapely
from scipy.sparse import csr_array

from districting.plan import Plan
from geodata import Territory
from geodata.shapes import Floats, geometries, in_metres


def roundness(territory: Territory, plan: Plan) -> float:
    """The mean over sectors. Sums of lengths, since dissolving a city takes a second."""
    surface, perimeter, borders = _measurements(territory)
    holds = csr_array((np.ones(len(plan.area)), (plan.sector, plan.area)))
    inner = (holds @ borders).multiply(holds) @ np.ones(len(surface))
    scores = 4 * np.pi * (holds @ surface) / (holds @ perimeter - 2 * inner) ** 2
    return float(np.minimum(scores, 1.0).mean())


@lru_cache(maxsize=8)
def _measurements(territory: Territory) -> tuple[Floats, Floats, "csr_array[np.float64]"]:
    shapes, edges = geometries(in_metres(territory.shapes)), territory.edges
    a, b, metres = (edges[column].tolist() for column in ("a", "b", "border_metres"))
    # A link that the analyst removed is still a shared side.
    position = {area: at for at, area in enumerate(territory.ids)}
    for one, other in territory.edits.removed_links:
        if one in position and other in position:
            a.append(position[one])
            b.append(position[other])
            metres.append(shapes[a[-1]].boundary.intersection(shapes[b[-1]].boundary).length)
    borders = csr_array((np.array(metres, float), (a, b)), shape=(len(shapes), len(shapes)))
    return shapely.area(shapes), shapely.length(shapes), borders
