"""A town of twelve square blocks, and plans for it that need no search."""

from dataclasses import replace

import geopandas as gpd
import pandas as pd
import shapely

from equipatrol.model.settings import Settings
from equipatrol.planning import scoring
from geodata.build import build_territory
from geodata.calls import Calls

IDS = [f"{number:03d}" for number in range(1, 13)]
AWKWARD = ["=1+1", "<img src=x onerror=alert(1)>", "{=A1}", "<r>&</r>", 'Peña, "alta"', "-12", "NA"]
DAY = [9, 3, 0, 4, 12, 30, 5, 2, 7, 6, 1, 21]
NIGHT = [2, 8, 5, 4, 3, 9, 25, 6, 1, 11, 7, 19]


def town(ids=IDS, *, names=("West", "East"), groups=("local", "abroad"), day=DAY, **others):
    """Three rows of four 200 m blocks. Today the first column is one sector, the rest another."""
    blocks = [
        shapely.box(440_000 + x, 4_474_000 + y, 440_200 + x, 4_474_200 + y)
        for y in range(0, 600, 200)
        for x in range(0, 800, 200)
    ]
    people = [(900 - 60 * block, 50 + 40 * (block % 4)) for block in range(12)]
    first_column = tuple(ids[::4])
    rest = tuple(area for area in ids if area not in first_column)
    return build_territory(
        others.pop("name", "Gridton"),
        gpd.GeoSeries(blocks, index=ids, crs="EPSG:25830"),
        pd.DataFrame(people, index=ids, columns=list(groups)),
        pd.DataFrame({"day": day, "night": NIGHT}, index=ids),
        shift_minutes={"day": 240, "night": 300},
        current={"today": dict(zip(names, (first_column, rest), strict=True))},
        **others,
    )


def awkward_town():
    """Every name that an analyst can choose looks like a formula or markup."""
    return town(
        [*AWKWARD, *IDS[len(AWKWARD) :]],
        names=("=SUM(A1)", "<b>Este</b> ñ"),
        groups=("@local", "<script>alert(2)</script>"),
        name="</title><script>alert(3)</script>",
    )


def town_file(folder, **others):
    """The town as a file for the command line, with the shifts `day` and `night`."""
    territory = town(**others)
    today = {area: name for name, areas in territory.current["today"].items() for area in areas}
    columns = territory.population.add_prefix("pop_").join(territory.risk)
    areas = gpd.GeoDataFrame(columns.assign(today=pd.Series(today)), geometry=territory.shapes)
    areas.reset_index().to_file(folder / "town.geojson")
    return folder / "town.geojson"


def halves(territory, **changes):
    """A scenario and its result: the west and east halves, which share the sixth block."""
    ids, (west, east) = territory.ids, territory.current["today"]
    sectors = {
        west: tuple(area for block, area in enumerate(ids) if block % 4 < 2),
        east: tuple(area for block, area in enumerate(ids) if block % 4 >= 2 or block == 5),
    }
    settings = Settings(
        **{"sectors": 2, "shift": "day", "current": "today", "lambda_": 1} | changes
    )
    scenario = scoring.evaluate(territory, settings, sectors)
    return scenario, scoring.result_at(territory, scenario)


def for_rounds(count):
    """Arguments that stop `solve` after so many rounds, on any machine alike."""
    heard = []
    return {"on_progress": heard.append, "should_stop": lambda: len(heard) >= count}


def row_town(risk, people, today=None, starts=None, minutes=None):
    """Square kilometres in a row along the equator, ten minutes' walk apart: a, b, c and so on.

    risk: counts by shift. people: residents by group. starts: each block's place, in kilometres.
    """
    size = len(next(iter(risk.values())))
    ids, degrees = list("abcdefghijklmnop"[:size]), 1000 / 111_195.08
    blocks = [
        shapely.box(x * degrees, -degrees / 2, (x + 1) * degrees, degrees / 2)
        for x in starts or range(size)
    ]
    return build_territory(
        "Rowton",
        gpd.GeoSeries(blocks, index=ids, crs=4326),
        pd.DataFrame(people, index=ids),
        pd.DataFrame(risk, index=ids),
        shift_minutes=minutes or dict.fromkeys(risk, 100),
        current={"today": {name: tuple(areas) for name, areas in today.items()}} if today else {},
    )


def with_calls(territory, count, minutes_each=20, **recorded):
    """count: calls an hour in each area, in every shift."""
    table = pd.DataFrame(dict.fromkeys(territory.risk, count), territory.risk.index, dtype=float)
    return replace(territory, calls=Calls(table, table * minutes_each, recorded))


def busy_row(count=(0.5, 0.25, 0.25, 0.5), **recorded):
    """Four blocks and a two-hour shift. By default calls take 20, 10, 10 and 20 of its minutes."""
    people = {"outer": [100, 0, 0, 100], "inner": [0, 100, 100, 0]}
    today = {"West": "a", "East": "bcd"}
    row = row_town({"day": [1] * 4}, people, today, minutes={"day": 120})
    return with_calls(row, list(count), **recorded)
