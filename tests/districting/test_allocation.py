import ctypes
import os
from dataclasses import replace

import numpy as np
import pytest

from districting.compromise import GROUP, TERRITORIAL, Payoff, Weights
from districting.evaluator import Evaluator
from districting.plan import Plan
from districting.sharing import without_idle_shares
from tests.districting.tiny import covers, graph_of, grid, hot_spot, line, linear_score


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("ceiling", [None, 0.95])
def test_the_short_programme_agrees_with_the_papers_equations(seed, ceiling):
    instance = replace(grid(seed, sectors=3), max_contact=ceiling)
    evaluator, plans, random = Evaluator([instance]), covers(instance), np.random.default_rng(seed)
    for at in random.integers(len(plans), size=5):
        _, plan, travel = plans[at]
        for weights in (TERRITORIAL, GROUP, Weights(0.3, 0.7)):
            expected = linear_score(instance, plan, travel, weights)
            assert evaluator.merit(Plan(plan), weights) == pytest.approx(expected, abs=1e-7)
            if np.isfinite(expected):
                found = evaluator.allocation(Plan(plan), weights, 0)
                assert weights.value(found.w_s, found.w_c) == pytest.approx(expected, abs=1e-6)
                spent = np.bincount(Plan(plan).sector, found.minutes) + travel
                assert spent == pytest.approx([60] * 3)


def test_contact_sums_over_areas_each_groups_share_of_the_residents():
    instance = line([1, 1], 1, population=[[30, 10], [0, 60]])
    # 0.75 × 40 minutes against a goal of 30, and 0.25 × 40 + 58 against 70.
    assert instance.contact(np.array([40.0, 58.0])) == pytest.approx([1.0, 68 / 70])


def test_an_area_with_no_risk_is_left_out_of_the_minimum():
    found = Evaluator([line([1, 0, 1], 1)]).allocation(Plan.of([range(3)]), TERRITORIAL, 0)
    assert found.w_s == pytest.approx(0.96)
    assert found.by_area == pytest.approx([48, 0, 48], abs=1e-5)


def test_minutes_where_nobody_lives_count_for_no_group():
    instance = line([1, 1], 1, population=[[5, 5], [0, 0]])
    found = Evaluator([instance]).allocation(Plan.of([range(2)]), TERRITORIAL, 0)
    assert (found.w_s, found.w_c) == pytest.approx((0.98, 0.49))


def test_the_ends_are_lexicographic():
    # Every area has the same make-up, so W_c is indifferent and W_s breaks the tie.
    evaluator = Evaluator([line([1, 2, 1], 1, population=[[1, 1], [2, 2], [3, 3]])])
    assert evaluator.allocation(Plan.of([range(3)]), GROUP, 0).w_s == pytest.approx(0.96)
    # The first sector sets W_s, and the second's spare minutes go to the neglected group.
    evaluator = Evaluator([line([8, 1, 1], 2, population=[[10, 0], [10, 0], [0, 20]])])
    found = evaluator.allocation(Plan.of([[0], [1, 2]]), TERRITORIAL, 0)
    assert found.by_area == pytest.approx([100, 12.5, 85.5], abs=1e-4)


def test_minutes_that_neither_score_needs_follow_demand():
    found = Evaluator([line([8, 1, 3], 2)]).allocation(Plan.of([[0], [1, 2]]), TERRITORIAL, 0)
    assert found.by_area == pytest.approx([100, 24.5, 73.5], abs=1e-4)


def test_the_weights_minimise_the_papers_z():
    payoff, lambda_ = Payoff(0.9, 0.5, 0.8, 0.7), 0.25
    weights = payoff.weights(lambda_)
    z = [lambda_ * (0.9 - s) / 0.4 + 0.75 * (0.8 - c) / 0.1 for s, c in [(0.6, 0.75), (0.85, 0.71)]]
    gain = weights.value(0.6, 0.75) - weights.value(0.85, 0.71)
    assert z[1] - z[0] == pytest.approx(gain * (lambda_ / 0.4 + 0.75 / 0.1))


def test_travel_is_twice_the_true_spanning_tree_whatever_other_edges_there_are():
    triangle = graph_of(3, [(0, 1, 1), (1, 2, 2), (0, 2, 9)])
    assert triangle.tree([0, 1, 2]).travel == 6


def test_areas_with_one_centroid_are_still_neighbours():
    assert graph_of(3, [(0, 1, 0), (1, 2, 2)]).tree([0, 1, 2]).pieces == 1


def test_pieces_are_joined_by_shortest_paths():
    tree = line([1] * 7, 1).graph.tree([0, 1, 4, 6])
    assert (tree.pieces, tree.travel) == (3, 12)


def test_only_shares_that_raise_the_score_are_kept():
    evaluator = Evaluator([hot_spot()])
    lean = without_idle_shares(evaluator, Plan.of([[0, 1, 2, 3], [1, 2, 3, 4]]), TERRITORIAL)
    assert lean == Plan.of([[0, 1, 2], [2, 3, 4]])


@pytest.mark.skipif(os.name == "nt", reason="flushes the C library by its POSIX name")
def test_cbc_prints_nothing(capfd):
    Evaluator([hot_spot()]).allocation(Plan.of([[0, 1, 2], [2, 3, 4]]), GROUP, 0)

    ctypes.CDLL(None).fflush(None)
    assert capfd.readouterr().out == ""
