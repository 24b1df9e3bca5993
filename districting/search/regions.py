"""Redrawing a few neighbouring sectors: one job for one core."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from districting.arrays import Floats, Ints
from districting.evaluator import Evaluator
from districting.search.kernels import state as records
from districting.search.kernels.annealing import Memberships, Schedule, anneal
from districting.search.kernels.state import State
from districting.search.layout import Layout, Redrawing, band_of

# Temperature is in legs of the spanning tree, and stiffness in their inverse.
LAST_TEMPERATURE = 0.02
LAST_STIFFNESS = 20.0
NO_LIMIT = 2**40
# A move that costs travel may still win back about this many borders.
BORDERS_WON = 2.0
CALLS_WON = 4.0
# An area's worth of call minutes outside the band, in first temperatures and then in moves.
BAND_PRICES = (0.5, 100.0)
MOST_CENTRES = 250
OUT_OF_REACH = 1e6
LEAST_GAIN = 1e-9


class RegionTask(NamedTuple):
    """`heat` and `stiffness` are how annealing starts; `sweeps` is the work for each area."""

    layout: Layout
    sectors: Ints
    balance: float
    heat: float
    stiffness: float
    sweeps: int
    seed: int


class Redrawer:
    """Holds what all jobs on one problem need, and may run many at once."""

    def __init__(self, evaluator: Evaluator, halt: NDArray[np.uint8]) -> None:
        graph, rules = evaluator.graph, evaluator.rules
        self._rules, self._halt, self._size = rules, halt, graph.size
        self._first_arc = graph.matrix.indptr.astype(np.int64)
        self._arcs = np.zeros(graph.matrix.nnz, records.ARC)
        self._arcs["to"], self._arcs["travel"] = graph.matrix.indices, 2 * graph.matrix.data
        self._arcs["border"] = graph.symmetric(graph.border).data
        self._locked = np.isin(np.arange(graph.size), list(rules.locks))
        self._shareable = rules.may_share(graph.size)
        self._band, self._call_travel = band_of(evaluator), evaluator.call_travel
        self._call_price = evaluator.call_price
        self._border_price = rules.border_price(graph)
        self._shift_minutes = np.array(
            [shift.shift_minutes for shift in evaluator.shifts], dtype=float
        )

    def run(self, job: RegionTask) -> Redrawing | None:
        """The job's sectors redrawn, if it found better."""
        area, sector, amount = job.layout.held
        inside = np.isin(sector, job.sectors)
        areas, local_area = np.unique(area[inside], return_inverse=True)
        start = Memberships(
            local_area, np.searchsorted(job.sectors, sector[inside]), amount[inside]
        )
        state = self._state(areas, job)
        leg = self._leg(state)
        self._set_dials(state, job)
        self._set_home(state, job, areas, leg)
        gain, found, travel = anneal(state, start, self._schedule(job, state, leg), self._halt)
        if gain <= LEAST_GAIN:
            return None
        held = Memberships(areas[found.area], job.sectors[found.sector], found.amount)
        return Redrawing(job.sectors, held, travel)

    def _schedule(self, job: RegionTask, state: State, leg: float) -> Schedule:
        areas = len(state.areas)
        call_cost = self._call_cost(state)
        temperature = job.heat * (leg + self._border_cost(state) + call_cost)
        shifts = len(self._shift_minutes)
        area_calls = max(job.layout.total[job.sectors, shifts:].sum() / areas, 1e-9)
        area_load = self._shift_minutes.mean() * len(job.sectors) / areas
        first_stiffness = job.stiffness * temperature / area_load**2
        return Schedule(
            work=job.sweeps * areas,
            first_temperature=temperature,
            last_temperature=LAST_TEMPERATURE * (leg + call_cost),
            first_stiffness=float(first_stiffness),
            last_stiffness=LAST_STIFFNESS / (leg + call_cost),
            first_band_price=float(BAND_PRICES[0] * temperature / area_calls),
            last_band_price=float(BAND_PRICES[1] * temperature / job.heat / area_calls),
        )

    def _leg(self, state: State) -> float:
        """The scale of travel here: a tree's legs are a little shorter than most arcs."""
        typical = float(np.median(state.arcs["travel"])) if len(state.arcs) else 0.0
        return max(typical * 0.75, 1e-5 * float(self._shift_minutes.mean()))

    def _border_cost(self, state: State) -> float:
        return self._border_price * float(state.arcs["border"].mean()) if len(state.arcs) else 0.0

    def _call_cost(self, state: State) -> float:
        """About what it costs to give an area to the wrong one of two touching sectors."""
        if not self._call_price or not len(state.arcs):
            return 0.0
        link = np.median(state.arcs["travel"]) / 2
        return float(self._call_price * state.areas["calls"].mean() * link)

    def _centres(self, areas: Ints, job: RegionTask) -> tuple[Ints, Floats]:
        """Where a sector's centre may be, and the minutes from there to each area."""
        if not (self._call_travel and self._call_price):
            return np.zeros(0, np.int64), np.zeros((0, 0))
        members = job.layout.plan.members
        present = [self._call_travel.centre(members[sector]).area for sector in job.sectors]
        others = np.random.default_rng(job.seed).permutation(len(areas))[:MOST_CENTRES]
        centres = np.union1d(np.searchsorted(areas, present), others)
        reach = np.minimum(self._call_travel.journeys.minutes_among(areas, centres), OUT_OF_REACH)
        return centres, np.ascontiguousarray(reach)

    def _state(self, areas: Ints, job: RegionTask) -> State:
        size, sectors, shifts = len(areas), len(job.sectors), job.layout.total.shape[1]
        arcs, tails = self._arcs_among(areas)
        area_records = np.zeros(size, records.AREA)
        area_records["arcs"] = np.bincount(tails, minlength=size)
        area_records["first_arc"] = np.searchsorted(tails, np.arange(size))
        area_records["locked"] = self._locked[areas]
        area_records["shareable"] = self._shareable[areas]
        area_records["calls"] = self._call_travel.calls[areas] if self._call_travel else 0.0
        centres, reach = self._centres(areas, job)
        return State(
            areas=area_records,
            arcs=arcs,
            holders=np.zeros((size, sectors), np.int64),
            nodes=np.zeros((sectors, size), records.NODE),
            amount=np.zeros((sectors, size, 2, shifts)),
            sectors=np.zeros(sectors, records.SECTOR),
            total=np.zeros((sectors, shifts)),
            shift_minutes=self._shift_minutes,
            pairs=np.zeros((sectors, sectors), records.PAIR),
            edits=np.zeros(2 * size + 1, records.EDIT),
            queue=np.zeros(len(arcs) + 2, records.QUEUED),
            visited=np.zeros(size, np.int64),
            dials=np.zeros(1, records.DIALS),
            band=self._band,
            centres=centres,
            reach=reach,
        )

    def _arcs_among(self, areas: Ints) -> tuple[records.Records, Ints]:
        """The arcs between these areas, renumbered, and the area that each leaves."""
        counts = self._first_arc[areas + 1] - self._first_arc[areas]
        tails = np.repeat(np.arange(len(areas)), counts)
        offsets = np.arange(len(tails)) - (np.cumsum(counts) - counts)[tails]
        arcs = self._arcs[self._first_arc[areas][tails] + offsets]
        position = np.full(self._size, -1)
        position[areas] = np.arange(len(areas))
        arcs["to"] = position[arcs["to"]]
        return arcs[arcs["to"] >= 0], tails[arcs["to"] >= 0]

    def _set_dials(self, state: State, job: RegionTask) -> None:
        dials, rules = state.dials, self._rules
        dials["alpha"], dials["balance"], dials["random"] = 1.0, job.balance, job.seed | 1
        dials["max_moves"] = NO_LIMIT
        dials["has_rules"] = rules.names_sectors or self._border_price + self._call_price > 0
        dials["has_calls"] = state.total.shape[1] > len(self._shift_minutes)
        dials["call_price"] = self._call_price
        dials["border_price"] = self._border_price
        dials["allowance"] = BORDERS_WON * self._border_cost(state) + CALLS_WON * self._call_cost(
            state
        )

    def _set_home(self, state: State, job: RegionTask, areas: Ints, leg: float) -> None:
        """Under a limit on moves a job holds every open sector, so it may spend all moves left."""
        home, limit = self._rules.home, self._rules.max_moves
        if home is None or limit is None:
            return
        here = np.isin(home.area, areas) & np.isin(home.sector, job.sectors)
        places = (
            np.searchsorted(job.sectors, home.sector[here]),
            np.searchsorted(areas, home.area[here]),
        )
        state.nodes["home"][places] = True
        state.areas["away"] = np.bincount(home.area, minlength=self._size)[areas]
        state.dials["max_moves"] = limit - job.layout.plan.moved_from(home, self._size)
        state.dials["move_price"] = leg
        state.dials["allowance"] += leg
