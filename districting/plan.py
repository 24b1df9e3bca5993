"""A plan: which areas each sector holds."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from districting.arrays import Floats, Ints
from districting.graph import Graph


@dataclass(frozen=True)
class Plan:
    """The sorted areas of each sector. An area may be in several.

    A *membership* is one area in one sector; `area` and `sector` list them all, sector by sector.
    """

    members: tuple[tuple[int, ...], ...]

    @classmethod
    def of(cls, sectors: Iterable[Iterable[int]]) -> "Plan":
        return cls(tuple(tuple(sorted({int(area) for area in areas})) for areas in sectors))

    @cached_property
    def area(self) -> Ints:
        return np.array([area for areas in self.members for area in areas], dtype=np.int64)

    @cached_property
    def sector(self) -> Ints:
        return np.repeat(np.arange(len(self.members)), [len(areas) for areas in self.members])

    def holders(self, size: int) -> list[tuple[int, ...]]:
        """The sectors of each of `size` areas."""
        found: list[tuple[int, ...]] = [()] * size
        for sector, areas in enumerate(self.members):
            for area in areas:
                found[area] += (sector,)
        return found

    def shared_memberships(self) -> list[tuple[int, int]]:
        """Each (area, sector) whose area is in another sector too."""
        shared = np.bincount(self.area)[self.area] > 1
        return list(zip(self.area[shared].tolist(), self.sector[shared].tolist(), strict=True))

    def parts(self, minutes: Floats) -> Floats:
        """Each membership's part of its area's minutes; equal parts where the area has none."""
        weights = np.where(np.bincount(self.area, minutes)[self.area] > 0, minutes, 1.0)
        return weights / np.bincount(self.area, weights)[self.area]

    def without(self, area: int, sector: int) -> "Plan":
        kept = tuple(member for member in self.members[sector] if member != area)
        return Plan((*self.members[:sector], kept, *self.members[sector + 1 :]))

    def moved_from(self, other: "Plan", size: int) -> int:
        """How many areas have other sectors here than there."""
        pairs = zip(self.holders(size), other.holders(size), strict=True)
        return sum(here != there for here, there in pairs)

    def touching(self, graph: Graph) -> list[list[int]]:
        """Sectors that each sector borders or overlaps; a shared area counts for one of its own."""
        one_holder = np.zeros(graph.size, dtype=np.int64)
        one_holder[self.area] = self.sector
        touches = np.zeros((len(self.members), len(self.members)), dtype=bool)
        touches[one_holder[graph.a], one_holder[graph.b]] = True
        touches[one_holder[self.area], self.sector] = True
        np.fill_diagonal(touches, False)
        return [np.flatnonzero(row).tolist() for row in touches | touches.T]

    def border(self, graph: Graph) -> float:
        """The length of border that lies on some sector's outline."""
        kinds: dict[tuple[int, ...], int] = {}
        kind = np.array([kinds.setdefault(held, len(kinds)) for held in self.holders(graph.size)])
        return float(graph.border[kind[graph.a] != kind[graph.b]].sum())
