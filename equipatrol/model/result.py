"""A scenario at one λ, in the analyst's terms: ids, names and tables."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from districting import Payoff
from equipatrol.model.settings import Settings
from geodata import SectorMap


@dataclass(frozen=True, eq=False, kw_only=True)
class Scorecard:
    """One plan with its minutes, under one shift and λ.

    gap: how far below a proved bound for any plan, as a fraction of that bound.
    assignment: `area`, `sector`, `minutes`; a row for each area in each of its sectors.
    by_area: indexed by id: `sectors` (a tuple), `risk`, `residents`, `minutes`, `demand`,
        `service` (NaN where there is no risk).
    by_sector: indexed by name: `areas`, `travel_minutes`, `patrol_minutes`, `risk`, `residents`,
        `pieces`. A shared area's risk and residents are split by minutes, so the totals add up.
    trees: `sector`, `a`, `b`, `minutes`; the legs of each sector's spanning tree.
    border_metres: the length of the borders between sectors.
    """

    sectors: SectorMap
    w_s: float
    w_c: float
    gap: float
    contact: Mapping[str, float]
    least_served_area: str
    assignment: pd.DataFrame
    by_area: pd.DataFrame
    by_sector: pd.DataFrame
    trees: pd.DataFrame
    border_metres: float

    @property
    def least_exposed_group(self) -> str:
        return min(self.contact, key=self.contact.__getitem__)

    @property
    def most_exposed_group(self) -> str:
        return max(self.contact, key=self.contact.__getitem__)

    @property
    def contact_ratio(self) -> float | None:
        """Most over least exposed; None when some group has no contact at all."""
        return max(self.contact.values()) / self.w_c if self.w_c > 0 else None

    @property
    def shared_areas(self) -> list[str]:
        return [str(area) for area, names in self.by_area["sectors"].items() if len(names) > 1]


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """The best plan of a scenario at one λ, beside the plan in use.

    settings: as asked, with this result's `lambda_`, `shift` and `shift_minutes` filled in.
    current: scored with the same weights and its own number of sectors. None where none was
        named or it cannot be scored; a notice then says why.
    optimal: true only when CBC proved it.
    graph: `a`, `b`, `minutes`, `kind`; the links used, by area id, after any barriers.
    moves: `area`, `before`, `after` (tuples of sector names) for areas that change.
    notices: plain text that must be shown wherever the scores are.
    """

    settings: Settings
    plan: Scorecard
    current: Scorecard | None
    payoff: Payoff | None
    optimal: bool
    fixed: bool
    graph: pd.DataFrame
    moves: pd.DataFrame
    notices: tuple[str, ...]
