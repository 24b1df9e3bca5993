"""A move written out area by area: checked against the rules, then carried out."""

import math

import numpy as np

from districting.search.compiling import inlined, step
from districting.search.kernels.calls import added_call_travel
from districting.search.kernels.state import BRANCH, NONE, OWN, State


@inlined
def note_edit(state: State, area: int, source: int, target: int, leaves: bool) -> None:
    edit = state.edits[state.dials[0].edits]
    edit.area, edit.source, edit.target, edit.leaves = area, source, target, leaves
    state.dials[0].edits += 1


@step
def note_part(state: State, source: int, target: int, top: int, part: int) -> None:
    done = state.dials[0].edits
    note_edit(state, top, source, target, True)
    while part == BRANCH and done < state.dials[0].edits:
        child = state.nodes[source, state.edits[done].area].child
        while child != NONE:
            note_edit(state, child, source, target, True)
            child = state.nodes[source, child].sibling
        done += 1


@step
def rules_permit(state: State, budget: float) -> bool:
    """Whether the edits keep to locks and the limit on moves, and their prices to the budget."""
    dials = state.dials[0]
    for index in range(dials.edits):
        if state.areas[state.edits[index].area].locked:
            return False
    dials.work += dials.edits
    border, moved = dials.border, dials.moved
    for index in range(dials.edits):
        edit = state.edits[index]
        _set_inside(state, edit.area, edit.target, True)
        _set_inside(state, edit.area, edit.source, not edit.leaves)
    price = dials.border_price * (dials.border - border) + dials.move_price * (dials.moved - moved)
    if dials.call_price:
        price += dials.call_price * added_call_travel(state)
    price = price if dials.moved <= dials.max_moves else math.inf
    for index in range(dials.edits):
        edit = state.edits[index]
        _set_inside(state, edit.area, edit.source, True)
        _set_inside(state, edit.area, edit.target, _slot(state, edit.area, edit.target) != NONE)
    dials.border = border
    return bool(price < budget)


@step
def apply_edits(state: State) -> None:
    """The trees of the sectors involved must be built again afterwards."""
    for index in range(state.dials[0].edits):
        edit = state.edits[index]
        area = edit.area
        if not state.nodes[edit.target, area].inside:
            join(state, area, edit.target)
        if edit.leaves:
            for shift in range(state.total.shape[1]):
                given = state.amount[edit.source, area, OWN, shift]
                state.amount[edit.target, area, OWN, shift] += given
                state.amount[edit.source, area, OWN, shift] = 0.0
            slot = _slot(state, area, edit.source)
            state.areas[area].holders -= 1
            state.holders[area, slot] = state.holders[area, state.areas[area].holders]
            _set_inside(state, area, edit.source, False)


@step
def join(state: State, area: int, sector: int) -> None:
    state.holders[area, state.areas[area].holders] = sector
    state.areas[area].holders += 1
    _set_inside(state, area, sector, True)


@inlined
def _slot(state: State, area: int, sector: int) -> int:
    for slot in range(state.areas[area].holders):
        if state.holders[area, slot] == sector:
            return slot
    return NONE


@step
def _set_inside(state: State, area: int, sector: int, inside: bool) -> None:
    """Keeps count of the moved areas and of the border between sectors."""
    node, record, dials = state.nodes[sector, area], state.areas[area], state.dials[0]
    if node.inside == inside:
        return
    node.inside = inside
    was_away = record.away > 0
    record.away += -1 if inside == node.home else 1
    dials.moved += int(record.away > 0) - int(was_away)
    if dials.border_price:
        dials.border -= _border_around(state, area)
        record.mark ^= _mark_of(sector)
        dials.border += _border_around(state, area)


@inlined
def _border_around(state: State, area: int) -> float:
    record, border = state.areas[area], 0.0
    for index in range(record.first_arc, record.first_arc + record.arcs):
        if state.areas[state.arcs[index].to].mark != record.mark:
            border += state.arcs[index].border
    return border


@inlined
def _mark_of(sector: int) -> np.uint64:
    """Scrambled, so that no two sets of sectors are likely to add up alike."""
    bits = np.uint64(sector + 1) * np.uint64(0x9E3779B97F4A7C15)
    return (bits ^ (bits >> np.uint64(31))) * np.uint64(0xBF58476D1CE4E5B9)
