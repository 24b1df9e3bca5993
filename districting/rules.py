"""What a plan must respect beyond the paper's model."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from districting.arrays import Flags
from districting.graph import Graph
from districting.plan import Plan

# At full compactness an average border costs this many average legs of travel.
FULL_BORDER_PRICE = 12.0
# At full weight, a hundredth of the travel to calls is worth this many hundredths of a score.
FULL_RESPONSE_PRICE = 4.0


@dataclass(frozen=True, eq=False)
class Rules:
    """With the defaults there are none.

    shareable: where given, the only areas that may be shared, apart from locked ones.
    locks: the sectors of each locked area, which is in those and no others.
    closed: sectors that hold only their locked areas.
    workload_within: the most that a sector's call minutes may be from the mean, as a part of it.
    response: how much travel to calls counts, from 0 to 1.
    home: today's plan, from which `max_moves` counts.
    """

    sharing: bool = True
    shareable: frozenset[int] | None = None
    compactness: float = 0.0
    locks: Mapping[int, tuple[int, ...]] = field(default_factory=dict)
    closed: frozenset[int] = frozenset()
    max_moves: int | None = None
    home: Plan | None = None
    workload_within: float | None = None
    response: float = 0.0

    @property
    def names_sectors(self) -> bool:
        """Whether it matters which sector is which."""
        return bool(self.locks) or self.max_moves is not None

    def may_share(self, size: int) -> Flags:
        """Whether each of `size` areas may be in several sectors."""
        if not self.sharing or self.shareable is None:
            return np.full(size, self.sharing)
        return np.isin(np.arange(size), [*self.shareable, *self.locks])

    def pins(self, sector: int) -> set[int]:
        return {area for area, sectors in self.locks.items() if sector in sectors}

    def border_price(self, graph: Graph) -> float:
        """The minutes of travel that one unit of border is worth."""
        if not graph.border.sum():
            return 0.0
        minutes_per_border = float(graph.minutes.sum() / graph.border.sum())
        return self.compactness**2 * FULL_BORDER_PRICE * minutes_per_border

    def allow(self, plan: Plan, size: int) -> bool:
        holders = plan.holders(size)
        if any(holders[area] != sectors for area, sectors in self.locks.items()):
            return False
        if any(area not in self.locks for sector in self.closed for area in plan.members[sector]):
            return False
        if (np.bincount(plan.area, minlength=size)[~self.may_share(size)] > 1).any():
            return False
        if self.max_moves is None or self.home is None:
            return True
        return plan.moved_from(self.home, size) <= self.max_moves
