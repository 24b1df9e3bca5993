"""What no plan can beat: the most patrol time there can be, spent freely over all areas."""

from collections.abc import Iterable

import numpy as np

from districting.allocation import MinutesProgramme
from districting.compromise import Proof, Weights
from districting.instance import Instance
from districting.plan import Plan


def free_allocation(instance: Instance, proofs: Iterable[Proof] = ()) -> MinutesProgramme:
    """Its `value` bounds every plan's, and its allocation is the ideal that the search aims at."""
    everywhere = Plan.of([range(instance.graph.size)])
    budget = np.array([max(instance.most_patrol_minutes, 0.0)])
    programme = MinutesProgramme(instance, everywhere, budget, spend_all=False)
    for proof in proofs:
        programme.limit(Weights(proof.w_s_weight, 1 - proof.w_s_weight), proof.bound)
    return programme


def gap(value: float, bound: float) -> float:
    return max(1 - value / bound, 0.0) if bound > 0 else 0.0
