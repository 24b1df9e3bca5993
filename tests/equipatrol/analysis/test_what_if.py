"""The tables of costs, moves and patrols, on the four blocks of test_worked_by_hand.py.

With places first, abc and d score (0.75, 0.3). Today's ab and cd score (0.5, 0.8).
"""

from dataclasses import replace

import pytest

from districting import Payoff
from equipatrol import solve
from equipatrol.analysis import what_if
from tests.equipatrol.test_worked_by_hand import PLACES, ROW, near

pytestmark = pytest.mark.usefixtures("few_rounds")

APART = replace(PLACES, sharing=False)


def test_a_control_that_costs_one_score_may_gain_the_other():
    table = what_if.control_costs(ROW, solve(ROW, replace(APART, max_moves=0))).set_index("control")
    figures = table.loc["Limit on moves", ["w_s", "w_c", "w_s_cost", "w_c_cost"]]
    assert figures.tolist() == near([0.75, 0.3, 0.25, -0.5])


def test_a_cost_is_taken_at_the_weights_of_the_plan_that_it_is_set_beside():
    # With weights of its own, a freer plan would put places first at this balance.
    scenario = solve(ROW, replace(APART, max_moves=0, lambda_=0.6))
    weights = Payoff(w_s_best=1, w_s_worst=0, w_c_best=0.8, w_c_worst=0.7)
    table = what_if.control_costs(ROW, replace(scenario, payoff=weights)).set_index("control")
    assert table.loc["Limit on moves", ["w_s", "w_c"]].tolist() == near([0.5, 0.8])


def test_the_gain_by_moves_gives_both_scores_and_the_moves_used():
    table = what_if.gain_by_moves(ROW, APART)[["max_moves", "moved", "w_s", "w_c"]]
    assert table.to_numpy().ravel() == near([0, 0, 0.5, 0.8, 1, 1, 0.75, 0.3, 2, 1, 0.75, 0.3])


def test_the_scores_by_sectors_are_of_each_number_of_patrols():
    # One patrol has 40 minutes left, and gives the old 8 of their 50.
    table = what_if.scores_by_sectors(ROW, APART, [1, 2])[["sectors", "w_s", "w_c"]]
    assert table.to_numpy().ravel() == near([1, 0.4, 0.16, 2, 0.75, 0.3])
