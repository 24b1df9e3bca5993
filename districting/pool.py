"""The best plans found so far, one for each λ that is sought."""

from collections.abc import Iterable, Sequence

import numpy as np

from districting.compromise import Payoff, Weights
from districting.errors import Obstacle, UnmetError
from districting.evaluator import Evaluator
from districting.plan import Plan
from districting.sharing import without_idle_shares

BAND_ROUNDING = 1e-9
# A plan that fails a later check came nearer.
_CHECKS = (Obstacle.TRAVEL, Obstacle.WORKLOAD, Obstacle.CEILING)


class Pool:
    """`lambdas` must hold both ends if they hold anything between. `keep` is never thrown out."""

    def __init__(
        self, evaluator: Evaluator, lambdas: Sequence[float], keep: Iterable[Plan] = ()
    ) -> None:
        self.evaluator, self.lambdas = evaluator, tuple(lambdas)
        self.plans: list[Plan] = []
        self.payoff: Payoff | None = None
        self._nearest_miss: UnmetError | None = None
        self._kept = [plan for plan in keep if self.is_solution(plan)]
        self._nearest_miss = None
        self.offer(self._kept)

    def weights(self, lambda_: float) -> Weights:
        return self.evaluator.weights(self.payoff, lambda_)

    def champion(self, lambda_: float) -> Plan:
        return self.evaluator.best(self.plans, self.weights(lambda_))

    def offer(self, plans: Iterable[Plan]) -> None:
        new = [plan for plan in dict.fromkeys(plans) if plan not in self.plans]
        self._take([*self.plans, *filter(self.is_solution, new)])

    def drop_idle_shares(self) -> None:
        goals = dict.fromkeys(map(self.weights, self.lambdas))
        champions = {weights: self.evaluator.best(self.plans, weights) for weights in goals}
        lean = [without_idle_shares(self.evaluator, plan, at) for at, plan in champions.items()]
        self._take([*lean, *self._kept])

    def check_not_empty(self) -> None:
        if not self.plans:
            raise self._nearest_miss or RuntimeError("no plan was offered")

    def _take(self, plans: list[Plan]) -> None:
        if not plans:
            return
        self.plans = plans
        if 0 in self.lambdas:
            self.payoff = self.evaluator.payoff(plans)
        self.plans = list(dict.fromkeys([*map(self.champion, self.lambdas), *self._kept]))

    def is_solution(self, plan: Plan) -> bool:
        evaluator = self.evaluator
        if not evaluator.is_well_formed(plan):
            return False
        if not evaluator.fits_the_shift(plan):
            worst = int(evaluator.overruns(plan).argmax())
            busy = evaluator.travel(plan) + np.max([s.on_calls(plan) for s in evaluator.shifts], 0)
            self._note_miss(UnmetError(Obstacle.TRAVEL, figure=busy[worst], sector=worst))
            return False
        band = evaluator.rules.workload_within
        if band is not None and evaluator.imbalance(plan) > band + BAND_ROUNDING:
            self._note_miss(UnmetError(Obstacle.WORKLOAD, figure=evaluator.imbalance(plan)))
            return False
        if not evaluator.keeps_the_ceiling(plan):
            self._note_miss(UnmetError(Obstacle.CEILING, figure=evaluator.lowest_ceiling(plan)))
            return False
        return True

    def _note_miss(self, miss: UnmetError) -> None:
        misses = [miss, self._nearest_miss or miss]
        self._nearest_miss = min(misses, key=lambda m: (-_CHECKS.index(m.obstacle), m.figure))
