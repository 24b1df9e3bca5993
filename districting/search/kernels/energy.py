"""What annealing lowers: travel, and a soft maximum of the loads that stiffens as it cools."""

import math

from districting.arrays import Floats
from districting.search.compiling import inlined, kernel, step
from districting.search.kernels.calls import call_minutes, outside_band
from districting.search.kernels.state import OWN, State
from districting.search.kernels.trees import add_amount

LEAST_ALPHA, MOST_ALPHA = 1e-3, 4.0
LARGEST_EXPONENT = 50.0
# Loads that differ by less than this many minutes are level.
LEVEL_ENOUGH = 1e-4
BAND_PENALTY, BAND_STEP = 1000.0, 0.01


@kernel
def merit(travel: Floats, total: Floats, shift_minutes: Floats, balance: float) -> float:
    """The part of all minutes that the tightest sector lets every area have, blended with the part
    that is not travel. Negative when some sector cannot be travelled."""
    shifts = len(shift_minutes)
    tightest, overrun, room, held = math.inf, 0.0, 0.0, 0.0
    for sector in range(len(travel)):
        for shift in range(len(shift_minutes)):
            spare = shift_minutes[shift] - travel[sector]
            if total.shape[1] > shifts:
                spare -= total[sector, shifts + shift]
            overrun += min(spare, 0.0)
            room += spare
            held += total[sector, shift]
            if total[sector, shift] > 0:
                tightest = min(tightest, spare / total[sector, shift])
    capacity = room + len(shift_minutes) * travel.sum()
    if overrun < 0:
        return float(overrun / capacity - 1)
    served = tightest * held if held else 0.0
    return float((balance * served + (1 - balance) * room) / capacity)


@kernel
def band_penalty(total: Floats, band: Floats) -> float:
    """A step and a steep slope, so that a layout inside the band beats any outside it."""
    shifts, outside = len(band), 0.0
    for sector in range(len(total) if total.shape[1] > shifts else 0):
        for shift in range(shifts):
            minutes, (least, most) = total[sector, shifts + shift], band[shift]
            if not least <= minutes <= most:
                part = max(least - minutes, minutes - most) / most
                outside += part * (1 + part)
    return BAND_PENALTY * (outside + BAND_STEP) if outside else 0.0


@inlined
def overload(state: State, sector: int, shift: int) -> float:
    load = state.sectors[sector].travel + state.dials[0].alpha * state.total[sector, shift]
    if state.dials[0].has_calls:
        load += call_minutes(state, sector, shift)
    return float(load - state.shift_minutes[shift])


@inlined
def strain(state: State, over: float) -> float:
    dials = state.dials[0]
    exponent = min(dials.stiffness * (over - dials.level), LARGEST_EXPONENT)
    return float(math.exp(exponent) / dials.stiffness)


@inlined
def blend(state: State, strains: float, travel: float) -> float:
    balance = state.dials[0].balance
    return float(balance * strains / len(state.shift_minutes) + (1 - balance) * travel)


@step
def update_energy(state: State, sector: int) -> None:
    strains, outside, dials = 0.0, 0.0, state.dials[0]
    for shift in range(len(state.shift_minutes)):
        strains += strain(state, overload(state, sector, shift))
        if dials.has_calls:
            outside += outside_band(state, call_minutes(state, sector, shift), shift)
    energy = blend(state, strains, state.sectors[sector].travel)
    state.sectors[sector].energy = energy + dials.band_price * outside


@step
def level_loads(state: State, area: int, first: int, second: int) -> None:
    """Passes minutes of a shared area from the busier of two sectors to the other."""
    changed = False
    for shift in range(len(state.shift_minutes)):
        excess = (overload(state, first, shift) - overload(state, second, shift)) / 2
        amount = min(excess / state.dials[0].alpha, state.amount[first, area, OWN, shift])
        amount = max(amount, -state.amount[second, area, OWN, shift])
        if abs(amount) > LEVEL_ENOUGH:
            add_amount(state, first, area, shift, -amount)
            add_amount(state, second, area, shift, amount)
            changed = True
    if changed:
        update_energy(state, first)
        update_energy(state, second)


@step
def fit_alpha(state: State) -> None:
    """Newton's method for the alpha at which the soft maximum of the loads just fills the shift."""
    dials = state.dials[0]
    for _ in range(3):
        level, slope = _soft_maximum(state)
        if slope > 0:
            dials.alpha = min(max(dials.alpha - level / slope, LEAST_ALPHA), MOST_ALPHA)
    dials.level, _ = _soft_maximum(state)
    for sector in range(len(state.sectors)):
        update_energy(state, sector)


@step
def _soft_maximum(state: State) -> tuple[float, float]:
    """Of the overloads, and its slope in alpha."""
    sectors, shifts = len(state.sectors), len(state.shift_minutes)
    stiffness, highest = state.dials[0].stiffness, -math.inf
    for sector in range(sectors):
        for shift in range(shifts):
            highest = max(highest, overload(state, sector, shift))
    weights, slope = 0.0, 0.0
    for sector in range(sectors):
        for shift in range(shifts):
            weight = math.exp(stiffness * (overload(state, sector, shift) - highest))
            weights += weight
            slope += weight * state.total[sector, shift]
    return highest + math.log(weights / (sectors * shifts)) / stiffness, slope / weights
