"""How a plan answers calls: workloads, travel to calls, and the estimate of response."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from districting.arrays import Floats
from districting.call_travel import CallTravel
from districting.plan import Plan
from districting.response import dispatch_order, estimate
from equipatrol.model.result import Response
from equipatrol.planning.problem import Problem
from equipatrol.planning.shifts import calls_in, shift_minutes_of
from equipatrol.planning.travelling import journeys_of


@dataclass(frozen=True)
class Answering:
    """`by_sector` and `by_area` are columns for a scorecard's tables."""

    by_sector: dict[str, Floats]
    by_area: dict[str, Floats]
    imbalance: float
    call_travel: float
    response: Response


@lru_cache(maxsize=16)
def answering(problem: Problem, plan: Plan, names: tuple[str, ...], shift: int) -> Answering | None:
    """None where the shift has no calls. Each area of the plan has one sector."""
    territory, settings, name = problem.territory, problem.settings, problem.shifts[shift]
    calls, instance = calls_in(territory, settings, name), problem.evaluator.shifts[shift]
    if calls is None or not (calls.count.any() and calls.minutes.any()):
        return None
    journeys = journeys_of(territory, problem.speed, settings.barriers)
    to_calls = CallTravel(journeys, calls.count)
    travel = journeys.minutes_from([to_calls.centre(areas).area for areas in plan.members])
    own = plan.sector[np.argsort(plan.area)]
    order = dispatch_order(travel, own)
    rates = calls.count / shift_minutes_of(territory, settings, name)
    service = float(calls.minutes.sum() / calls.count.sum())
    found = estimate(rates, service, travel, order, settings.patrols)
    by_group = found.by_area @ instance.population / instance.population.sum(axis=0)
    ranks = {
        rank: pd.Categorical.from_codes(codes, pd.Index(names))
        for rank, codes in enumerate(order.T)
    }
    on_calls = instance.on_calls(plan)
    return Answering(
        by_sector={
            "calls": np.bincount(own, calls.count).astype(float),
            "call_minutes": on_calls,
            "workload": on_calls / instance.shift_minutes,
        },
        by_area={"response_minutes": found.by_area},
        imbalance=instance.imbalance(plan),
        call_travel=float(np.average(travel[own, np.arange(len(own))], weights=calls.count)),
        response=Response(
            mean=found.mean,
            p90=found.p90,
            own_sector=found.own_sector,
            waiting=found.waiting,
            by_group=dict(zip(problem.groups, by_group.tolist(), strict=True)),
            order=pd.DataFrame(ranks, index=problem.ids),
        ),
    )
