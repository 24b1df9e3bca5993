"""Two plans on one yardstick, and all plans in one table."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

import pandas as pd

from equipatrol.display import wording
from equipatrol.display.names import shift_name
from equipatrol.model.measures import measures_of
from equipatrol.model.result import Result, Scorecard
from equipatrol.model.scenario import Scenario
from equipatrol.planning.practical import patrolled_sectors
from equipatrol.planning.sector_names import moved_areas, renamed_to_match
from equipatrol.planning.travelling import with_speed
from equipatrol.workspace.session import StudySession
from geodata import InputError, SectorMap


class PlanName(NamedTuple):
    """A scenario, or a configuration in use. The two may have the same name."""

    name: str
    in_use: bool = False

    def __str__(self) -> str:
        return f"Today: {self.name}" if self.in_use else self.name


@dataclass(frozen=True, eq=False)
class Comparison:
    """`before` is scored under the shift, speed, λ and weights of `after`.

    before: None where it cannot be scored; a notice says why.
    before_sectors, after_sectors: named to match each other by overlap.
    frontiers: `plan` is "before" or "after".
    """

    before: Scorecard | None
    after: Result
    before_sectors: SectorMap
    after_sectors: SectorMap
    frontiers: pd.DataFrame
    moves: pd.DataFrame
    notices: tuple[str, ...]


def plan_names(session: StudySession) -> list[PlanName]:
    in_use = [PlanName(name, in_use=True) for name in session.territory.current]
    return in_use + [PlanName(name) for name in session.scenarios]


def scenario_of(session: StudySession, plan: PlanName) -> Scenario:
    """Sectors in use have no settings of their own, so they take those of the scenario shown."""
    if not plan.in_use:
        return session.scenarios[plan.name]
    shown = session.scenario
    settings = with_speed(session.territory, shown.settings if shown else session.choices.settings)
    settings = replace(settings, current=None)
    sectors = session.territory.current[plan.name]
    return session.scores.fixed(settings, sectors, shown.payoff if shown else None)


def compare(session: StudySession, before: PlanName, after: PlanName) -> Comparison:
    yardstick = scenario_of(session, after)
    result = session.scores.result(yardstick)
    old, new = _matched(session, before, after, result)
    old = patrolled_sectors(session.territory, result.settings, old)
    frontiers, notices = [_own_frontier(session, yardstick, "after")], list(result.notices)
    card = None
    try:
        fixed = session.scores.fixed(replace(yardstick.settings, current=None), old, result.payoff)
        scored = session.scores.result(fixed)
    except InputError as fault:
        remarks = [f"{before}: {fault}"]
    else:
        card = scored.plan
        frontiers.append(_own_frontier(session, fixed, "before"))
        remarks = [f"{before}: {notice}" for notice in scored.notices if notice not in notices]
        remarks += filter(None, [wording.staffing_sentence(card, result.plan)])
    # A result's own notices already speak of the sectors in use that it names.
    if before != PlanName(yardstick.settings.current or "", in_use=True):
        notices += remarks
    moves = moved_areas(old, new)
    return Comparison(card, result, old, new, pd.concat(frontiers), moves, tuple(notices))


def overview(session: StudySession) -> pd.DataFrame:
    """A row for each plan, under its own settings."""
    rows = []
    for plan in plan_names(session):
        try:
            row = _summary(session.scores.result(scenario_of(session, plan)))
        except InputError as fault:
            row = {"problem": str(fault)}
        rows.append({"plan": str(plan), **row})
    return pd.DataFrame(rows)


def all_frontiers(session: StudySession) -> pd.DataFrame:
    """The latest first, of every plan that can be scored; `overview` names those that cannot."""
    frontiers = [pd.DataFrame(columns=["plan", "lambda", "w_s", "w_c"])]
    for plan in reversed(plan_names(session)):
        with suppress(InputError):
            frontiers.append(_own_frontier(session, scenario_of(session, plan), str(plan)))
    return pd.concat(frontiers)


def under_every_shift(session: StudySession) -> pd.DataFrame:
    """Each plan's sectors as they are, with the minutes allocated anew for each shift."""
    rows = []
    for plan, shift in product(plan_names(session), session.territory.risk.columns):
        row: dict[str, object] = {"plan": str(plan), "shift": shift}
        try:
            card = session.scores.result(scenario_of(session, plan), shift).plan
            row |= {"w_s": card.w_s, "w_c": card.w_c}
        except InputError as fault:
            row["problem"] = str(fault)
        rows.append(row)
    return pd.DataFrame(rows)


def payoff_table(frontiers: pd.DataFrame) -> pd.DataFrame:
    """The paper's Table 2 for each plan: the two ends of its frontier."""
    ends = frontiers[frontiers["lambda"].isin([0, 1])]
    first = ends["lambda"].map({1: "Places first (λ = 1)", 0: "Groups first (λ = 0)"})
    table = ends.assign(aim=first).sort_values("lambda", ascending=False, kind="stable")
    return table[["aim", "plan", "w_s", "w_c"]]


def _matched(
    session: StudySession, before: PlanName, after: PlanName, result: Result
) -> tuple[SectorMap, SectorMap]:
    """Sectors in use always keep their names, and `after` keeps its own where it can."""
    new = result.plan.sectors
    if not before.in_use:
        old = session.scores.result(session.scenarios[before.name]).plan.sectors
        return renamed_to_match(old, new), new
    old = session.territory.current[before.name]
    keeps_names = after.in_use or before.name == result.settings.current
    return old, new if keeps_names else renamed_to_match(new, old)


def _own_frontier(session: StudySession, scenario: Scenario, label: str) -> pd.DataFrame:
    table = session.scores.frontier(scenario)
    return table[table["plan"] == "optimised"].assign(plan=label)


def _summary(result: Result) -> dict[str, object]:
    card = result.plan
    return {
        "sectors": len(card.sectors),
        "shift": shift_name(result.settings.shift),
        "lambda": result.settings.lambda_,
        **{each.key: each.of(card) for each in measures_of(card)},
        "gap": "optimal" if result.optimal else wording.gap_percent(card.gap),
        "moved": len(result.moves) if result.settings.current else None,
    }
