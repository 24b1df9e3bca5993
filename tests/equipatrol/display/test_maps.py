import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely

from equipatrol.display.maps import labels
from equipatrol.display.maps.drawing import drawing_of
from equipatrol.display.maps.layers import deck
from equipatrol.display.maps.sectors import SectorsMap
from equipatrol.display.maps.territory import graph_map, group_map, risk_map
from equipatrol.display.palette import NO_VALUE, RISK_RAMP, rgba, sector_colours
from geodata.generated import generated_territory
from tests.equipatrol.towns import row_town

TOWN = generated_territory(40, seed=2)


def sent(drawn, basemap=True):
    return json.loads(deck(drawn, basemap=basemap, width=600, height=400).to_json())


def rows(drawn, layer):
    return next(found["data"] for found in sent(drawn)["layers"] if found["id"] == layer)


def lines(drawn, layer):
    return rows(drawn, layer)[0]["geometry"]["coordinates"]


def sectors_map(sectors):
    return SectorsMap(TOWN, sectors, sector_colours(TOWN, sectors)).finish()


def with_risk(values):
    return replace(TOWN, risk=pd.DataFrame({"risk": values}, index=TOWN.shapes.index, dtype=float))


def test_more_risk_is_never_paler_and_no_risk_is_grey():
    drawn = risk_map(with_risk(range(40)), "risk")
    order = [rgba(colour)[:3] for colour in (NO_VALUE, *RISK_RAMP)]
    shades = [order.index(row["fill"][:3]) for row in rows(drawn, "areas")]
    assert shades == sorted(shades)
    assert [key.label for key in drawn.legend][::5] == ["1 to 8", "No risk"]


@pytest.mark.parametrize(("value", "legend"), [(3, ["3"]), (0, ["No risk"])])
def test_even_risk_has_one_class(value, legend):
    assert [key.label for key in risk_map(with_risk([value] * 40), "risk").legend] == legend


def test_an_area_with_no_residents_has_no_share():
    population = TOWN.population.copy()
    population.iloc[0] = 0
    drawn = group_map(replace(TOWN, population=population), "a")
    assert rows(drawn, "areas")[0]["fill"][:3] == rgba(NO_VALUE)[:3]


def test_the_graph_draws_each_link_once():
    assert len(lines(graph_map(TOWN), "side")) == len(TOWN.edges)


def test_with_the_basemap_off_no_provider_is_named():
    assert "carto" in json.dumps(sent(graph_map(TOWN)))
    assert "carto" not in json.dumps(sent(graph_map(TOWN), basemap=False))


def test_a_sector_has_one_outline_with_its_label_inside():
    drawn = sectors_map({"all": tuple(TOWN.ids)})
    ((outline,), (label,)) = lines(drawn, "outlines"), rows(drawn, "labels")
    assert shapely.Polygon(outline).contains(shapely.Point(label["point"]))


def test_stripes_cover_a_shared_area_and_the_legend_counts_it():
    drawn = sectors_map({"1": tuple(TOWN.ids), "2": (TOWN.ids[0],)})
    covered = sum(shapely.Polygon(row["rings"][0]).area for row in rows(drawn, "shared"))
    assert covered == pytest.approx(drawing_of(TOWN).shapes[0].area, rel=0.05)
    assert drawn.legend[-1].label == "Shared by several sectors (1)"


def test_a_name_is_never_sent_as_an_expression():
    (label,) = rows(sectors_map({"@@=1+1": tuple(TOWN.ids)}), "labels")
    assert label["text"] == " @@=1+1"


@pytest.mark.parametrize("seed", range(3))
def test_no_label_covers_another(seed):
    random = np.random.default_rng(seed)
    points, texts = random.normal(0, 100, (80, 2)), ["8" * n for n in random.integers(1, 9, 80)]
    heights = labels.clear_heights(texts, points, 30)
    halves = np.c_[[0.6 * len(text) for text in texts], np.ones(80)] * heights[:, None] / 2
    boxes = shapely.box(*(points - halves).T, *(points + halves).T)
    assert shapely.union_all(boxes).area == pytest.approx(shapely.area(boxes).sum())
    assert np.median(heights) > 4


def test_sectors_on_one_spot_share_a_label():
    drawn = sectors_map({"1": tuple(TOWN.ids), "2": (TOWN.ids[0],), "3": (TOWN.ids[0],)})
    assert [label["text"] for label in rows(drawn, "labels")] == ["1", "2, 3"]


@pytest.mark.parametrize(("residents", "in_view"), [(0, False), (1, False), (300, True)])
def test_the_view_leaves_out_only_what_is_all_but_empty(residents, in_view):
    coast = row_town({"day": [5, 5, 0]}, {"all": [900, 900, residents]}, starts=[0, 1, 40])
    assert (drawing_of(coast).bounds[2] > 0.3) == in_view
