import numpy as np
import pytest

from equipatrol import Settings, frontier, result_at, solve
from equipatrol.studies import Study
from equipatrol.workspace.comparison import balance_with_no_loss
from equipatrol.workspace.result_cache import at_lambda
from equipatrol.workspace.session import StudySession
from tests.equipatrol.towns import for_rounds, row_town


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 1, 5, 7, 11])
def test_the_balance_offered_is_the_nearest_step_of_the_slider_with_no_loss(tmp_path, seed):
    rng = np.random.default_rng(seed)
    people = {group: rng.integers(0, 100, 6) for group in ("old", "young", "new")}
    today = {"West": "abc", "East": "def"}
    territory = row_town({"day": rng.integers(1, 50, 6)}, people, today, minutes={"day": 480})
    settings = Settings(sectors=2, shift="day", current="today", lambda_=1)
    scenario = solve(territory, settings, lambdas=[0], **for_rounds(3))
    session = StudySession(tmp_path / "town.equipatrol", Study(territory, {"plan": scenario}))

    usual = result_at(territory, scenario).current.following_risk
    steps = frontier(territory, scenario, [step / 20 for step in range(21)])
    no_loss = (steps["w_s"] > usual.w_s - 5e-4) & (steps["w_c"] > usual.w_c - 5e-4)
    safe = steps.loc[no_loss & (steps["plan"] == "optimised"), "lambda"].tolist()
    assert safe
    for shown in (0, 0.5, 0.65, 1):
        nearest = min(safe, key=lambda at: abs(at - shown))
        wanted = None if safe[0] <= shown <= safe[-1] else nearest
        assert balance_with_no_loss(session, at_lambda(scenario, shown)) == wanted
