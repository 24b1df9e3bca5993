"""The cap on an area's minutes, against the model worked out again by brute force."""

from dataclasses import replace

import numpy as np
import pytest

from districting.bound import Bound
from districting.clock import Clock
from districting.compromise import GROUP, TERRITORIAL, Weights
from districting.evaluator import Evaluator
from districting.exact.formulation import Task
from districting.exact.stages import answer
from districting.plan import Plan
from districting.rules import Rules
from tests.districting.tiny import brute_force, covers, grid, linear_score

WEIGHTS = (TERRITORIAL, Weights(0.15, 0.85), GROUP)


def capped(seed, cap=1.05):
    """One group lives nearly all in one small area, where spare minutes would heap."""
    instance = grid(seed)
    people = instance.population * [1, 1, 0.002]
    people[seed % 6] = [1, 1, 4]
    return replace(instance, population=people, area_cap=cap)


@pytest.mark.parametrize("seed", range(4))
def test_no_plan_beats_the_bound(seed):
    for weights in WEIGHTS:
        assert brute_force(capped(seed), weights) <= Bound(capped(seed)).at(weights) + 1e-9


def test_the_bound_knows_the_cap():
    # The second group is a twentieth of most areas, but all of one that is nearly empty.
    people = np.array([[0, 1.0], [50, 0]] + [[50, 3]] * 4)
    crowded = replace(
        grid(0), population=people, risk=np.array([0.0, 40, 1, 1, 1, 1]), area_cap=1.5
    )
    weights = Weights(0.3, 0.7)
    assert brute_force(crowded, weights) <= Bound(crowded).at(weights) + 1e-9
    assert Bound(crowded).at(weights) < Bound(replace(crowded, area_cap=None)).at(weights) - 0.01


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("ceiling", [None, 1.0])
def test_minutes_are_the_best_under_the_cap_and_reserve_is_only_what_no_area_can_take(
    seed, ceiling
):
    instance = replace(capped(seed), max_contact=ceiling)
    evaluator, candidates = Evaluator([instance]), covers(instance)[::25]
    for weights in WEIGHTS:
        scores = {Plan(p): linear_score(instance, p, t, weights) for _, p, t in candidates}
        assert scores[evaluator.best(scores, weights)] == pytest.approx(max(scores.values()))
        for plan, score in scores.items():
            found = evaluator.allocation(plan, weights, 0)
            assert weights.value(found.w_s, found.w_c) == pytest.approx(score, abs=1e-5)
            room = instance.most_minutes - found.by_area
            reserve = evaluator.budgets(plan, 0) - np.bincount(plan.sector, found.minutes)
            assert min(room.min(), reserve.min()) > -1e-6
            assert ceiling or np.minimum(room[plan.area], reserve[plan.sector]).max() < 1e-5


@pytest.mark.parametrize("seed", range(2))
def test_the_exact_method_finds_the_best_plan_under_the_cap(seed):
    instance, weights = capped(seed), WEIGHTS[1]
    found = answer(Task(instance, Rules(), weights, (), None, 60), Clock(60))
    assert found.bound == pytest.approx(brute_force(instance, weights), abs=1e-6)
