"""Shifts: named windows of hours and weekdays."""

import re
from dataclasses import dataclass

import numpy as np

from geodata.choices import Choice
from geodata.errors import InputError
from geodata.reading.clocks import DAY_MINUTES
from geodata.shapes import Floats, Mask

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_WEEKDAY_OF_DAY_ZERO = WEEKDAYS.index("thu")
_WINDOW = re.compile(r"(\d\d?)(?::([0-5]\d))?\s*[-–]\s*(\d\d?)(?::([0-5]\d))?\s*(?:@(.*))?")


@dataclass(frozen=True)
class Shift:
    """From `start` up to but not including `end`, in minutes since midnight.

    weekdays: the days on which it starts, Monday being 0; none means every day.
    """

    name: str
    start: int
    end: int
    weekdays: tuple[int, ...] = ()

    @property
    def minutes(self) -> int:
        return (self.end - self.start) % DAY_MINUTES or DAY_MINUTES

    def holds(self, day: Floats, minute: Floats) -> Mask:
        inside = (minute - self.start) % DAY_MINUTES < self.minutes
        if not self.weekdays:
            return inside
        started_on = day - (minute < self.start)
        return inside & np.isin((started_on + _WEEKDAY_OF_DAY_ZERO) % 7, self.weekdays)

    @property
    def window(self) -> str:
        """For example 22:00-08:00@fri,sat."""
        hours = "-".join(f"{m // 60:02d}:{m % 60:02d}" for m in (self.start, self.end))
        days = ",".join(WEEKDAYS[day] for day in self.weekdays)
        return f"{hours}@{days}" if days else hours


def parse_shift(name: str, window: str) -> Shift:
    """A shift from hours such as 22:00-08:00, and perhaps days such as @fri,sat or @mon-thu."""
    found = _WINDOW.fullmatch(window.strip())
    start, end = (int(found[i]) * 60 + int(found[i + 1] or 0) if found else 0 for i in (1, 3))
    if not found or not name.strip() or max(start, end) > DAY_MINUTES:
        raise InputError(
            f"Cannot read the shift “{name}” “{window}”. It needs a name and hours such as "
            "22:00-08:00.",
            Choice.SHIFT,
        )
    return Shift(name.strip(), start % DAY_MINUTES, end, _weekdays(found[5] or ""))


def _weekdays(text: str) -> tuple[int, ...]:
    days: set[int] = set()
    for span in filter(None, re.split(r"[,+\s]+", re.sub(r"\s*[-–]\s*", "-", text.lower()))):
        ends = [end[:3] for end in span.split("-")]
        if not set(ends) <= set(WEEKDAYS):
            raise InputError(f"Cannot read the weekdays “{text}”. Write, say, mon-thu or fri,sat.")
        first, last = WEEKDAYS.index(ends[0]), WEEKDAYS.index(ends[-1])
        days |= {(first + step) % 7 for step in range((last - first) % 7 + 1)}
    return tuple(sorted(days))
