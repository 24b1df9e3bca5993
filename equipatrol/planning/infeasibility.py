"""Why no plan can be drawn, in the analyst's words and with the remedy."""

import math

import numpy as np

from districting.errors import Obstacle, UnmetError
from districting.instance import Instance
from equipatrol.model.settings import chosen
from equipatrol.planning.problem import Problem
from equipatrol.planning.travelling import faster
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
    tightest = min(evaluator.shifts, key=lambda instance: instance.capacity)
    shift, free, travel = tightest.shift_minutes, tightest.capacity, graph.least_travel(sectors)
    if travel < free:
        return
    on_calls, patrols = sectors * shift - free, problem.settings.patrols
    counts = range(sectors, graph.size + 1)
    enough = next(k for k in counts if graph.least_travel(k) < k * shift - on_calls)
    # Calls come all through a shift, so a longer one has more of them.
    longer = f"a shift of {math.floor(shift / patrols * travel / free) + 1} minutes"
    staffed = f"{math.floor((travel + on_calls) / (sectors * shift) * patrols) + 1} patrols in each"
    remedies = [f"at least {enough} sectors", staffed if on_calls else longer]
    remedies += faster(problem.territory, problem.speed, travel / free)
    raise InputError(
        f"The shift is too short to travel: reaching every area takes at least {travel:,.0f} "
        f"minutes, and {sectors * patrols} × {shift / patrols:g} minutes"
        f"{f', less {on_calls:,.0f} on calls,' if on_calls else ''} is only {free:,.0f}. Before "
        f"any time is left for patrol it needs {', or '.join(remedies)}."
    )


def time_words(problem: Problem, instance: Instance) -> str:
    patrols, minutes = problem.settings.patrols, instance.shift_minutes
    return f"the {minutes:g}" + (
        f" minutes of {patrols} patrols" if patrols > 1 else "-minute shift"
    )


def overrun_remedies(problem: Problem, instance: Instance, minutes: float) -> str:
    """For a sector whose travel and calls take these minutes."""
    patrols, times = problem.settings.patrols, minutes / instance.shift_minutes
    if instance.call_minutes is not None:
        return f"{math.floor(patrols * times) + 1} patrols in each sector"
    longer = f"a shift of {math.floor(minutes / patrols) + 1} minutes"
    return " or ".join([longer, *faster(problem.territory, problem.speed, times)])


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
    shortest = min(problem.evaluator.shifts, key=lambda instance: instance.shift_minutes)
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
            use = "travel alone" if shortest.call_minutes is None else "calls and travel"
            return InputError(
                f"The shift is too short to travel: in the best plan found{kept}, {sector} needs "
                f"{unmet.figure:.0f} minutes of the {shortest.shift_minutes:g} for {use}. Add "
                f"sectors, or try {overrun_remedies(problem, shortest, unmet.figure)}."
            )
        case Obstacle.WORKLOAD:
            band = math.ceil(unmet.figure * 100) / 100
            return InputError(
                f"The workload band ({settings.workload_within:g}) was not met: the most even plan "
                f"found{kept} has a sector {unmet.figure:.1%} from the mean.{_busiest(problem)} "
                f"Widen the band to {band:g}, or ask for fewer sectors."
            )
        case Obstacle.CEILING:
            return InputError(
                f"The ceiling on contact ({settings.max_contact:g}) cannot be met: however the "
                f"minutes of the plans found{kept} are spent, some group's contact is at least "
                f"{math.ceil(unmet.figure * 1000) / 1000:g}. Raise the ceiling to that or more."
            )


def _busiest(problem: Problem) -> str:
    """A sentence, where one area's calls alone are over the band."""
    for shift in problem.evaluator.shifts:
        if shift.call_minutes is not None and shift.call_minutes.any():
            area = int(shift.call_minutes.argmax())
            over = shift.call_minutes[area] / shift.call_minutes.sum() * shift.sectors - 1
            if over > (problem.settings.workload_within or 0):
                return f" Area {problem.ids[area]} alone is {over:.0%} over it."
    return ""


def hot_spot_notices(problem: Problem) -> list[str]:
    """Without sharing, an area gets one sector's shift at most, less its own calls."""
    if problem.evaluator.rules.sharing:
        return []
    notices = []
    for name, shift in zip(problem.shifts, problem.evaluator.shifts, strict=True):
        area = int(shift.demand.argmax())
        own_calls = 0.0 if shift.call_minutes is None else shift.call_minutes[area]
        alone = (shift.shift_minutes - own_calls) / shift.demand[area]
        shared = shift.most_patrol_minutes / shift.capacity
        limit = (
            f"With no shared areas W_s cannot exceed {alone:.3f}; with sharing the limit is "
            f"{shared:.3f}, so the switch costs up to {shared - alone:.3f}."
            if shift.call_minutes is None
            else f"With calls each area has one sector, so W_s cannot exceed {alone:.3f}."
        )
        if alone < shared:
            notices.append(
                f"Area {problem.ids[area]} holds {shift.demand[area] / shift.capacity:.0%} of the "
                f"risk in {name}, more than one patrol can serve. {limit}"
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
