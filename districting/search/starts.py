"""Plans to start from that are connected and keep to the rules."""

from collections import deque
from dataclasses import replace

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csgraph

from districting.arrays import Floats
from districting.errors import Obstacle, UnmetError
from districting.evaluator import Evaluator
from districting.graph import Graph
from districting.plan import Plan
from districting.rules import Rules
from districting.search.bisection import bisected

ATTEMPTS = 24
# A path between locked areas prefers the areas that its sector was to have anyway.
OWN_GROUND = 0.05


def first_plan(evaluator: Evaluator, amount: Floats, random: np.random.Generator) -> Plan:
    """Raises UnmetError when the rules leave no way that several attempts can find."""
    rules, faults = evaluator.rules, []
    for _ in range(ATTEMPTS):
        try:
            if rules.home is None or rules.max_moves is None:
                wanted = _fresh(evaluator, amount, random)
                return (
                    _repaired(evaluator.graph, rules, wanted, random)
                    if rules.locks
                    else Plan.of(wanted)
                )
            wanted = [set(areas) for areas in rules.home.members]
            plan = _repaired(evaluator.graph, rules, wanted, random)
            moved = plan.moved_from(rules.home, evaluator.graph.size)
            if moved <= rules.max_moves:
                return plan
            raise UnmetError(Obstacle.MOVES, figure=moved)
        except UnmetError as fault:
            faults.append(fault)
    raise min(faults, key=lambda fault: (fault.obstacle != Obstacle.MOVES, fault.figure))


def _fresh(evaluator: Evaluator, amount: Floats, random: np.random.Generator) -> list[set[int]]:
    """Sectors drawn without regard to pins, numbered so that most pins are already in place."""
    rules, graph = evaluator.rules, evaluator.graph
    shut = {area for area, sectors in rules.locks.items() if rules.closed.issuperset(sectors)}
    areas = np.array([area for area in range(graph.size) if area not in shut], dtype=np.int64)
    drawn = [sector for sector in range(evaluator.sectors) if sector not in rules.closed]
    rest = graph.among(areas)
    if len(areas) < len(drawn):
        raise UnmetError(Obstacle.NO_FREE_AREA)
    wanted: list[set[int]] = [set() for _ in range(evaluator.sectors)]
    if not len(areas):
        return wanted
    if len(pieces := rest.pieces()) > len(drawn):
        raise UnmetError(Obstacle.CUT_OFF, areas=areas[pieces[-1]].tolist())
    minutes = float(np.mean([shift.shift_minutes for shift in evaluator.shifts]))
    cut = bisected(
        rest, amount[areas], len(drawn), minutes, rules.may_share(graph.size)[areas], random
    )
    parts = [set(areas[part].tolist()) for part in cut]
    pins = [rules.pins(sector) for sector in drawn]
    overlap = [[len(part & own) for part in parts] for own in pins]
    for row, column in zip(*linear_sum_assignment(overlap, maximize=True), strict=True):
        wanted[drawn[row]] = parts[column]
    return wanted


def _repaired(
    graph: Graph, rules: Rules, wanted: list[set[int]], random: np.random.Generator
) -> Plan:
    """The nearest thing to `wanted` in which every sector is connected and holds its pins."""
    cores = _cores(graph, rules, wanted, random)
    taken = set().union(*cores)
    members, shareable = [], _shareable(graph, rules)
    for sector, core in enumerate(cores):
        ground = core if sector in rules.closed else core | (wanted[sector] - taken)
        if sector not in rules.closed:
            ground |= wanted[sector] & shareable
        pieces = (set(piece.tolist()) for piece in graph.pieces(sorted(ground)))
        members.append(next(piece for piece in pieces if core <= piece))
        taken |= members[-1] - shareable
    _adopt_strays(graph, rules, members)
    return Plan.of(members)


def _shareable(graph: Graph, rules: Rules) -> set[int]:
    """The areas that any sector may take, though another has them."""
    return set(np.flatnonzero(rules.may_share(graph.size)).tolist()) - set(rules.locks)


def _cores(
    graph: Graph, rules: Rules, wanted: list[set[int]], random: np.random.Generator
) -> list[set[int]]:
    """What each sector must keep: its pins with paths between them, or else any one area."""
    cores = [rules.pins(sector) for sector in range(len(wanted))]
    taken, shareable = set(rules.locks), _shareable(graph, rules)
    for sector in sorted(random.permutation(len(cores)).tolist(), key=lambda at: not cores[at]):
        barred = taken - shareable
        if cores[sector]:
            passable = set() if sector in rules.closed else set(range(graph.size)) - barred
            cores[sector] = _joined(graph, cores[sector], passable, wanted[sector], sector)
        else:
            free = wanted[sector] - barred or set(range(graph.size)) - barred
            if not free:
                raise UnmetError(Obstacle.NO_FREE_AREA)
            cores[sector] = {int(random.choice(graph.pieces(sorted(free))[0]))}
        taken |= cores[sector]
    return cores


def _joined(
    graph: Graph, pins: set[int], passable: set[int], preferred: set[int], sector: int
) -> set[int]:
    areas = np.array(sorted(pins | passable), dtype=np.int64)
    local, own = graph.among(areas), np.isin(areas, list(preferred | pins))
    cost = np.where(own[local.a] & own[local.b], OWN_GROUND, 1.0) * local.minutes
    first, *others = local.pieces(np.flatnonzero(np.isin(areas, list(pins))).tolist())
    core, matrix = set(first.tolist()), replace(local, minutes=cost).matrix
    for piece in others:
        distance, previous, _ = csgraph.dijkstra(
            matrix, indices=sorted(core), min_only=True, return_predecessors=True
        )
        area = int(piece[distance[piece].argmin()])
        if not np.isfinite(distance[area]):
            raise UnmetError(Obstacle.PINS_APART, sector=sector, areas=areas[piece].tolist())
        core.update(piece.tolist())
        while (area := int(previous[area])) >= 0:
            core.add(area)
    return set(areas[list(core)].tolist())


def _adopt_strays(graph: Graph, rules: Rules, members: list[set[int]]) -> None:
    """Open sectors grow, a step at a time, over the areas that have none."""
    strays = set(range(graph.size)).difference(*members)
    growing = deque(
        (area, sector)
        for sector, areas in enumerate(members)
        if sector not in rules.closed
        for area in sorted(areas)
    )
    while growing and strays:
        area, sector = growing.popleft()
        for neighbour in graph.neighbours(area):
            if neighbour in strays:
                strays.remove(neighbour)
                members[sector].add(neighbour)
                growing.append((neighbour, sector))
    if strays:
        raise UnmetError(Obstacle.CUT_OFF, areas=sorted(strays))
