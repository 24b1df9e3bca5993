"""The climbs that pursue one λ, kept aimed at its ideal minutes as the payoff matrix firms up."""

import numpy as np

from districting.bound import free_allocation
from districting.compromise import Weights
from districting.plan import Plan
from districting.pool import Pool
from districting.search.climb import Climb, rivals_for
from districting.search.layout import Layout
from districting.search.starts import first_plan

# Spare minutes are wasted on W_s but count for W_c, so the less W_s weighs the less balance pays.
TERRITORIAL_BALANCES = (0.9,)
COMPROMISE_BALANCES = (0.9, 0.3)
GROUP_BALANCES = (0.3, 0.02)
# A target that moves less than this part of its minutes is not worth a fresh start.
SAME_TARGET = 0.02


class Goal:
    """With `resume`, each climb takes up the pool's best plan."""

    def __init__(self, pool: Pool, lambda_: float, seed: list[int], *, resume: bool) -> None:
        self._pool, self._lambda, self._resume = pool, lambda_, resume
        self._random = np.random.default_rng(seed)
        self._weights: Weights | None = None
        self._target = np.zeros(0)
        self.is_end = lambda_ in (0, 1)
        self.climbs: list[Climb] = []

    def aim(self) -> None:
        """Starts the climbs or turns them to a new target. A compromise needs a trade-off."""
        pool = self._pool
        weights = pool.weights(self._lambda)
        if weights == self._weights or (weights.is_end and not self.is_end):
            return
        target = np.column_stack(
            [free_allocation(shift).allocate(weights).by_area for shift in pool.judge.shifts]
        )
        self._weights = weights
        if not self.climbs:
            self._target = target
            self.climbs = [self._new_climb(balance) for balance in _balances(weights)]
        elif np.abs(target - self._target).sum() > SAME_TARGET * target.sum():
            self._target = target
            for climb in self.climbs:
                climb.restart([self._retargeted(layout) for layout in climb.layouts])

    def _new_climb(self, balance: float) -> Climb:
        judge, amount = self._pool.judge, self._target.mean(axis=1)
        plans = [first_plan(judge, amount, self._random) for _ in range(rivals_for(judge))]
        layouts = [Layout.of(judge, plan, self._target) for plan in plans]
        if self._resume:
            layouts[0] = self._resumed(self._pool.champion(self._lambda))
        return Climb(judge, layouts, balance, self._random)

    def _resumed(self, plan: Plan) -> Layout:
        judge = self._pool.judge
        minutes = judge.allocation(plan, self._pool.weights(self._lambda), 0).minutes
        return Layout.of(judge, plan, self._target, minutes)

    def _retargeted(self, layout: Layout) -> Layout:
        return Layout.of(self._pool.judge, layout.plan, self._target)


def _balances(weights: Weights) -> tuple[float, ...]:
    if not weights.is_end:
        return COMPROMISE_BALANCES
    return TERRITORIAL_BALANCES if weights.w_s else GROUP_BALANCES
