"""Why no plan can be drawn, in the analyst's words and with the remedy."""

import math

import numpy as np

from districting.errors import Obstacle, UnmetError
from equipatrol.model.settings import chosen
from equipatrol.planning.problem import Problem
from geodata import InputError
from geodata.text import listed

LARGEST_EXACT = 20_000


def check_possible(problem: Problem) -> None:
    """What the graph alone rules out."""
    evaluator = problem.evaluator
    graph, sectors = evaluator.graph, evaluator.sectors
    if graph.spanning_forest.pieces > sectors:
        smallest = listed(problem.ids[graph.pieces()[-1]])
        raise InputError(
            f"The barriers and removed links cut the territory into {graph.spanning_forest.pieces} "
            f"pieces (the smallest is {smallest}), and each needs a sector of its own. Ask for "
            "that many sectors, or leave a gap in the barrier where there is a crossing."
        )
    shift = min(instance.shift_minutes for instance in evaluator.shifts)
    travel = graph.least_travel(sectors)
    if travel < sectors * shift:
        return
    enough = next(k for k in range(sectors, graph.size + 1) if graph.least_travel(k) < k * shift)
    raise InputError(
        f"The shift is too short to travel: reaching every area takes at least {travel:,.0f} "
        f"minutes, and {sectors} × {shift:g} minutes is only {sectors * shift:,.0f}. Before any "
        f"time is left for patrol it needs at least {enough} sectors, or a shift of "
        f"{math.floor(travel / sectors) + 1} minutes, or a speed of "
        f"{math.floor(problem.speed * travel / (sectors * shift)) + 1} metres a minute."
    )


def check_exact(problem: Problem) -> None:
    settings, areas = problem.settings, problem.evaluator.graph.size
    if beyond := [each.in_sentence for each in chosen(settings) if not each.exact]:
        raise InputError(
            f"The exact method cannot honour {' or '.join(beyond)}. Switch that off, or use the "
            "search."
        )
    if areas * settings.sectors > LARGEST_EXACT:
        raise InputError(
            f"{areas:,} areas in {settings.sectors} sectors are too many for the exact method, "
            f"which takes up to {LARGEST_EXACT:,} areas × sectors and proves only about twenty "
            "areas. Use the search."
        )


def explained(problem: Problem, unmet: UnmetError) -> InputError:
    settings, areas = problem.settings, listed(problem.ids[np.array(unmet.areas, dtype=int)])
    names = problem.fixed_names
    sector = f"sector {names[unmet.sector]}" if unmet.sector < len(names) else "one sector"
    shift = min(instance.shift_minutes for instance in problem.evaluator.shifts)
    kept = f" that keeps to {rules}" if (rules := _rules_in_force(problem)) else ""
    match unmet.obstacle:
        case Obstacle.PINS_APART:
            return InputError(
                f"The locks cannot be met: no way was found to join {areas} to the other locked "
                f"areas of {sector}. Barriers or other locks are in the way, or the sector is "
                "locked whole and is in pieces. Remove one of those locks."
            )
        case Obstacle.CUT_OFF:
            return InputError(
                f"No plan was found{kept}: no sector that may grow can reach {areas}. "
                "Unlock a neighbouring sector, open a barrier or add a sector."
            )
        case Obstacle.NO_FREE_AREA:
            return InputError(
                f"The locks leave too few free areas to make {settings.sectors} sectors. "
                "Remove some locks or ask for fewer sectors."
            )
        case Obstacle.MOVES:
            return InputError(
                f"The limit on moves ({settings.max_moves}) cannot be met: making today's sectors "
                f"whole and connected{', with the locks,' if settings.locks else ''} already moves "
                f"{unmet.figure:.0f} areas in the best way found. Allow at least that many."
            )
        case Obstacle.TRAVEL:
            return InputError(
                f"The shift is too short to travel: in the best plan found{kept}, {sector} needs "
                f"{unmet.figure:.0f} minutes of the {shift:g} for travel alone. Add sectors, or "
                f"try a shift of {math.floor(unmet.figure) + 1} minutes or a speed of "
                f"{math.floor(problem.speed * unmet.figure / shift) + 1} metres a minute."
            )
        case Obstacle.CEILING:
            return InputError(
                f"The ceiling on contact ({settings.max_contact:g}) cannot be met: however the "
                f"minutes of the plans found{kept} are spent, some group's contact is at least "
                f"{math.ceil(unmet.figure * 1000) / 1000:g}. Raise the ceiling to that or more."
            )


def hot_spot_notices(problem: Problem) -> list[str]:
    """Without sharing, an area gets one sector's shift at most."""
    if problem.settings.sharing:
        return []
    notices = []
    for name, shift in zip(problem.shifts, problem.evaluator.shifts, strict=True):
        area = int(shift.demand.argmax())
        alone = shift.shift_minutes / shift.demand[area]
        shared = shift.most_patrol_minutes / shift.capacity
        if alone < shared:
            notices.append(
                f"Area {problem.ids[area]} holds {shift.demand[area] / shift.capacity:.0%} of the "
                f"risk in {name}, more than one patrol can serve. With no shared areas W_s cannot "
                f"exceed {alone:.3f}; with sharing the limit is {shared:.3f}, so the switch costs "
                f"up to {shared - alone:.3f}."
            )
    return notices


def _rules_in_force(problem: Problem) -> str:
    settings = problem.settings
    rules = {
        "the locks": settings.locks,
        "the barriers": settings.barriers,
        "sharing of hot spots only": settings.share_hot_spots_only and settings.locks,
        "the limit on moves": settings.max_moves is not None,
    }
    return " and ".join(name for name, is_set in rules.items() if is_set)
