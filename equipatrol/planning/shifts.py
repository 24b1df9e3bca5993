"""The time that one shift holds, and what calls take out of it."""

import math
from dataclasses import dataclass

import numpy as np

from districting.arrays import Floats
from equipatrol.model.settings import Settings
from geodata import Territory

# A common guide for staffing: calls take at most this part of patrols' time.
MOST_ON_CALLS = 0.6


@dataclass(frozen=True)
class ShiftCalls:
    """By area, in one shift."""

    count: Floats
    minutes: Floats


def shift_minutes_of(territory: Territory, settings: Settings, shift: str) -> float:
    if shift == settings.shift and settings.shift_minutes is not None:
        return settings.shift_minutes
    return territory.shift_minutes[shift]


def sector_minutes_of(territory: Territory, settings: Settings, shift: str) -> float:
    """The time of all of a sector's patrols."""
    return shift_minutes_of(territory, settings, shift) * settings.patrols


def calls_in(territory: Territory, settings: Settings, shift: str) -> ShiftCalls | None:
    if territory.calls is None:
        return None
    hours = shift_minutes_of(territory, settings, shift) / 60
    tables = territory.calls.count, territory.calls.minutes
    return ShiftCalls(*(np.asarray(table[shift], np.float64) * hours for table in tables))


def patrols_for_calls(territory: Territory, sectors: int, shift: str) -> int:
    """The fewest patrols in each sector that keep to the guide."""
    busy = float(territory.calls.minutes[shift].sum()) / 60 if territory.calls else 0.0
    return max(math.ceil(busy / (MOST_ON_CALLS * sectors)), 1)
