"""What a choice costs, found by solving again without it or with other numbers."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np
import pandas as pd

from districting.clock import Clock
from equipatrol.display.wording import SMALLEST_CHANGE
from equipatrol.model.measures import CALL_MEASURES
from equipatrol.model.result import Scorecard
from equipatrol.model.scenario import Progress, Scenario
from equipatrol.model.settings import DECLARED, Settings, without_each_rule
from equipatrol.planning.scoring import evaluate, result_at
from equipatrol.planning.solving import OnProgress, solve
from equipatrol.planning.travelling import with_speed
from geodata import InputError, SectorMap, Territory
from geodata.text import counted, listed

MOVE_LIMITS = 7

Item = TypeVar("Item")


def control_costs(
    territory: Territory,
    scenario: Scenario,
    *,
    seconds: float | None = None,
    on_progress: OnProgress | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> pd.DataFrame:
    """For each `control` that is set: `w_s` and `w_c` without it, and by how much they are higher.

    Both plans are taken at the scenario's λ with its weights, so one cost can be negative where
    the other score gains more. `seconds` is shared by all the solves. Where either search was
    `cut_short`, a row that found nothing better has no figures, since that proves no zero.
    """
    ruled = result_at(territory, scenario).plan
    without = without_each_rule(scenario.settings)
    if territory.calls is not None:
        # With calls no area is shared, whatever these say.
        for name in ("sharing", "share_hot_spots_only"):
            without.pop(DECLARED[name].label, None)
    series = _Series(territory, len(without), seconds, on_progress, should_stop)
    rows = []
    for control in series.over(list(without)):
        freer = series.solve(without[control], f"Solving without: {control}", scenario)
        plan = result_at(territory, replace(freer, payoff=scenario.payoff)).plan
        figures = [plan.w_s, plan.w_c, plan.w_s - ruled.w_s, plan.w_c - ruled.w_c]
        if freer.cut_short and max(figures[2:]) < SMALLEST_CHANGE:
            figures = [np.nan] * len(figures)
        rows.append((control, *figures, freer.cut_short or scenario.cut_short))
    columns = ["control", "w_s", "w_c", "w_s_cost", "w_c_cost", "cut_short"]
    return pd.DataFrame(rows, columns=columns)


def gain_by_moves(
    territory: Territory,
    settings: Settings,
    *,
    seconds: float | None = None,
    on_progress: OnProgress | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> pd.DataFrame:
    """`max_moves`, `moved`, `w_s` and `w_c` from no moves up to half the areas, with one set of
    weights. Limits that cannot be met are left out."""
    most = max(len(territory.shapes) // 2, 1)
    spaced = np.geomspace(max(most / 40, 1), most, MOVE_LIMITS - 1).round().astype(int).tolist()
    limits = sorted({0, *spaced, settings.max_moves or 0})
    series = _Series(territory, len(limits), seconds, on_progress, should_stop)
    found: dict[int, Scenario] = {}
    faults = []
    for limit in series.over(limits):
        previous = found[max(found)] if found else None
        try:
            limited = replace(settings, max_moves=limit)
            found[limit] = series.solve(limited, f"Moving at most {limit} areas", previous)
        except InputError as fault:
            faults.append(fault)
    if faults and not found:
        raise faults[-1]
    rows = []
    plans: tuple[SectorMap, ...] = ()
    for limit, scenario in found.items():
        # A plan that moves fewer areas is still allowed, so the gain never falls as N grows.
        plans += scenario.plans
        result = result_at(
            territory, replace(scenario, plans=plans, payoff=found[max(found)].payoff)
        )
        card = result.plan
        rows.append(
            (limit, len(result.moves), card.w_s, card.w_c, scenario.cut_short and limit > 0)
        )
    return pd.DataFrame(rows, columns=["max_moves", "moved", "w_s", "w_c", "cut_short"])


def scores_by_sectors(
    territory: Territory,
    settings: Settings,
    counts: Sequence[int],
    *,
    seconds: float | None = None,
    on_progress: OnProgress | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> pd.DataFrame:
    """`sectors`, `w_s` and `w_c` for each number of patrols, or the `problem` that rules it out."""
    settings = with_speed(territory, settings)
    series = _Series(territory, len(counts), seconds, on_progress, should_stop)
    rows = []
    for count in series.over(counts):
        try:
            staffed = replace(settings, sectors=count, max_moves=None)
            scenario = series.solve(staffed, f"Trying {count} sectors")
            card = result_at(territory, scenario).plan
            rows.append((count, card.w_s, card.w_c, "", scenario.cut_short))
        except InputError as fault:
            rows.append((count, np.nan, np.nan, str(fault), False))
    return pd.DataFrame(rows, columns=["sectors", "w_s", "w_c", "problem", "cut_short"])


def one_patrol_more_or_fewer(
    territory: Territory,
    scenario: Scenario,
    *,
    seconds: float | None = None,
    on_progress: OnProgress | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> pd.DataFrame:
    """`staffing`, `workload` and the measures of calls, or the `problem` that rules a row out.

    With a patrol a sector, the map is drawn again with a sector more or fewer. Larger sectors keep
    their borders, and each gains or loses a patrol.
    """
    settings, shown = scenario.settings, result_at(territory, scenario)
    redrawn = settings.patrols == 1
    steps = [step for step in (-1, 1) if not redrawn or settings.sectors + step]
    series = _Series(territory, len(steps), seconds, on_progress, should_stop)
    rows = {0: _staffing_row(settings, shown.plan, scenario.cut_short)}
    for step in series.over(steps):
        # Locks and limits on moves speak of the sectors as they are.
        other = (
            replace(
                settings,
                sectors=settings.sectors + step,
                max_moves=None,
                locks=(),
                closed_sectors=(),
            )
            if redrawn
            else replace(settings, patrols=settings.patrols + step)
        )
        try:
            found = (
                series.solve(replace(other, current=None), f"Trying {other.sectors} sectors")
                if redrawn
                else evaluate(territory, replace(other, current=None), shown.plan.sectors)
            )
            rows[step] = _staffing_row(other, result_at(territory, found).plan, found.cut_short)
        except InputError as fault:
            rows[step] = _staffing_row(other, None, cut_short=False) | {"problem": str(fault)}
    return pd.DataFrame([rows[step] for step in sorted(rows)])


def _staffing_row(settings: Settings, card: Scorecard | None, cut_short: bool) -> dict[str, object]:
    each = f" of {counted(settings.patrols, 'patrol')}" * (settings.patrols > 1)
    return {
        "staffing": counted(settings.sectors, "sector") + each,
        "workload": card.by_sector["workload"].mean() if card else None,
        **{measure.key: card and measure.of(card) for measure in CALL_MEASURES},
        "problem": "",
        "cut_short": cut_short,
    }


def cut_short_notices(table: pd.DataFrame) -> list[str]:
    """For any of the tables above, whose first column names its rows."""
    rows = table[table["cut_short"].astype(bool)] if "cut_short" in table else table[:0]
    text = (
        f"Time ran out before the search had settled for: {listed(rows.iloc[:, 0], 12)}. Those "
        "figures may be far out. Raise the time limit, which these searches share."
    )
    return [text] if len(rows) else []


def fewest_patrols(table: pd.DataFrame, w_s: float) -> int | None:
    """The smallest number in a `scores_by_sectors` table that reaches this W_s."""
    enough = table.loc[table["w_s"] >= w_s - 1e-9, "sectors"]
    return int(enough.min()) if len(enough) else None


class _Series:
    """Several searches that share one time limit, one progress bar and one Stop."""

    def __init__(
        self,
        territory: Territory,
        count: int,
        seconds: float | None,
        on_progress: OnProgress | None,
        should_stop: Callable[[], bool] | None,
    ) -> None:
        self._territory, self._count, self._done = territory, count, 0
        self._seconds, self._clock = seconds, Clock(seconds, should_stop)
        self._tell = on_progress or (lambda progress: None)

    def over(self, items: Sequence[Item]) -> Iterator[Item]:
        for self._done, item in enumerate(items):
            if self._clock.should_stop():
                return
            yield item

    def solve(self, settings: Settings, message: str, previous: Scenario | None = None) -> Scenario:
        """With no time to share, each search has the settings' own limit."""
        limit = settings.time_limit
        if self._seconds is not None:
            limit = max(self._clock.left, 0.01) / (self._count - self._done)
        return solve(
            self._territory,
            replace(settings, method="search", time_limit=limit),
            previous=previous,
            on_progress=lambda progress: self._tell(
                Progress(message=message, fraction=(self._done + progress.fraction) / self._count)
            ),
            should_stop=self._clock.should_stop,
        )
