import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from geodata import InputError
from geodata.build import build_territory, with_edits
from geodata.generated import generated_territory
from geodata.territory import GraphEdits
from tests.geodata.samples import UTM, block, links, placed, said


def territory_of(*shapes, current=None, **edits):
    ids = pd.Index([chr(ord("a") + number) for number in range(len(shapes))])
    ones = pd.DataFrame({"all": 1.0}, index=ids)
    areas = gpd.GeoSeries(shapes, index=ids, crs=UTM)
    return build_territory("test", areas, ones, ones, current=current, edits=GraphEdits(**edits))


SQUARE = [block(x, y, x + 100, y + 100) for y in (0, 100) for x in (0, 100)]
SIDES = {("a", "b"), ("a", "c"), ("b", "d"), ("c", "d")}


def test_areas_that_share_a_side_are_linked_by_the_distance_between_their_centres():
    territory = territory_of(*SQUARE)
    assert links(territory) == SIDES
    assert list(territory.edges["metres"]) == pytest.approx([100] * 4, rel=0.005)
    assert list(territory.edges["border_metres"]) == pytest.approx([100] * 4, rel=0.001)


def test_corners_count_only_when_asked_for():
    assert links(territory_of(*SQUARE, corners=True), "corner") == {("a", "d"), ("b", "c")}


def test_a_t_junction_is_a_shared_side_of_its_true_length():
    bricks = territory_of(
        block(0, 0, 300, 100), block(40, 100, 160, 200), block(160, 100, 180, 200)
    )
    assert links(bricks, "side") == {("a", "b"), ("a", "c"), ("b", "c")}
    assert list(bricks.edges["border_metres"]) == pytest.approx([120, 20, 100], rel=0.001)


@pytest.mark.parametrize("grown", [-0.4, -0.01, 0.01, 0.3])
def test_hairline_gaps_and_overlaps_are_sides_but_do_not_turn_corners_into_sides(grown):
    blurred = [shape.buffer(grown, join_style="mitre") for shape in SQUARE]
    assert links(territory_of(*blurred), "side") == SIDES


def test_sharp_wedges_that_meet_at_a_point_are_not_neighbours():
    rays = [(500, 0), (500, 40), (500, 80), (500, 120)]
    wedges = [placed(shapely.Polygon([(0, 0), rays[i], rays[i + 1]])) for i in range(3)]
    apart = [wedge.buffer(-0.01, join_style="mitre", mitre_limit=99) for wedge in wedges]
    assert links(territory_of(*apart)) == {("a", "b"), ("b", "c")}


def test_an_area_drawn_on_top_of_another_is_its_neighbour_and_is_warned_of():
    territory = territory_of(block(0, 0, 100, 100), block(20, 20, 50, 50))
    assert links(territory, "side") == {("a", "b")}
    assert "overlap" in said(territory, "warning")


@pytest.mark.parametrize("seed", range(3))
def test_shaking_every_vertex_by_centimetres_keeps_the_graph(seed):
    city, rng = generated_territory(150, seed), np.random.default_rng(seed)
    rings = [np.array(shapely.get_parts(shape)[0].exterior.coords)[:-1] for shape in city.shapes]
    shaken = city.shapes.copy()
    shaken[:] = [shapely.Polygon(ring + rng.uniform(-4e-7, 4e-7, ring.shape)) for ring in rings]
    rebuilt = build_territory("shaken", shaken, city.population, city.risk)
    long_sides = city.edges[city.edges["border_metres"] > 3]
    assert {(city.ids[a], city.ids[b]) for a, b in long_sides[["a", "b"]].to_numpy()} <= links(
        rebuilt
    )
    assert links(rebuilt) <= links(city)


def test_islands_are_joined_by_their_shortest_links_and_named():
    territory = territory_of(*SQUARE, block(900, 0, 1000, 100), block(1100, 0, 1200, 100))
    assert links(territory, "island") == {("b", "e"), ("e", "f")}
    assert "3 pieces" in said(territory, "warning")
    assert "e – f (200 m)" in said(territory)


def test_many_islands_in_a_straight_line_are_chained():
    territory = territory_of(*(block(200 * n, 0, 200 * n + 100, 100) for n in range(60)))
    assert list(territory.edges["b"] - territory.edges["a"]) == [1] * 59


def test_a_bridge_replaces_the_link_to_an_island():
    territory = territory_of(*SQUARE, block(900, 0, 1000, 100), added_links=(("e", "d"),))
    assert links(territory, "added") == {("d", "e")}
    assert not links(territory, "island")


def test_a_removed_link_does_not_come_back_as_an_island_link():
    territory = territory_of(*SQUARE, removed_links=(("a", "b"), ("c", "a")))
    assert links(territory, "island") == {("a", "d")}


@pytest.mark.parametrize(
    ("edits", "fault"),
    [
        ({"added_links": (("a", "z"),)}, "a – z must join two different areas"),
        ({"added_links": (("a", "a"),)}, "two different areas"),
        ({"removed_links": (("a", "b"), ("a", "c"), ("a", "d"))}, "cuts off a"),
        ({"left_out": ("z",)}, "Cannot leave out z"),
        ({"left_out": tuple("abcd")}, "every area"),
    ],
)
def test_impossible_edits_are_refused(edits, fault):
    with pytest.raises(InputError, match=fault):
        territory_of(*SQUARE, **edits)


def test_leaving_an_area_out_takes_it_from_sectors_and_links_and_is_reported():
    whole = territory_of(*SQUARE, current={"now": {"1": ("a", "b", "c"), "2": ("d",)}})
    territory = with_edits(whole, GraphEdits(left_out=("d",), added_links=(("a", "d"),)))
    assert territory.current == {"now": {"1": ("a", "b", "c")}}
    assert links(territory) == {("a", "b"), ("a", "c")}
    assert "3 areas and 3 residents remain" in said(territory)


def test_a_current_sector_in_pieces_is_flagged():
    territory = territory_of(*SQUARE, current={"now": {"X": ("a", "d"), "Y": ("b",), "Z": ("c",)}})
    assert "1 sector of now (X)" in said(territory, "warning")


def test_a_generated_city_depends_only_on_its_seed():
    first, again, other = (generated_territory(40, seed) for seed in (1, 1, 2))
    assert len(first.ids) == 40
    assert first.edges.equals(again.edges)
    assert first.risk.equals(again.risk)
    assert not first.risk.equals(other.risk)
    assert first.simulated
