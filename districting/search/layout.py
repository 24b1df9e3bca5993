"""A plan as the search holds it: with each area's target minutes divided among its sectors."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from districting.arrays import Floats, Ints
from districting.evaluator import Evaluator
from districting.plan import Plan
from districting.search.kernels.annealing import Memberships


def band_of(evaluator: Evaluator) -> Floats:
    """The least and most call minutes of a sector, by shift."""
    within = evaluator.rules.workload_within
    band = np.tile([0.0, np.inf], (len(evaluator.shifts), 1))
    for at, shift in enumerate(evaluator.shifts):
        if within is not None and shift.call_minutes is not None:
            band[at] = shift.call_minutes.sum() / shift.sectors * np.array([1 - within, 1 + within])
    return band


class Redrawing(NamedTuple):
    """New memberships and travel for some sectors."""

    sectors: Ints
    held: Memberships
    travel: Floats


@dataclass(frozen=True, eq=False)
class Layout:
    held: Memberships
    travel: Floats

    @classmethod
    def of(
        cls, evaluator: Evaluator, plan: Plan, target: Floats, minutes: Floats | None = None
    ) -> "Layout":
        """`target` is by area and shift; shared areas divide it as they do `minutes`, or evenly."""
        parts = plan.parts(np.ones(len(plan.area)) if minutes is None else minutes)
        calls = [s.call_minutes for s in evaluator.shifts if s.call_minutes is not None]
        target = np.column_stack([target, *calls])
        amount = np.ascontiguousarray(target[plan.area] * parts[:, None])
        return cls(Memberships(plan.area, plan.sector, amount), evaluator.travel(plan))

    @cached_property
    def plan(self) -> Plan:
        area, sector, _ = self.held
        in_order = area[np.lexsort((area, sector))]
        ends = np.cumsum(np.bincount(sector))[:-1]
        return Plan(tuple(tuple(areas.tolist()) for areas in np.split(in_order, ends)))

    @cached_property
    def total(self) -> Floats:
        """Target minutes by sector and shift, and then any call minutes."""
        total = np.zeros((len(self.travel), self.held.amount.shape[1]))
        np.add.at(total, self.held.sector, self.held.amount)
        return total

    def redrawn(self, changes: Sequence[Redrawing]) -> "Layout":
        """The changes must be to different sectors."""
        if not changes:
            return self
        kept = ~np.isin(self.held.sector, np.concatenate([change.sectors for change in changes]))
        travel = self.travel.copy()
        for change in changes:
            travel[change.sectors] = change.travel
        unchanged = Memberships._make(column[kept] for column in self.held)
        parts = [unchanged, *(change.held for change in changes)]
        return Layout(Memberships._make(map(np.concatenate, zip(*parts, strict=True))), travel)
