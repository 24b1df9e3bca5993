"""The subsearches for one λ, kept aimed at its ideal minutes as the payoff matrix firms up."""

from dataclasses import dataclass, replace

import numpy as np

from districting.arrays import Floats
from districting.bound import free_allocation
from districting.compromise import GROUP, TERRITORIAL, Weights
from districting.pool import Pool
from districting.search.layout import Layout
from districting.search.recutting import Recutter
from districting.search.starts import first_plan
from districting.search.subsearch import Subsearch, rivals_for

# Spare minutes are wasted on W_s but count for W_c, so the less W_s weighs the less balance pays.
BALANCES = {TERRITORIAL: (0.9,), GROUP: (0.3, 0.02)}
COMPROMISE_BALANCES = (0.9, 0.3)
# A real plan has fewer minutes than the ideal, so a target just over a ceiling may be the best.
CEILING_STRETCHES = (1.0, 1.02)
# A target that moves less than this part of its minutes is not worth a fresh start.
SAME_TARGET = 0.02
# Rounds without a gain before a subsearch rests. Balance is the hard part, and cheap on few areas.
PATIENCE, MOST_PATIENCE, PATIENT_AREAS = 12, 60, 15_000
# Areas × sectors from which rounds are too slow for every subsearch to meet a band by itself.
BAND_FIRST_SIZE = 500_000
# To meet it, a first plan is cut on calls alone, scaled to this many times all the minutes.
BAND_EMPHASIS = 4.0


@dataclass
class _Attempt:
    stretch: float
    target: Floats
    subsearch: Subsearch


class Goal:
    """With `resume`, each subsearch takes up the pool's best plan."""

    def __init__(self, pool: Pool, lambda_: float, seed: list[int], *, resume: bool) -> None:
        self._pool, self._evaluator, self._lambda, self._resume = (
            pool,
            pool.evaluator,
            lambda_,
            resume,
        )
        self._random = np.random.default_rng(seed)
        self._weights: Weights | None = None
        self._attempts: list[_Attempt] = []
        self._recutter = Recutter(pool) if lambda_ == 0 else None
        self.is_end = lambda_ in (0, 1)
        patience = np.clip(PATIENT_AREAS / self._evaluator.graph.size, PATIENCE, MOST_PATIENCE)
        self.patience = float(patience) if lambda_ == 1 else PATIENCE

    @property
    def subsearches(self) -> list[Subsearch]:
        return [attempt.subsearch for attempt in self._attempts]

    @property
    def is_under_way(self) -> bool:
        """A compromise with no trade-off has nothing to search for."""
        idle = not self.is_end and self._pool.weights(self._lambda).is_end
        return idle or bool(self._attempts)

    @property
    def puts_band_first(self) -> bool:
        """Whether one subsearch meets the workload band, and the others start from its plan."""
        evaluator = self._evaluator
        is_large = evaluator.graph.size * evaluator.sectors >= BAND_FIRST_SIZE
        return is_large and evaluator.rules.workload_within is not None

    @property
    def has_settled(self) -> bool:
        """Its subsearches are rivals, so a weaker one that is still catching up does not count."""
        settled = [subsearch.has_settled for subsearch in self.subsearches]
        return self.is_under_way and (not settled or any(settled))

    def review(self) -> None:
        """Starts the subsearches or turns them to a new target. A compromise needs a trade-off."""
        if self._recutter and self._attempts:
            self._recutter.take_turn()
        weights = self._pool.weights(self._lambda)
        if weights == self._weights or (weights.is_end and not self.is_end):
            return
        self._weights = weights
        stretches = CEILING_STRETCHES if self._evaluator.shifts[0].max_contact else (1.0,)
        targets = {stretch: self._target(weights, stretch) for stretch in stretches}
        for attempt in self._attempts:
            self._turn(attempt, targets[attempt.stretch])
        self._attempts = self._attempts or [
            _Attempt(stretch, target, self._new_subsearch(target, balance))
            for stretch, target in targets.items()
            for balance in BALANCES.get(weights, COMPROMISE_BALANCES)
        ]

    def _target(self, weights: Weights, stretch: float) -> Floats:
        """Ideal minutes by area and shift."""
        shifts = [
            replace(shift, max_contact=shift.max_contact * stretch) if shift.max_contact else shift
            for shift in self._evaluator.shifts
        ]
        return np.column_stack([free_allocation(each).allocate(weights).by_area for each in shifts])

    def _turn(self, attempt: _Attempt, target: Floats) -> None:
        if np.abs(target - attempt.target).sum() > SAME_TARGET * target.sum():
            attempt.target = target
            plans = [layout.plan for layout in attempt.subsearch.layouts]
            attempt.subsearch.restart([Layout.of(self._evaluator, plan, target) for plan in plans])

    def _new_subsearch(self, target: Floats, balance: float) -> Subsearch:
        pool, evaluator, amount = self._pool, self._evaluator, target.mean(axis=1)
        if calls := [s.call_minutes for s in evaluator.shifts if s.call_minutes is not None]:
            on_calls = np.mean(calls, axis=0)
            amount = amount + on_calls
            if self.puts_band_first and on_calls.any():
                amount = BAND_EMPHASIS * evaluator.shifts[0].capacity * on_calls / on_calls.sum()
        plans = [first_plan(evaluator, amount, self._random) for _ in range(rivals_for(evaluator))]
        layouts = [Layout.of(evaluator, plan, target) for plan in plans]
        if self._resume or (self.puts_band_first and pool.plans):
            best = pool.champion(self._lambda)
            minutes = evaluator.allocation(best, pool.weights(self._lambda), 0).minutes
            layouts[0] = Layout.of(evaluator, best, target, minutes)
        return Subsearch(evaluator, layouts, balance, self._random)
