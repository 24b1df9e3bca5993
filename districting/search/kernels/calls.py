"""What calls add to annealing: their minutes, the band of workloads, and the travel to them."""

import math

from districting.search.compiling import inlined, step
from districting.search.kernels.state import State


@inlined
def call_minutes(state: State, sector: int, shift: int) -> float:
    return float(state.total[sector, len(state.shift_minutes) + shift])


@inlined
def outside_band(state: State, minutes: float, shift: int) -> float:
    return float(max(state.band[shift, 0] - minutes, minutes - state.band[shift, 1], 0.0))


@step
def added_call_travel(state: State) -> float:
    """By the edits in hand, with the centres where they are."""
    added = 0.0
    for index in range(state.dials[0].edits):
        edit = state.edits[index]
        old, new = state.sectors[edit.source].centre, state.sectors[edit.target].centre
        further = state.reach[new, edit.area] - state.reach[old, edit.area]
        added += state.areas[edit.area].calls * further
    return added


@step
def move_centres(state: State) -> float:
    """Gives each sector its best centre, and returns the travel to all calls."""
    total = 0.0
    for sector in range(len(state.sectors)):
        count = 0
        for area in range(len(state.areas)):
            if state.nodes[sector, area].inside:
                state.visited[count] = area
                count += 1
        least, has_own = math.inf, False
        for centre in range(len(state.centres)):
            has_own |= state.nodes[sector, state.centres[centre]].inside
        for centre in range(len(state.centres)):
            if has_own and not state.nodes[sector, state.centres[centre]].inside:
                continue
            travel = 0.0
            for index in range(count):
                area = state.visited[index]
                travel += state.areas[area].calls * state.reach[centre, area]
            if travel < least:
                least, state.sectors[sector].centre = travel, centre
        total += least
    return total
