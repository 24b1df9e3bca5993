"""Plans that are given rather than searched for: today's sectors, or a hand edit."""

import math
from dataclasses import replace

from equipatrol.model.declarations import Role
from equipatrol.model.settings import Settings, without
from equipatrol.planning.infeasibility import overrun_remedies, time_words
from equipatrol.planning.problem import Problem, problem_of
from equipatrol.planning.sector_names import sectors_by_area
from geodata import InputError, SectorMap, Territory
from geodata.text import listed


def for_given_plan(settings: Settings, sectors: int) -> Settings:
    """The settings without those that only guide a search."""
    return replace(without(settings, Role.SEARCH_RULE), sectors=sectors)


def fixed_problem(
    territory: Territory, settings: Settings, sectors: SectorMap, title: str = "This plan"
) -> tuple[Problem, list[str]]:
    """The problem in which these sectors are scored, and what must be said beside the scores."""
    problem = problem_of(territory, for_given_plan(settings, len(sectors)))
    _check_cover(problem, sectors, title)
    _check_travel(problem, sectors, title)
    evaluator, plan = problem.evaluator, problem.plan_of(sectors)
    trees = zip(problem.names_of(sectors), evaluator.trees(plan), strict=True)
    notices = []
    if broken := [name for name, tree in trees if tree.pieces > 1]:
        notices.append(
            f"{title} has {len(broken)} of its sectors in pieces: {', '.join(broken)}. "
            "Their travel includes the shortest paths between the pieces."
        )
    if not evaluator.keeps_the_ceiling(plan):
        notices.append(
            f"{title} cannot keep every group's contact at or under {settings.max_contact:g} "
            f"(its lowest ceiling is {evaluator.lowest_ceiling(plan):.3f}), so it is scored "
            "without the ceiling."
        )
        problem = problem_of(territory, replace(problem.settings, max_contact=None))
    return problem, notices


def _check_cover(problem: Problem, sectors: SectorMap, title: str) -> None:
    if empty := [name for name, areas in sectors.items() if not areas]:
        raise InputError(f"{title} has no areas in sector {listed(empty)}. Give it at least one.")
    covered = {area for areas in sectors.values() for area in areas}
    if missing := [area for area in problem.territory.ids if area not in covered]:
        raise InputError(
            f"{title} leaves these areas in no sector: {listed(missing)}. "
            "Give each a sector, or leave them out of the territory."
        )
    shared = [area for area, names in sectors_by_area(sectors).items() if len(names) > 1]
    if shared and problem.territory.calls is not None:
        raise InputError(
            f"{title} has {listed(shared)} in several sectors. With calls each area has one "
            "sector, as dispatch needs. Give each of these to one."
        )


def _check_travel(problem: Problem, sectors: SectorMap, title: str) -> None:
    evaluator = problem.evaluator
    minutes = evaluator.travel(problem.plan_of(sectors)).tolist()
    travel = dict(zip(problem.names_of(sectors), minutes, strict=True))
    if cut := [name for name in travel if travel[name] == math.inf]:
        raise InputError(
            f"{title} cannot be scored: no path joins the pieces of sector {listed(cut)}. "
            "Add a link between them, or leave a gap in the barrier where there is a crossing."
        )
    for instance in sorted(evaluator.shifts, key=lambda each: each.shift_minutes):
        on_calls = instance.on_calls(problem.plan_of(sectors))
        busy = dict(zip(travel, (on_calls + minutes).tolist(), strict=True))
        slow = [f"{n} ({x:.0f} minutes)" for n, x in busy.items() if x > instance.shift_minutes]
        if slow:
            cause = "calls and travel take" if on_calls.any() else "travel alone takes"
            raise InputError(
                f"{title} cannot be scored: {cause} longer than {time_words(problem, instance)} "
                f"in sector {listed(slow)}. It needs "
                f"{overrun_remedies(problem, instance, max(busy.values()))}."
            )
