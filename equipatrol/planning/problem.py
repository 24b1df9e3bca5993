"""A territory and settings, turned from ids and names into the arrays of the mathematics."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from districting.call_travel import CallTravel
from districting.evaluator import Evaluator
from districting.instance import Instance
from districting.plan import Plan
from districting.rules import Rules
from equipatrol.model.declarations import Role
from equipatrol.model.settings import Settings, without
from equipatrol.planning.practical import forecast_of, left_out, looks_like_counts, patrolled
from equipatrol.planning.sector_names import renamed_to_match
from equipatrol.planning.shifts import calls_in, sector_minutes_of
from equipatrol.planning.travelling import graph_of, journeys_of, open_links, speed_of, with_speed
from equipatrol.planning.validation import check_choices, may_share
from geodata import InputError, SectorMap, Territory
from geodata.text import listed, natural_order

IDLE_BARRIERS = "The barriers cross no link between areas, so they change nothing."
# An area is a hot spot where its demand is over this many shifts.
HOT_SPOT_SHIFTS = 0.5


@dataclass(frozen=True, eq=False)
class Problem:
    """`shifts` name the evaluator's shifts, and `fixed_names` the sectors in its rules.

    territory: without any islands that the settings leave out.
    """

    territory: Territory
    settings: Settings
    evaluator: Evaluator
    edges: pd.DataFrame
    shifts: tuple[str, ...]
    groups: tuple[str, ...]
    fixed_names: tuple[str, ...]
    notices: tuple[str, ...]

    @property
    def ids(self) -> "pd.Index[str]":
        return self.territory.shapes.index

    @property
    def speed(self) -> float:
        return speed_of(self.territory, self.settings)

    @property
    def in_use(self) -> SectorMap:
        """The sectors that plans are compared with, if any."""
        return self.territory.current[self.settings.current] if self.settings.current else {}

    def names_of(self, sectors: SectorMap) -> list[str]:
        """The names in the order of `plan_of`."""
        fixed = [name for name in self.fixed_names if name in sectors]
        return fixed + sorted(set(sectors) - set(fixed), key=natural_order)

    def plan_of(self, sectors: SectorMap) -> Plan:
        return _plan(self.ids, sectors, self.names_of(sectors))

    def sectors_of(self, plan: Plan) -> SectorMap:
        """Names follow the rules, then overlap with the sectors in use, then the order of areas."""
        ids, fixed = self.territory.ids, len(self.fixed_names)
        members = [*plan.members[:fixed], *sorted(plan.members[fixed:])]
        # Stand-ins longer than any fixed name cannot collide with one.
        stand_in = "?" * max(map(len, self.fixed_names), default=0)
        names = [*self.fixed_names, *(f"{stand_in}{at}" for at in range(fixed, len(members)))]
        sectors = {
            name: tuple(ids[area] for area in areas)
            for name, areas in zip(names, members, strict=True)
        }
        return renamed_to_match(sectors, self.in_use, keep=self.fixed_names)


def problem_of(territory: Territory, settings: Settings) -> Problem:
    """Raises InputError for choices that make no sense. Problems are kept, with their scores."""
    check_choices(territory, settings)
    return _problem(territory, without(with_speed(territory, settings), Role.EFFORT, Role.BALANCE))


@lru_cache(maxsize=8)
def _problem(whole: Territory, settings: Settings) -> Problem:
    territory = patrolled(whole, settings)
    edges = territory.edges[open_links(territory, settings.barriers)]
    speed = speed_of(territory, settings)
    graph = graph_of(territory, speed, settings.barriers)
    population = territory.population.loc[:, territory.population.sum() > 0]
    others = [name for name in territory.risk if settings.all_shifts and name != settings.shift]
    shifts = (settings.shift, *map(str, others))
    calls = {shift: calls_in(territory, settings, shift) for shift in shifts}
    instances = [
        Instance(
            graph=graph,
            sectors=settings.sectors,
            shift_minutes=sector_minutes_of(territory, settings, shift),
            risk=np.asarray(_expected(territory, settings, shift), np.float64),
            population=population.to_numpy(float),
            max_contact=settings.max_contact,
            area_cap=settings.area_cap,
            call_minutes=its_calls.minutes if its_calls else None,
        )
        for shift, its_calls in calls.items()
    ]
    names = _fixed_names(territory, settings)
    rules, call_travel = _rules(territory, settings, names, instances), None
    if settings.response:
        counts = np.mean([each.count for each in calls.values() if each], axis=0)
        call_travel = CallTravel(journeys_of(territory, speed, settings.barriers), counts)
    idle_barriers = (
        [IDLE_BARRIERS] if settings.barriers and edges.shape == territory.edges.shape else []
    )
    return Problem(
        territory=territory,
        settings=settings,
        evaluator=Evaluator(instances, rules, call_travel=call_travel),
        edges=edges,
        shifts=shifts,
        groups=tuple(population.columns),
        fixed_names=names,
        notices=(
            *idle_barriers,
            *_group_notices(territory, list(population.columns)),
            *_practical_notices(whole, settings, shifts),
        ),
    )


def _expected(territory: Territory, settings: Settings, shift: str) -> "pd.Series[float]":
    return forecast_of(territory, shift) if settings.forecast else territory.risk[shift]


def _practical_notices(whole: Territory, settings: Settings, shifts: tuple[str, ...]) -> list[str]:
    notices = []
    if islands := left_out(whole, settings):
        notices.append(f"Left out, as islands with no residents and no risk: {', '.join(islands)}.")
    rates = [shift for shift in shifts if not looks_like_counts(whole.risk[shift])]
    if settings.forecast and rates:
        notices.append(
            f"The figures of {listed(rates)} are not whole counts, so there is no forecast: "
            "demand follows them as they are."
        )
    return notices


def _group_notices(territory: Territory, peopled: list[str]) -> tuple[str, ...]:
    notices = []
    if empty := [group for group in territory.population.columns if group not in peopled]:
        notices.append(f"Groups with no members are left out of W_c: {listed(empty)}.")
    if len(peopled) == 1:
        notices.append("With one population group there is no trade-off: λ changes nothing.")
    return tuple(notices)


def _fixed_names(territory: Territory, settings: Settings) -> tuple[str, ...]:
    names = {sector for _, sector in settings.locks}
    if settings.max_moves is not None and settings.current:
        names = set(territory.current[settings.current])
    return tuple(sorted(names, key=natural_order))


def _rules(
    territory: Territory, settings: Settings, names: tuple[str, ...], instances: list[Instance]
) -> Rules:
    ids = territory.shapes.index
    locks: dict[int, tuple[int, ...]] = {}
    positions = ids.get_indexer(pd.Index([area for area, _ in settings.locks], dtype=ids.dtype))
    for area, (_, sector) in zip(positions.tolist(), settings.locks, strict=True):
        locks[area] = tuple(sorted({*locks.get(area, ()), names.index(sector)}))
    home = None
    if settings.max_moves is not None and settings.current:
        home = _plan(ids, territory.current[settings.current], list(names))
    hot = np.any([each.demand > HOT_SPOT_SHIFTS * each.shift_minutes for each in instances], axis=0)
    return Rules(
        sharing=may_share(territory, settings),
        shareable=frozenset(np.flatnonzero(hot).tolist())
        if settings.share_hot_spots_only
        else None,
        compactness=settings.compactness,
        locks=locks,
        closed=frozenset(map(names.index, settings.closed_sectors)),
        max_moves=settings.max_moves,
        home=home,
        workload_within=settings.workload_within,
        response=settings.response,
    )


def _plan(ids: "pd.Index[str]", sectors: SectorMap, names: list[str]) -> Plan:
    position = {area: at for at, area in enumerate(ids.tolist())}
    unknown = [area for name in names for area in sectors[name] if area not in position]
    if unknown:
        raise InputError(
            f"The plan names areas that are not in the territory: {listed(unknown)}. "
            "Use a plan that was drawn on these areas."
        )
    return Plan.of([position[area] for area in sectors[name]] for name in names)
