"""What the analyst asks for."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The choices behind one scenario. With the defaults, the model is the paper's.

    shift: a column of the territory's `risk`.
    shift_minutes: None takes the territory's own length for that shift.
    lambda_: 1 is all territorial fairness (W_s), 0 all group fairness (W_c).
    current: the name of the configuration in use to compare with.
    time_limit: seconds for all the solving; None stops when the search no longer improves.
    max_moves: how many areas may change their sectors from `current`.
    max_contact: a ceiling on every group's contact.
    locks: (area id, sector name) pairs. A locked area is in just the sectors it is locked to.
    closed_sectors: sectors that hold their locked areas and no others.
    barriers: lines as WKT in longitude and latitude; links that cross one are removed.
    all_shifts: one map for every shift of the territory; `shift` is then the one shown.
    """

    sectors: int
    shift: str
    shift_minutes: float | None = None
    speed: float = 100.0
    lambda_: float = 0.5
    current: str | None = None
    method: Literal["search", "exact"] = "search"
    time_limit: float | None = None
    seed: int = 0
    compactness: float = 0.0
    sharing: bool = True
    max_moves: int | None = None
    max_contact: float | None = None
    locks: tuple[tuple[str, str], ...] = ()
    closed_sectors: tuple[str, ...] = ()
    barriers: tuple[str, ...] = ()
    all_shifts: bool = False
