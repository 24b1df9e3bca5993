"""Will it hold? A plan drawn on some incidents, and scored on others that it never saw.

The figures add up over all areas, so that no one area can swing them.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from equipatrol.analysis.holdout import INTERVAL, as_counts, checked_period
from equipatrol.display import wording
from equipatrol.model.result import Result, Scorecard
from equipatrol.model.scenario import Scenario
from equipatrol.planning.practical import looks_like_counts, patrolled
from equipatrol.planning.scoring import evaluate, result_at
from equipatrol.planning.solving import OnProgress, solve
from geodata import InputError, Territory
from geodata.shapes import Floats
from geodata.text import counted

PROPOSED, USUAL, NEW_ORDERS = "proposed", "today as usually patrolled", "today with new orders"
RESAMPLES = 400
# Under a point, a difference is of no consequence however sure it is.
LEAST_DIFFERENCE = 0.01
NO_TIME = 1e-6

Finding = Literal["holds", "mixed", "loses", "noise", "alone"]


@dataclass(frozen=True)
class Yardstick:
    """better: 1 where more is better, and -1 where less is."""

    key: str
    label: str
    help: str
    better: int


YARDSTICKS = (
    Yardstick("met", "Demand met", wording.HELP["met"], 1),
    Yardstick(
        "imbalance",
        "Imbalance between sectors",
        "How far a sector's incidents are from the mean of all sectors, on average.",
        -1,
    ),
    Yardstick(
        "unpatrolled",
        "Incidents with no patrol time",
        "The part of the incidents that fell in areas which were given no minutes.",
        -1,
    ),
)
_OPENINGS: dict[Finding, str] = {
    "holds": "Yes. On incidents that it never saw, the plan does better than today's sectors",
    "mixed": "Partly. On incidents that it never saw, the plan does better than today's sectors",
    "loses": "No. On incidents that it never saw, the plan does worse than today's sectors",
    "noise": "Not shown. On incidents that it never saw, the plan and today's sectors differ by "
    "no more than chance could explain, or by under a point.",
    "alone": "There are no sectors in use to compare with, so here is the plan alone, on incidents "
    "that it never saw.",
}


@dataclass(frozen=True, eq=False)
class LaterPeriod:
    """One answer, with its figures.

    table: a row for each `plan`, and a column for each yardstick. The row `gain` is the proposed
        plan less today's as usually patrolled, and `gain_low` and `gain_high` are its interval.
    method: which incidents the plan was drawn on and scored on.
    """

    finding: Finding
    answer: str
    table: pd.DataFrame
    method: str
    notices: tuple[str, ...]


def check_later_period(
    territory: Territory,
    scenario: Scenario,
    result: Result,
    *,
    other: pd.Series | None = None,
    incidents: int | None = None,
    seed: int = 0,
    on_progress: OnProgress | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> LaterPeriod:
    """Scores the plan on `other` counts, or else draws it again on half of its own incidents.

    incidents: how many are behind the risk, where that is weighted or a rate.
    """
    shift, random = result.settings.shift, np.random.default_rng(seed)
    total = as_counts(territory.risk[shift], incidents).sum()
    if other is not None:
        later = checked_period(other, territory.shapes.index)
        later = as_counts(later, None if looks_like_counts(later) else total)
        method = "The plan is scored on the other period, with its minutes as they stand."
    else:
        earlier, later, method = _halves(territory, shift, total, random)
        result = _drawn_on(territory, earlier, scenario, result, on_progress, should_stop)
        method += (
            " The sectors were given, so only their minutes were set again: if they were drawn "
            "with all the incidents in view, this flatters them."
            if scenario.fixed
            else " That tests the way of drawing, since its borders differ from those shown."
        )
    table = _table(result, later, random)
    finding, answer = _answer(table.set_index("plan"))
    method += f" The test rests on {counted(round(later.sum()), 'incident')}."
    return LaterPeriod(finding, answer, table, method, result.notices)


def _halves(
    territory: Territory, shift: str, total: float, random: np.random.Generator
) -> tuple[pd.DataFrame, pd.Series, str]:
    """The risk to draw on, the counts to score on, and how they were parted."""
    halves, scale = territory.halves, total / territory.risk[shift].sum()
    if halves is not None and halves.earlier.any().all() and halves.later[shift].any():
        method = (
            f"A plan was drawn with the same settings on the incidents from {halves.first_day}, "
            f"and scored on those from {halves.first_later_day} to {halves.last_day}."
        )
        return halves.earlier, halves.later[shift] * scale, method
    # Parting the incidents themselves assumes nothing of the forecast's model.
    scaled = territory.risk.to_numpy() * scale
    counts = np.floor(scaled + random.random(scaled.shape)).astype(np.int64)
    earlier = pd.DataFrame(
        random.binomial(counts, 0.5), territory.shapes.index, territory.risk.columns
    )
    later = (counts - earlier)[shift]
    if not (earlier[shift].any() and later.any()):
        raise InputError(
            f"There are too few incidents in {shift} to part in two. Load a longer period, or add "
            "another one to test on."
        )
    method = (
        "The incidents have no dates that part them in two, so a plan was drawn with the same "
        "settings on a random half, and scored on the other half. That shows the play of chance, "
        "but not whether crime moves."
    )
    return earlier.astype(float), later.astype(float), method


def _drawn_on(
    territory: Territory,
    risk: pd.DataFrame,
    scenario: Scenario,
    shown: Result,
    on_progress: OnProgress | None,
    should_stop: Callable[[], bool] | None,
) -> Result:
    """From nothing that was fitted to the later incidents: no earlier plan, and no weights."""
    kept = patrolled(territory, shown.settings)
    earlier = replace(kept, risk=risk.loc[kept.shapes.index], halves=None)
    settings = replace(
        scenario.settings, lambda_=shown.settings.lambda_, speed=shown.settings.speed
    )
    settings = replace(settings, leave_out_empty_islands=False)
    if scenario.fixed:
        drawn = evaluate(earlier, settings, shown.plan.sectors)
    else:
        settings = replace(settings, method="search")
        drawn = solve(earlier, settings, on_progress=on_progress, should_stop=should_stop)
    return result_at(earlier, drawn, shift=shown.settings.shift)


def _table(result: Result, later: pd.Series, random: np.random.Generator) -> pd.DataFrame:
    shares = (later / later.sum()).to_numpy()
    size = max(round(later.sum()), 1)
    periods = np.vstack([shares, random.multinomial(size, shares, RESAMPLES) / size])
    plans = {PROPOSED: (result.plan, result.plan.by_area["minutes"])}
    if (today := result.current) and today.following_risk:
        plans[USUAL] = today, today.following_risk.minutes
        plans[NEW_ORDERS] = today, today.by_area["minutes"]
    scores = {
        name: _figures(card, minutes.reindex(later.index, fill_value=0.0), periods)
        for name, (card, minutes) in plans.items()
    }
    rows = {name: figures[0] for name, figures in scores.items()}
    if USUAL in scores:
        gains = scores[PROPOSED] - scores[USUAL]
        # Resampling adds noise of its own, which shifts these figures, so only its spread is used.
        low, high = np.quantile(gains[1:] - np.median(gains[1:], axis=0), INTERVAL, axis=0)
        rows |= {"gain": gains[0], "gain_low": gains[0] + low, "gain_high": gains[0] + high}
    columns = [yardstick.key for yardstick in YARDSTICKS]
    return pd.DataFrame(list(rows.values()), pd.Index(rows, name="plan"), columns).reset_index()


def _figures(card: Scorecard, minutes: pd.Series, periods: Floats) -> Floats:
    """A row for each period, given as each area's part of its incidents, and the YARDSTICKS."""
    time = minutes.to_numpy() / card.by_area["demand"].sum()
    rows = card.assignment
    weight = rows["minutes"] + NO_TIME
    part = (weight / weight.groupby(rows["area"]).transform("sum")).to_numpy()
    held = periods[:, minutes.index.get_indexer(pd.Index(rows["area"]))] * part
    sector = pd.factorize(rows["sector"])[0]
    loads = np.array([np.bincount(sector, row) for row in held])
    mean = np.maximum(loads.mean(axis=1, keepdims=True), NO_TIME)
    return np.column_stack(
        [
            np.minimum(time, periods).sum(axis=1),
            (np.abs(loads - mean) / mean).mean(axis=1),
            periods[:, minutes.to_numpy() < NO_TIME].sum(axis=1),
        ]
    )


def _answer(table: pd.DataFrame) -> tuple[Finding, str]:
    if USUAL not in table.index:
        figures = (f"{each.label}: {table[each.key][PROPOSED]:.0%}." for each in YARDSTICKS)
        return "alone", " ".join([_OPENINGS["alone"], *figures])
    sides: dict[int, list[str]] = {1: [], 0: [], -1: []}
    for each in YARDSTICKS:
        column = table[each.key]
        is_clear = column["gain_low"] * column["gain_high"] > 0
        matters = is_clear and abs(column["gain"]) >= LEAST_DIFFERENCE
        sides[int(np.sign(column["gain"])) * each.better * matters].append(
            f"{each.label.lower()} ({column[PROPOSED]:.0%} against {column[USUAL]:.0%})"
        )
    better, level, worse = (" and ".join(sides[side]) for side in (1, 0, -1))
    if not (better or worse):
        return "noise", _OPENINGS["noise"]
    finding: Finding = "mixed" if better and worse else "holds" if better else "loses"
    but = f", but worse on {worse}" if finding == "mixed" else ""
    same = f" There is no clear difference in {level}." if level else ""
    return finding, f"{_OPENINGS[finding]} on {better or worse}{but}.{same}"
