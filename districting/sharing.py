"""An area is shared only where that raises the score."""

from districting.allocation import NoAllocationError
from districting.compromise import Weights
from districting.judge import Judge
from districting.plan import Plan

# Less than a tie, so that many removals together still lose nothing that shows.
NO_LOSS = 1e-10


def without_idle_shares(judge: Judge, plan: Plan, weights: Weights) -> Plan:
    if not plan.shared_memberships():
        return plan
    trial = _Trial(judge, plan, weights)
    # A list, so that every share is tried in each pass.
    while any([trial.drop(area, sector) for area, sector in trial.plan.shared_memberships()]):  # noqa: C419
        pass
    return trial.plan


class _Trial:
    """Tries removals on one set of programmes, which is far quicker than scoring each plan anew."""

    def __init__(self, judge: Judge, plan: Plan, weights: Weights) -> None:
        self._judge, self._weights, self.plan = judge, weights, plan
        self._programmes = [judge.new_programme(plan, at) for at in range(len(judge.shifts))]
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
        judge, left = self._judge, smaller.members[sector]
        if not left or not any(area in areas for areas in smaller.members):
            return False
        if len(judge.graph.pieces(left)) > 1:
            return False
        if judge.tree(left).travel > min(shift.shift_minutes for shift in judge.shifts):
            return False
        return not judge.rules.names_sectors or judge.rules.allow(smaller, judge.graph.size)

    def _hold(self, area: int, sector: int, plan: Plan, *, held: bool) -> None:
        travel = self._judge.tree(plan.members[sector]).travel
        for shift, programme in zip(self._judge.shifts, self._programmes, strict=True):
            programme.hold(area, sector, shift.shift_minutes - travel, held=held)

    def _merit_of(self, plan: Plan) -> float:
        try:
            values = [programme.value(self._weights) for programme in self._programmes]
        except NoAllocationError:
            return -float("inf")
        return self._judge.combined(values, plan, self._weights)
