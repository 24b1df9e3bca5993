from dataclasses import astuple, replace

import pandas as pd
import pytest
import shapely

from districting.bound import free_allocation
from districting.compromise import GROUP, TERRITORIAL
from equipatrol import Settings, evaluate, frontier, result_at
from equipatrol.planning.problem import problem_of
from equipatrol.planning.scoring import scores_under, sector_pieces
from equipatrol.planning.sector_names import matching_current, moved_areas, renamed_to_match
from geodata import InputError, read_territory
from tests.equipatrol.towns import IDS, town

DAY = Settings(sectors=2, shift="day", current="today")
KNOWN = [
    ("night", 600, "side", 0.48529, 0.38537, 0.70160, 0.57651, 0.70682),
    ("night", 600, "barrio", 0.67736, 0.37616, 0.90216, 0.77511, 0.90851),
    ("morning", 420, "side", 0.35754, 0.28292, 0.57371, 0.47830, 0.58118),
    ("morning", 420, "barrio", 0.59102, 0.32063, 0.86023, 0.71574, 0.86930),
    ("afternoon", 420, "side", 0.35318, 0.27973, 0.57371, 0.48818, 0.58118),
    ("afternoon", 420, "barrio", 0.61879, 0.32266, 0.86023, 0.71243, 0.86930),
    ("hotspot", 600, "barrio", 0.35372, 0.35372, 0.90216, 0.90216, 0.90851),
]


@pytest.fixture(scope="module")
def madrid(shared):
    path = shared / "data/madrid/areas.geojson"
    return read_territory(path, risk=["risk_*"], current=["side", "barrio"])


def today(territory, settings=DAY):
    return evaluate(territory, settings, territory.current["today"])


def test_madrids_graph_is_the_known_one(madrid):
    graph = problem_of(madrid, Settings(sectors=6, shift="risk_night")).evaluator.graph
    assert (graph.size, len(graph.a)) == (111, 286)
    assert graph.spanning_forest.minutes.sum() == pytest.approx(181.3, abs=0.05)


@pytest.mark.parametrize("row", KNOWN, ids=lambda row: f"{row[0]}-{row[2]}")
def test_madrids_sectors_have_their_known_payoff_matrix_and_bound(madrid, row):
    shift, minutes, plan, *payoff, bound = row
    sectors = madrid.current[plan]
    settings = Settings(sectors=len(sectors), shift=f"risk_{shift}", shift_minutes=minutes)
    assert astuple(evaluate(madrid, settings, sectors).payoff) == pytest.approx(payoff, abs=1e-5)
    free = free_allocation(problem_of(madrid, settings).evaluator.shifts[0])
    assert [free.value(TERRITORIAL), free.value(GROUP)] == pytest.approx([bound] * 2, abs=1e-5)


def test_with_no_trade_off_every_lambda_gives_the_same_minutes(madrid):
    settings = Settings(sectors=6, shift="risk_hotspot", shift_minutes=600)
    points = frontier(madrid, evaluate(madrid, settings, madrid.current["barrio"]))
    assert points["w_s"].tolist() == pytest.approx([0.35372] * 5, abs=1e-5)
    assert points["w_c"].tolist() == pytest.approx([0.90216] * 5, abs=1e-5)


def test_one_group_has_no_trade_off_and_an_empty_group_is_dropped_aloud():
    territory = town()
    territory = replace(territory, population=territory.population.assign(abroad=0))
    scenario = today(territory)
    assert frontier(territory, scenario)[["w_s", "w_c"]].nunique().tolist() == [1, 1]
    result = result_at(territory, scenario)
    assert list(result.plan.contact) == ["local"]
    assert "no members are left out of W_c: abroad" in result.notices[0]
    assert "no trade-off" in result.notices[1]


def test_the_tables_add_up():
    territory = town()
    sectors = {"a": tuple(IDS[:7]), "b": (IDS[5], *IDS[7:])}
    card = result_at(territory, evaluate(territory, DAY, sectors)).plan
    by_sector = card.by_sector
    assert (by_sector["travel_minutes"] + by_sector["patrol_minutes"]).tolist() == pytest.approx(
        [240] * 2
    )
    assert by_sector["risk"].sum() == pytest.approx(100)
    assert by_sector["residents"].sum() == pytest.approx(territory.population.to_numpy().sum())
    assert card.trees["minutes"].sum() * 2 == pytest.approx(by_sector["travel_minutes"].sum())
    assert card.by_area.loc[card.least_served_area, "service"] == pytest.approx(card.w_s)
    assert card.shared_areas == ["006"]


def test_the_current_plan_is_scored_with_the_scenarios_weights():
    territory = town()
    halves = {"n": tuple(IDS[:4]), "s": tuple(IDS[4:])}
    for lambda_ in (0.2, 0.5, 0.8):
        scenario = evaluate(territory, replace(DAY, lambda_=lambda_), halves)
        beside = result_at(territory, scenario).current
        alone = evaluate(territory, scenario.settings, beside.sectors, payoff=scenario.payoff)
        alone = result_at(territory, alone).plan
        assert (beside.w_s, beside.w_c) == (alone.w_s, alone.w_c)


def test_a_sector_in_pieces_is_scored_by_shortest_paths_and_flagged():
    territory = town()
    sectors = {"ends": (IDS[0], IDS[3]), "rest": (IDS[1], IDS[2], *IDS[4:])}
    result = result_at(territory, evaluate(territory, DAY, sectors))
    assert result.plan.by_sector.loc[
        "ends", ["pieces", "travel_minutes"]
    ].tolist() == pytest.approx([2, 12], rel=0.01)
    assert any("in pieces: ends" in notice for notice in result.notices)
    assert sector_pieces(territory, DAY, sectors)["ends"] == [("001",), ("004",)]


def test_a_sector_that_cannot_be_travelled_is_named_and_never_scored():
    territory, short = town(), replace(DAY, shift_minutes=25)
    with pytest.raises(InputError, match=r"sector East \(32 minutes\).* shift of 3[23] minutes"):
        today(territory, short)
    halves = {"n": tuple(IDS[:6]), "s": tuple(IDS[6:])}
    result = result_at(territory, evaluate(territory, short, halves))
    assert result.current is None
    assert "sector East" in result.notices[-1]


@pytest.mark.parametrize(
    ("sectors", "message"),
    [
        ({"a": tuple(IDS[:11])}, "in no sector: 012"),
        ({"a": tuple(IDS), "b": ()}, "no areas in sector b"),
        ({"a": (*IDS, "999")}, "not in the territory: 999"),
    ],
)
def test_a_plan_that_does_not_fit_the_territory_is_refused(sectors, message):
    with pytest.raises(InputError, match=message):
        evaluate(town(), DAY, sectors)


def test_a_barrier_that_splits_a_current_sector_for_good_is_explained():
    territory = town()
    west, south, east, north = territory.shapes.total_bounds
    level = south + (north - south) / 3
    river = shapely.LineString([(west - 1, level), (east + 1, level)]).wkt
    with pytest.raises(InputError, match="no path joins the pieces of sector East, West"):
        today(territory, replace(DAY, barriers=(river,)))


def test_another_shift_has_its_own_risk_and_length():
    territory = town()
    night = result_at(territory, today(territory), 1, shift="night")
    alone = result_at(territory, today(territory, replace(DAY, shift="night")), 1)
    assert (night.settings.shift_minutes, night.plan.w_s) == (300, alone.plan.w_s)


def test_other_counts_are_scored_with_minutes_fixed_or_allocated_again():
    territory, settings = town(), replace(DAY, lambda_=1)
    card = result_at(territory, today(territory, settings)).plan
    other = pd.Series(1.0, index=IDS[::-1])
    minutes = card.by_area["minutes"]
    fixed = scores_under(territory, settings, card.sectors, other, payoff=None, minutes=minutes)
    again = scores_under(territory, settings, card.sectors, other, payoff=None)
    assert fixed == pytest.approx((minutes.min() / 40, card.w_c))
    assert again[0] == pytest.approx(card.by_sector.loc["East", "patrol_minutes"] / (9 * 40))


def test_sectors_are_named_by_overlap_and_extra_ones_take_new_names():
    before = {"1": ("a", "b"), "North": ("c", "d", "e")}
    after = renamed_to_match({"x": ("c", "d"), "y": ("e",), "z": ("a", "b", "c")}, before)
    assert after == {"1": ("a", "b", "c"), "A": ("e",), "North": ("c", "d")}
    assert moved_areas(before, after).to_numpy().tolist() == [
        ["c", ("North",), ("1", "North")],
        ["e", ("North",), ("A",)],
    ]


def test_the_configuration_with_the_same_staffing_is_the_match(madrid):
    assert [matching_current(madrid, count) for count in (2, 5, 6)] == ["side", "barrio", "barrio"]
