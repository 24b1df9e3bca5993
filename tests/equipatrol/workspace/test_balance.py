import numpy as np
import pytest

from equipatrol import Settings, frontier, result_at, solve
from equipatrol.workspace.balance import safer_balance
from equipatrol.workspace.result_cache import ResultCache, at_lambda
from tests.equipatrol.towns import for_rounds, row_town


def random_scenario(seed, sectors):
    rng = np.random.default_rng(seed)
    people = {group: rng.integers(0, 100, 6) for group in ("old", "young", "new")}
    today = {"West": "abc", "East": "def"}
    territory = row_town({"day": rng.integers(1, 50, 6)}, people, today, minutes={"day": 480})
    settings = Settings(sectors=sectors, shift="day", current="today", lambda_=1)
    return territory, solve(territory, settings, lambdas=[0], **for_rounds(3))


def loss_at_each_step(territory, scenario):
    usual = result_at(territory, scenario).current.following_risk
    steps = frontier(territory, scenario, [step / 20 for step in range(21)])
    steps = steps[steps["plan"] == "optimised"].set_index("lambda")
    loss = np.maximum(usual.w_s - steps["w_s"], usual.w_c - steps["w_c"])
    return loss.where(loss > 5e-4, 0)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 1, 5, 7, 11])
def test_the_nearest_step_of_the_slider_with_no_loss_is_offered(seed):
    territory, scenario = random_scenario(seed, sectors=2)
    loss, scores = loss_at_each_step(territory, scenario), ResultCache(territory)
    safe = loss.index[loss == 0]
    for shown in (0, 0.5, 0.65, 1):
        nearest = min(safe, key=lambda at: abs(at - shown))
        wanted = pytest.approx((nearest, 0, loss[shown])) if loss[shown] else None
        assert safer_balance(scores, at_lambda(scenario, shown)) == wanted


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 4, 10, 25])
def test_where_every_balance_loses_the_least_loss_is_offered(seed):
    territory, scenario = random_scenario(seed, sectors=1)
    loss, scores = loss_at_each_step(territory, scenario), ResultCache(territory)
    assert 0 < loss.min() < loss.max() / 2
    for shown in loss.index:
        offered = safer_balance(scores, at_lambda(scenario, shown))
        if loss.min() > loss[shown] / 2:
            assert offered is None
        else:
            assert (offered.loss, loss[offered.lambda_]) == pytest.approx([loss.min()] * 2)
