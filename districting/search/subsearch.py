"""Improving a few rival layouts towards one target, a round of independent jobs at a time."""

import math
from collections.abc import Sequence

import numpy as np

from districting.arrays import Floats, Ints
from districting.evaluator import Evaluator
from districting.search.kernels.energy import band_penalty, merit
from districting.search.layout import Layout, Redrawing, band_of
from districting.search.regions import RegionTask

# A round's jobs do not depend on the number of cores, so neither does the plan.
JOBS_A_ROUND = 8
REGION_SECTORS = (2, 6)
# The tightest sector often needs relief from further away.
TIGHTEST_REGION_SECTORS = (2, 12)
HEAT, STIFFNESS = (0.08, 0.8), (0.1, 20.0)
# With fewer areas than this in a sector, each move upsets its load more and needs more heat.
FINE_SECTOR = 10
FIRST_SWEEPS, MOST_SWEEPS, SWEEP_GROWTH = 200, 2000, 1.15
LEAST_WORK, MOST_WORK = 10_000, 2_000_000
# Annealing all sectors at once keeps a table of areas by sectors.
LARGEST_WHOLE = 1_000_000
CULL_EVERY = 8
REAL_GAIN = 1e-4
FEWEST_ROUNDS, SETTLED_GAIN = 4, 0.01


def rivals_for(evaluator: Evaluator) -> int:
    """Enough layouts to fill a round."""
    regions = max(1, round(evaluator.sectors / sum(REGION_SECTORS) * 2))
    if evaluator.rules.max_moves is not None:
        regions = 2
    return max(1, round(JOBS_A_ROUND / regions))


class Subsearch:
    """`balance` is how much the tightest sector counts, against travel in all."""

    def __init__(
        self,
        evaluator: Evaluator,
        layouts: Sequence[Layout],
        balance: float,
        random: np.random.Generator,
    ) -> None:
        self._evaluator, self._balance, self._random = evaluator, balance, random
        self._shift_minutes = np.array(
            [shift.shift_minutes for shift in evaluator.shifts], dtype=float
        )
        self._open = np.array(
            sorted(set(range(evaluator.sectors)) - evaluator.rules.closed), dtype=np.int64
        )
        self._band = band_of(evaluator)
        self._owners: list[int] = []
        self.rounds = 0
        self.restart(layouts)

    def restart(self, layouts: Sequence[Layout]) -> None:
        self.layouts = list(layouts)
        self._mark, self._marked_round = self.merit(self.best), self.rounds
        self._merits = [self._mark]

    @property
    def has_settled(self) -> bool:
        """Whether it has had a few rounds, and the last third of them gained little."""
        if len(self._open) < 2:
            return True
        recent = self._merits[-1] - self._merits[(len(self._merits) - 1) * 2 // 3]
        return self.rounds >= FEWEST_ROUNDS and recent < SETTLED_GAIN

    def staleness(self, patience: float) -> float:
        """1 after `patience` rounds without a real gain, or half as many as the last gain took."""
        if len(self._open) < 2:
            return math.inf
        return (self.rounds - self._marked_round) / max(patience, self._marked_round / 2)

    @property
    def best(self) -> Layout:
        return max(self.layouts, key=self.merit)

    def merit(self, layout: Layout) -> float:
        if not len(self._open):
            return 0.0
        travel, total = layout.travel[self._open], layout.total[self._open]
        value = merit(travel, total, self._shift_minutes, self._balance)
        on_calls = total[:, len(self._shift_minutes) :].sum() / len(self._shift_minutes)
        capacity = max(len(travel) * self._shift_minutes.mean() - on_calls, 1.0)
        rules = self._evaluator.rules
        if rules.compactness or rules.response:
            value -= self._evaluator.charges(layout.plan) / capacity
        return value - band_penalty(total, self._band)

    def jobs(self) -> list[RegionTask]:
        owned = [
            (owner, self._job(layout, sectors))
            for owner, layout in enumerate(self.layouts)
            for sectors in self._regions(layout)
        ]
        self._owners = [owner for owner, _ in owned]
        return [job for _, job in owned]

    def absorb(self, results: Sequence[Redrawing | None]) -> None:
        """Takes the results of `jobs`, in their order."""
        for owner, layout in enumerate(self.layouts):
            pairs = zip(self._owners, results, strict=True)
            self.layouts[owner] = layout.redrawn([new for by, new in pairs if by == owner and new])
        self.rounds += 1
        if (reached := self.merit(self.best)) > self._mark + REAL_GAIN:
            self._mark, self._marked_round = reached, self.rounds
        self._merits.append(reached)
        if self.rounds % CULL_EVERY == 0:
            self.layouts.sort(key=self.merit)
            self.layouts[0] = self.layouts[-1]

    def _job(self, layout: Layout, sectors: Ints) -> RegionTask:
        """Early jobs are short, for a quick first answer. No two start annealing alike."""
        areas = int(np.bincount(layout.held.sector)[sectors].sum())
        sweeps = min(FIRST_SWEEPS * SWEEP_GROWTH ** min(self.rounds, 100), MOST_SWEEPS)
        sweeps = max(min(sweeps, MOST_WORK / areas), FIRST_SWEEPS, LEAST_WORK / areas)
        coarseness = max(1.0, FINE_SECTOR * len(sectors) / areas)
        return RegionTask(
            layout=layout,
            sectors=sectors,
            balance=self._balance,
            heat=self._log_uniform(HEAT[0], HEAT[1] * coarseness),
            stiffness=self._log_uniform(*STIFFNESS),
            sweeps=int(sweeps),
            seed=int(self._random.integers(2**62)),
        )

    def _log_uniform(self, low: float, high: float) -> float:
        return math.exp(self._random.uniform(math.log(low), math.log(high)))

    def _regions(self, layout: Layout) -> list[Ints]:
        """Groups of touching sectors, no two overlapping, grown from the tightest sectors first."""
        if len(self._open) < 2:
            return []
        evaluator = self._evaluator
        first_look = self.rounds == 0 and evaluator.graph.size * evaluator.sectors <= LARGEST_WHOLE
        if first_look or evaluator.rules.max_moves is not None:
            return [self._open]
        touching, free = layout.plan.touching(evaluator.graph), set(self._open.tolist())
        regions: list[Ints] = []
        for sector in np.argsort(self._ease(layout), kind="stable").tolist():
            if sector in free:
                sizes = REGION_SECTORS if regions else TIGHTEST_REGION_SECTORS
                size = int(self._random.integers(*sizes, endpoint=True))
                region = self._grown(sector, size, touching, free)
                if len(region) > 1:
                    regions.append(np.array(sorted(region), dtype=np.int64))
        return regions

    def _ease(self, layout: Layout) -> Floats:
        """Lowest for the sectors that most need redrawing."""
        target, calls = np.hsplit(layout.total, [len(self._shift_minutes)])
        room = self._shift_minutes - layout.travel[:, None]
        if not calls.size:
            return np.asarray((room / np.maximum(target, 1e-9)).min(axis=1))
        outside = np.maximum(self._band[:, 0] - calls, calls - self._band[:, 1])
        ease = np.where(outside > 0, -outside, (room - calls) / np.maximum(target, 1e-9))
        return np.asarray(ease.min(axis=1))

    def _grown(
        self, sector: int, size: int, touching: list[list[int]], free: set[int]
    ) -> list[int]:
        region = [sector]
        free.remove(sector)
        while len(region) < size:
            near = [other for member in region for other in touching[member] if other in free]
            if not near:
                break
            region.append(near[self._random.integers(len(near))])
            free.remove(region[-1])
        return region
