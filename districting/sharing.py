"""An area is shared only where that raises the score."""

from districting.allocation import NoAllocationError
from districting.compromise import Weights
from districting.evaluator import Evaluator
from districting.plan import Plan

# Less than a tie, so that many removals together still lose nothing that shows.
NO_LOSS = 1e-10


def without_idle_shares(evaluator: Evaluator, plan: Plan, weights: Weights) -> Plan:
    if not plan.shared_memberships():
        return plan
    trial = _Trial(evaluator, plan, weights)
    # A list, so that every share is tried in each pass.
    while any([trial.drop(area, sector) for area, sector in trial.plan.shared_memberships()]):  # noqa: C419
        pass
    return trial.plan


class _Trial:
    """Tries removals on one set of programmes, which is far quicker than scoring each plan anew."""

    def __init__(self, evaluator: Evaluator, plan: Plan, weights: Weights) -> None:
        self._evaluator, self._weights, self.plan = evaluator, weights, plan
        self._programmes = [
            evaluator.new_programme(plan, at) for at in range(len(evaluator.shifts))
        ]
        self._merit = self._merit_of(plan)

    def drop(self, area: int, sector: int) -> bool:
        smaller = self.plan.without(area, sector)
        if not self._may_drop(area, smaller, sector):
            return False
        self._hold(area, sector, smaller, held=False)
        merit = self._merit_of(smaller)
        if merit < self._merit - NO_LOSS:
            self._hold(area, sector, self.plan, held=True)
            return False
        self.plan, self._merit = smaller, merit
        return True

    def _may_drop(self, area: int, smaller: Plan, sector: int) -> bool:
        evaluator, left = self._evaluator, smaller.members[sector]
        if not left or not any(area in areas for areas in smaller.members):
            return False
        if len(evaluator.graph.pieces(left)) > 1:
            return False
        if evaluator.tree(left).travel > min(shift.shift_minutes for shift in evaluator.shifts):
            return False
        return not evaluator.rules.names_sectors or evaluator.rules.allow(
            smaller, evaluator.graph.size
        )

    def _hold(self, area: int, sector: int, plan: Plan, *, held: bool) -> None:
        travel = self._evaluator.tree(plan.members[sector]).travel
        for shift, programme in zip(self._evaluator.shifts, self._programmes, strict=True):
            programme.hold(area, sector, shift.shift_minutes - travel, held=held)

    def _merit_of(self, plan: Plan) -> float:
        try:
            values = [programme.value(self._weights) for programme in self._programmes]
        except NoAllocationError:
            return -float("inf")
        return self._evaluator.combined(values, plan, self._weights)
