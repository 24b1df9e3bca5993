"""Maps of what is known before any sector is drawn: the paper's Figs 2, 3 and 5."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from equipatrol.display.maps.drawing import MANY_AREAS, drawing_of
from equipatrol.display.maps.layers import (
    INK,
    Key,
    Map,
    area_layer,
    cased_lines,
    dot_layer,
    line_layer,
)
from equipatrol.display.palette import NO_VALUE, PEOPLE_RAMP, RISK_RAMP
from geodata import Territory
from geodata.text import figure

_GROUND = "#DCE6EE"
_LINKS = {
    "side": Key("Shared boundary", INK, "line"),
    "corner": Key("Shared corner", "#0072B2", "line"),
    "island": Key("Link to an island", "#D55E00", "line"),
    "added": Key("Link you added", "#009E73", "line"),
}


def risk_map(territory: Territory, shift: str) -> Map:
    risk = territory.risk[shift]
    total = risk.sum() or 1
    tips = [f"Area {area}\nRisk {figure(x)} ({x / total:.1%} of all)" for area, x in risk.items()]
    return _shaded(territory, risk.where(risk > 0), tips, RISK_RAMP, figure, "No risk")


def group_map(territory: Territory, group: str) -> Map:
    members, residents = territory.population[group], territory.population.sum(axis=1)
    tips = [
        f"Area {area}\n{group}: {figure(count)} of {figure(everyone)} residents"
        for area, count, everyone in zip(territory.ids, members, residents, strict=True)
    ]
    shares = members / residents.where(residents > 0)
    return _shaded(territory, shares, tips, PEOPLE_RAMP, "{:.1%}".format, "No residents")


def graph_map(territory: Territory) -> Map:
    drawing, edges = drawing_of(territory), territory.edges
    count = len(drawing.ids)
    links = np.bincount(edges[["a", "b"]].to_numpy(dtype=int).ravel(), minlength=count)
    tips = [f"Area {area}\nLinks: {n}" for area, n in zip(drawing.ids, links, strict=True)]
    drawn = Map([area_layer(drawing, [_GROUND] * count, tips)], drawing.bounds)
    scale = 1 if count < MANY_AREAS else 0.5
    for kind, key in _LINKS.items():
        ends = edges.loc[edges["kind"] == kind, ["a", "b"]].to_numpy().tolist()
        if not (paths := [[drawing.centres[a], drawing.centres[b]] for a, b in ends]):
            continue
        if kind in ("side", "corner"):
            drawn.layers.append(line_layer(kind, paths, key.colour, scale))
        else:
            drawn.layers += cased_lines(kind, paths, key.colour, 3)
        drawn.legend.append(key._replace(label=f"{key.label} ({len(paths):,})"))
    drawn.layers.append(dot_layer("centres", drawing.centres, INK, 3 * scale**2 + 0.5))
    return drawn


def _shaded(
    territory: Territory,
    values: pd.Series,
    tips: Sequence[str],
    ramp: Sequence[str],
    spell: Callable[[float], str],
    missing: str,
) -> Map:
    """Classes with about as many areas each, labelled by the values that they really hold."""
    drawing = drawing_of(territory)
    colours = pd.Series(NO_VALUE, index=values.index)
    legend = []
    tops = np.unique(values.quantile(np.linspace(0, 1, len(ramp) + 1)[1:], "lower").dropna())
    shades = np.linspace(len(ramp) - 1, 0, len(tops)).round().astype(int)[::-1]
    for (low, high), shade in zip(pairwise([-np.inf, *tops]), shades, strict=True):
        held = values[(values > low) & (values <= high)]
        colours[held.index] = ramp[shade]
        span = dict.fromkeys([spell(held.min()), spell(held.max())])
        legend.append(Key(" to ".join(span), ramp[shade]))
    if values.isna().any():
        legend.append(Key(missing, NO_VALUE))
    return Map([area_layer(drawing, colours.tolist(), tips)], drawing.bounds, legend)
