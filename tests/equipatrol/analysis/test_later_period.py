from dataclasses import replace

import pandas as pd
import pytest

from equipatrol import Settings, evaluate, result_at, solve
from equipatrol.analysis import holdout
from equipatrol.analysis.later_period import NEW_ORDERS, PROPOSED, USUAL, check_later_period
from geodata import InputError
from geodata.territory import Halves
from tests.equipatrol.towns import halves, row_town, town

pytestmark = pytest.mark.usefixtures("few_rounds")

PLACES = Settings(sectors=2, shift="day", current="today", lambda_=1)


def dated(earlier, later):
    """Today West is the first block alone."""
    whole = [first + second for first, second in zip(earlier, later, strict=True)]
    territory = row_town({"day": whole}, {"all": [9] * 4}, {"West": "a", "East": "bcd"})
    parts = (pd.DataFrame({"day": half}, territory.ids, dtype=float) for half in (earlier, later))
    return replace(territory, halves=Halves(*parts, "2023-01-01", "2024-01-01", "2024-12-31"))


def checked(territory, settings=PLACES, **options):
    scenario = solve(territory, settings)
    return check_later_period(territory, scenario, result_at(territory, scenario), **options)


def test_the_plan_is_drawn_on_the_earlier_half_alone_and_scored_on_the_later():
    # Drawn on the first half, the sectors are ab and cd, with 40, 40, 80 and 0 of the 200 minutes.
    # Today's have 100, 20, 40 and 0. The later half is 10%, 40%, 30% and 20% of the incidents.
    found = checked(dated([250, 250, 500, 0], [100, 400, 300, 200]), replace(PLACES, sharing=False))
    table = found.table.set_index("plan")
    assert table.loc[PROPOSED].tolist() == pytest.approx([0.6, 0, 0.2], abs=1e-4)
    assert table.loc[USUAL].tolist() == pytest.approx([0.4, 0.8, 0.2], abs=1e-4)
    assert (table.loc["gain_low"] <= table.loc["gain"]).all()
    assert found.finding == "holds"
    assert found.answer.startswith("Yes.")
    assert (
        "demand met (60% against 40%) and imbalance between sectors (0% against 80%)"
        in found.answer
    )
    assert "from 2024-01-01 to 2024-12-31" in found.method


def test_todays_sectors_are_scored_both_as_usual_and_with_new_orders():
    # Following risk, a to d get 40, 40, 20 and 60 minutes. New orders move 20 from b to a.
    people = {"old": [100, 0, 100, 0], "young": [0, 100, 0, 100]}
    territory = row_town({"day": [1, 1, 2, 6]}, people, {"West": "ab", "East": "cd"})
    other = pd.Series([10, 40, 10, 40], territory.ids)
    met = checked(territory, other=other).table.set_index("plan")["met"]
    assert (met[USUAL], met[NEW_ORDERS]) == pytest.approx((0.7, 0.6), abs=1e-4)


def test_a_shared_areas_incidents_are_split_between_its_sectors_by_their_minutes():
    # West's 60 minutes go to a, b and c as 35, 17.5 and 7.5. East's 80 go 10 to c and 70 to d.
    territory = row_town({"day": [2, 1, 1, 4]}, {"all": [9] * 4})
    sectors = {"West": tuple("abc"), "East": tuple("cd")}
    scenario = evaluate(territory, replace(PLACES, current=None), sectors)
    other = pd.Series([10, 10, 70, 10], territory.ids)
    found = check_later_period(territory, scenario, result_at(territory, scenario), other=other)
    assert found.table["imbalance"][0] == pytest.approx(0, abs=1e-3)


def test_the_interval_is_as_wide_as_chance_makes_it():
    # Today's imbalance is 1 - 2a, where a is the first block's part of 10,000 incidents. The
    # plan's is 2(a + b) - 1. So the gain is 4a + 2b - 2, and a multinomial gives its variance.
    found = checked(dated([2500] * 4, [3000, 3000, 2000, 2000]), replace(PLACES, sharing=False))
    gain = found.table.set_index("plan")["imbalance"]
    reach = 1.645 * ((0.3 * 4**2 + 0.3 * 2**2 - 1.8**2) / 10_000) ** 0.5
    assert gain["gain"] == pytest.approx(-0.2)
    assert gain["gain_high"] - gain["gain_low"] == pytest.approx(2 * reach, rel=0.15)


def test_weighted_halves_count_as_the_incidents_behind_them():
    found = checked(dated([250.5] * 4, [250.5] * 4), incidents=8)
    assert "rests on 4 incidents" in found.method


def test_a_plan_that_crime_moves_away_from_does_not_hold():
    found = checked(dated([250] * 4, [500, 200, 200, 100]), replace(PLACES, sharing=False))
    assert found.finding in ("loses", "mixed")
    assert "worse" in found.answer
    assert "imbalance between sectors (40% against 0%)" in found.answer


def test_a_handful_of_incidents_shows_nothing():
    assert checked(dated([1, 1, 1, 1], [1, 1, 0, 1])).finding == "noise"


def test_with_no_dates_a_random_half_is_kept_back():
    territory = replace(dated([500] * 4, [500] * 4), halves=None)
    found = checked(territory)
    assert "random half" in found.method
    assert 1900 < int(found.method.split("rests on ")[1].split()[0].replace(",", "")) < 2100
    assert found.finding == "holds"
    assert checked(territory, replace(PLACES, current=None)).finding == "alone"


@pytest.mark.slow
def test_a_forecast_is_tested_on_incidents_and_never_on_draws_from_its_own_kind_of_model():
    territory = dated([9, 8, 7, 0], [5, 5, 5, 5])
    unpatrolled = [
        checked(territory, replace(PLACES, forecast=on)).table["unpatrolled"][0] for on in (0, 1)
    ]
    assert unpatrolled == [0.25, 0]
    verdicts = holdout.check_holdout(town(), halves(town(), forecast=True)[1], draws=20).verdicts
    assert {verdict.outcome for verdict in verdicts} == {"untested"}


def test_given_sectors_are_kept_and_said_to_be_flattered():
    territory = dated([25] * 4, [25] * 4)
    scenario = evaluate(territory, PLACES, {"West": tuple("abc"), "East": ("d",)})
    found = check_later_period(territory, scenario, result_at(territory, scenario))
    assert found.table["imbalance"][0] == pytest.approx(0.5)
    assert "flatters" in found.method


def test_one_incident_cannot_be_parted():
    with pytest.raises(InputError, match="too few incidents"):
        checked(replace(dated([1, 0, 0, 0], [0] * 4), halves=None))
