"""Maps of the estimated response in each area, under its sectors' outlines."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from equipatrol.display.maps.drawing import drawing_of
from equipatrol.display.maps.layers import INK, Key, Map, area_layer, line_layer
from equipatrol.display.palette import NO_VALUE, RISK_RAMP
from equipatrol.model.result import Scorecard
from geodata import Territory


def response_maps(territory: Territory, cards: Sequence[Scorecard]) -> list[Map]:
    """One for each plan, all in the same classes."""
    limits = _class_limits(pd.concat([card.by_area["response_minutes"] for card in cards]))
    spans = [f"{low:g} to {high:g}" for low, high in pairwise(limits)]
    labels = [f"Under {limits[0]:g} minutes", *spans, f"{limits[-1]:g} or more"]
    drawing, maps = drawing_of(territory), []
    for card in cards:
        table = card.by_area.reindex(drawing.ids)
        minutes = table["response_minutes"].to_numpy(float)
        shades = np.array(RISK_RAMP)[np.searchsorted(limits, minutes, side="right")]
        tips = [
            f"Area {area}"
            + ("" if np.isnan(x) else f"\nSector: {names[0]}\nResponse {x:.1f} minutes")
            for area, names, x in zip(drawing.ids, table["sectors"], minutes, strict=True)
        ]
        outlines = [path for areas in card.sectors.values() for path in drawing.outline(areas)]
        layers = [
            area_layer(drawing, np.where(np.isnan(minutes), NO_VALUE, shades).tolist(), tips),
            line_layer("outlines", outlines, INK, 1.5),
        ]
        maps.append(Map(layers, drawing.bounds, [*map(Key, labels, RISK_RAMP)]))
    return maps


def _class_limits(minutes: pd.Series) -> list[float]:
    """Equal, round steps over the middle nine tenths."""
    low, high = minutes.quantile([0.05, 0.95]).tolist()
    step = float(f"{max((high - low) / len(RISK_RAMP), 0.1):.1g}")
    first = round(low / step) + 1
    return [round((first + at) * step, 6) for at in range(len(RISK_RAMP) - 1)]
