"""What no plan can beat: the most patrol time there can be, spent freely over all areas."""

from collections.abc import Iterable

import numpy as np

from districting.allocation import CBC_LOCK, MinutesProgramme
from districting.compromise import Proof, Weights
from districting.instance import Instance
from districting.plan import Plan
from districting.travel_floor import least_travel_at

# Levels of W_s, as parts of its plain bound: close together where good plans lie.
LEVELS = (0, 0.4, 0.6, 0.7, 0.8, 0.85, 0.9, 0.93, 0.95, 0.965, 0.98, 0.985, 0.99, 0.995)


def free_allocation(instance: Instance) -> MinutesProgramme:
    """Its `value` is the plain bound, and its allocation the ideal that the search aims at."""
    everywhere = Plan.of([range(instance.graph.size)])
    budget = np.array([max(instance.most_patrol_minutes, 0.0)])
    return MinutesProgramme(instance, everywhere, budget, spend_all=False)


class Bound:
    """The plain bound, tightened: the higher a plan's W_s, the more it must travel."""

    def __init__(self, instance: Instance, proofs: Iterable[Proof] = ()) -> None:
        self._programme = free_allocation(instance)
        for proof in proofs:
            self._programme.limit(Weights(proof.w_s_weight, 1 - proof.w_s_weight), proof.bound)
        levels = np.array(LEVELS) * max(instance.most_patrol_minutes, 0.0) / instance.capacity
        budgets = np.maximum(instance.capacity - least_travel_at(instance, levels), 0.0)
        # Of levels with one budget, the last entry stays: the highest W_s that it covers.
        self._highest_w_s = dict(zip(budgets.tolist(), [*levels[1:].tolist(), 1.0], strict=True))

    def at(self, weights: Weights) -> float:
        """No plan has a greater weighted sum of the two scores."""
        with CBC_LOCK:
            return max(
                self._programme.value_within(weights, budget, w_s)
                for budget, w_s in self._highest_w_s.items()
            )


def gap(value: float, bound: float) -> float:
    return max(1 - value / bound, 0.0) if bound > 0 else 0.0
