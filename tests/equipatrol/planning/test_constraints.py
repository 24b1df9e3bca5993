"""Each control is checked on the result itself, with none of the solver's own checks."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
import shapely

from equipatrol import Settings, evaluate, result_at, solve
from geodata import InputError
from geodata.generated import generated_territory
from tests.equipatrol.towns import IDS, for_rounds, town

pytestmark = pytest.mark.usefixtures("few_rounds")

TOWN = Settings(sectors=2, shift="day", current="today", lambda_=1)


def river(territory, reach):
    """A line from the west edge across `reach` of the width, a third of the way up."""
    west, south, east, north = territory.shapes.total_bounds
    level = south + (north - south) / 3
    return shapely.LineString([(west - 1, level), (west + (east - west) * reach, level)]).wkt


def random_controls(territory, random):
    current = territory.current["current"]
    first, second = (list(current)[at] for at in random.permutation(len(current))[:2])
    pins = tuple((str(area), first) for area in random.choice(current[first], 2))
    whole = tuple((area, second) for area in current[second])
    options = [
        {"sharing": False},
        {"compactness": random.uniform(0.1, 1)},
        {"max_moves": int(random.integers(8, 20))},
        {"max_contact": random.uniform(1.0, 1.2)},
        {"share_hot_spots_only": True, "area_cap": 2, "forecast": True},
        {"barriers": (river(territory, 0.5),)},
        {"locks": pins + whole, "closed_sectors": (second,)}
        if random.random() < 0.5
        else {"locks": pins},
    ]
    return {key: value for at in random.permutation(7)[:3] for key, value in options[at].items()}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
def test_results_honour_any_mix_of_controls(seed):
    random, territory = np.random.default_rng(seed), generated_territory(80, seed)
    current = territory.current["current"]
    settings = Settings(
        sectors=len(current),
        shift="risk",
        current="current",
        lambda_=float(random.choice([0, 0.5, 1])),
        **random_controls(territory, random),
    )
    result = result_at(territory, solve(territory, settings, **for_rounds(2)))
    sectors, held = result.plan.sectors, result.plan.by_area["sectors"]
    links = nx.from_pandas_edgelist(result.graph, "a", "b")
    links.add_nodes_from(territory.ids)

    assert len(sectors) == len(current)
    assert all(nx.is_connected(links.subgraph(areas)) for areas in sectors.values())
    assert held.map(len).min() == 1
    assert settings.sharing or held.map(len).max() == 1
    assert not (settings.share_hot_spots_only and result.plan.shared_areas)
    assert all(held[area] == (name,) for area, name in settings.locks)
    assert all(set(sectors[name]) == set(current[name]) for name in settings.closed_sectors)
    moved = sum(held[area] != (name,) for name, areas in current.items() for area in areas)
    assert moved <= (settings.max_moves or moved)
    assert max(result.plan.contact.values()) <= (settings.max_contact or np.inf) + 1e-6
    assert (len(result.graph) < len(territory.edges)) == bool(settings.barriers)


def test_pins_far_apart_end_up_in_one_connected_sector_under_their_name():
    territory = town()
    settings = replace(TOWN, sectors=3, sharing=False, locks=(("001", "Ring"), ("012", "Ring")))
    card = result_at(territory, solve(territory, settings)).plan
    assert {"001", "012"} <= set(card.sectors["Ring"])
    assert card.by_sector["pieces"].tolist() == [1, 1, 1]


def test_an_area_locked_to_two_sectors_is_shared():
    territory = town()
    scenario = solve(territory, replace(TOWN, locks=(("001", "a"), ("001", "b"))))
    assert result_at(territory, scenario).plan.by_area.loc["001", "sectors"] == ("a", "b")


def test_no_sector_crosses_a_river_that_cuts_the_town_in_two():
    territory = town()
    settings = replace(TOWN, barriers=(river(territory, 2),))
    result = result_at(territory, solve(territory, settings))
    assert sorted(result.plan.sectors.values()) == [tuple(IDS[:4]), tuple(IDS[4:])]
    with pytest.raises(InputError, match=r"barriers .* 2 pieces \(the smallest is 001, 002"):
        solve(territory, replace(settings, sectors=1))


def test_a_barrier_that_crosses_nothing_says_so():
    territory = town()
    scenario = solve(territory, replace(TOWN, barriers=("LINESTRING (0 0, 1 1)",)))
    assert "cross no link" in result_at(territory, scenario).notices[0]


def test_no_moves_is_todays_plan():
    territory = town()
    result = result_at(territory, solve(territory, replace(TOWN, max_moves=0)))
    assert result.plan.sectors == territory.current["today"]


def test_compactness_shortens_the_borders():
    territory = generated_territory(120, 2)
    settings = Settings(sectors=5, shift="risk", lambda_=1)
    loose, compact = (
        result_at(
            territory, solve(territory, replace(settings, compactness=level), **for_rounds(3))
        ).plan
        for level in (0, 0.7)
    )
    assert compact.border_metres < 0.85 * loose.border_metres


@pytest.mark.slow
def test_one_map_for_all_shifts_has_the_best_worst_shift():
    territory = town(day=[40, 30, 1, 1, 20, 5, 1, 1, 1, 1, 1, 1])

    def worst_shift(scenario):
        sectors = result_at(territory, scenario).plan.sectors
        each = [
            evaluate(territory, replace(TOWN, shift=shift), sectors) for shift in territory.risk
        ]
        return max(result_at(territory, fixed).plan.gap for fixed in each)

    singles = [solve(territory, replace(TOWN, shift=shift)) for shift in territory.risk]
    both = solve(territory, replace(TOWN, all_shifts=True))
    assert worst_shift(both) < min(map(worst_shift, singles))


CROSSED = (("001", "a"), ("012", "a"), ("004", "b"), ("009", "b"))
WALL = tuple((area, "wall") for area in IDS[1::4])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"locks": (("999", "a"),)}, "locks name areas that are not in the territory: 999"),
        ({"locks": (("001", "a"), ("002", "b"), ("003", "c"))}, r"3 sectors \(a, b, c\)"),
        ({"locks": (("001", "a"), ("001", "b")), "sharing": False}, "001 in more than one sector"),
        ({"locks": CROSSED, "sharing": False}, "locks cannot be met.* sector [ab]"),
        ({"locks": CROSSED[:2], "closed_sectors": ("a",)}, "locks cannot be met.* sector a"),
        ({"locks": WALL, "closed_sectors": ("wall",)}, "the locks: .* can reach 001, 005, 009"),
        ({"locks": tuple((area, "a") for area in IDS)}, "too few free areas"),
        (
            {"max_moves": 1, "locks": (("004", "West"), ("001", "West"))},
            "limit on moves .* 3 areas",
        ),
        ({"max_moves": 1, "current": None}, "counts from the sectors in use"),
        ({"max_moves": 1, "sectors": 3}, "keeps today's 2 sectors"),
        ({"max_contact": 0.5}, r"ceiling on contact \(0.5\) cannot be met.* at least 0.\d"),
    ],
)
def test_controls_that_cannot_be_met_are_named(changes, message):
    with pytest.raises(InputError, match=message):
        solve(town(), replace(TOWN, **changes))
