"""Faults that show in the settings themselves, gathered and reported at once."""

import math
from collections import Counter
from collections.abc import Iterator

from equipatrol.model.settings import DECLARED, Settings, chosen, range_faults
from equipatrol.planning.practical import left_out, patrolled
from equipatrol.planning.shifts import (
    MOST_ON_CALLS,
    calls_in,
    patrols_for_calls,
    sector_minutes_of,
)
from geodata import InputError, Territory
from geodata.text import counted, listed


def check_choices(territory: Territory, settings: Settings) -> None:
    faults = [*range_faults(settings), *_data_faults(territory, settings)]
    kept = territory if faults else patrolled(territory, settings)
    faults += [
        *_size_faults(kept, settings),
        *_lock_faults(territory, settings),
        *(() if faults else _island_faults(territory, settings)),
        *(() if faults else _call_faults(territory, settings)),
        *_move_faults(kept, settings),
    ]
    if faults:
        raise InputError("\n".join(faults))


def check_lambda(lambda_: float) -> None:
    if fault := DECLARED["lambda_"].fault(lambda_):
        raise InputError(fault)


def may_share(territory: Territory, settings: Settings) -> bool:
    """Dispatch needs one sector for each area."""
    return settings.sharing and territory.calls is None


def _call_faults(territory: Territory, settings: Settings) -> Iterator[str]:
    if territory.calls is None:
        if needy := [each.in_sentence for each in chosen(settings) if each.needs_calls]:
            yield (
                f"{territory.name} has no calls for service, which the {' and the '.join(needy)} "
                "cannot do without. Import the calls with the territory, or switch that off."
            )
        return
    for shift in map(str, territory.risk if settings.all_shifts else [settings.shift]):
        calls, time = (
            calls_in(territory, settings, shift),
            sector_minutes_of(territory, settings, shift),
        )
        if calls and (minutes := float(calls.minutes.sum())) >= settings.sectors * time:
            patrols = counted(settings.sectors * settings.patrols, "patrol")
            yield (
                f"There are more calls than the patrols can answer: in '{shift}' they take "
                f"{minutes:,.0f} minutes, and the time of {patrols} is "
                f"{settings.sectors * time:,.0f}. To keep calls to {MOST_ON_CALLS:.0%} of "
                f"their time takes {patrols_for_calls(territory, settings.sectors, shift)} "
                f"patrols in each sector, or {math.ceil(minutes / (MOST_ON_CALLS * time))} sectors."
            )


def _size_faults(territory: Territory, settings: Settings) -> Iterator[str]:
    if settings.sectors > (areas := len(territory.shapes)):
        yield (
            f"{settings.sectors} sectors were asked for, and {territory.name} has {areas} areas. "
            f"Choose from 1 to {areas} sectors."
        )


def _island_faults(territory: Territory, settings: Settings) -> Iterator[str]:
    if locked := sorted(set(left_out(territory, settings)).intersection(dict(settings.locks))):
        yield (
            f"The locks name {listed(locked)}, which would be left out as empty islands. Remove "
            "those locks, or keep empty islands in."
        )


def _data_faults(territory: Territory, settings: Settings) -> Iterator[str]:
    shifts = list(territory.risk.columns)
    if settings.shift not in shifts:
        yield f"{territory.name} has no shift '{settings.shift}'. Choose from: {listed(shifts)}."
        return
    for shift in shifts if settings.all_shifts else [settings.shift]:
        if not territory.risk[shift].sum() > 0:
            yield (
                f"No area of {territory.name} has any risk in '{shift}', so there is no demand to "
                "share out. Choose another shift or a longer period."
            )
    if not territory.population.to_numpy().sum() > 0:
        yield f"Nobody lives in {territory.name}. Choose the columns that count residents."
    if settings.current is not None and settings.current not in territory.current:
        known = listed(territory.current) or "none are loaded"
        yield f"{territory.name} has no current sectors '{settings.current}'. Choose from: {known}."


def _lock_faults(territory: Territory, settings: Settings) -> Iterator[str]:
    locks = set(settings.locks)
    names = sorted({sector for _, sector in locks})
    holders = Counter(area for area, _ in locks)
    if unknown := sorted(set(holders) - set(territory.shapes.index)):
        yield f"The locks name areas that are not in the territory: {listed(unknown)}. Remove them."
    if len(names) > settings.sectors:
        yield (
            f"The locks name {len(names)} sectors ({listed(names)}), but the plan has only "
            f"{settings.sectors}. Add sectors or remove locks."
        )
    shared = sorted(area for area, count in holders.items() if count > 1)
    if shared and territory.calls is not None:
        yield (
            f"The locks put {listed(shared)} in more than one sector, and with calls each area has "
            "one. Keep one lock for each area."
        )
    elif shared and not settings.sharing:
        yield (
            f"The locks put {listed(shared)} in more than one sector, but shared areas are "
            "switched off. Allow sharing, or keep one lock for each area."
        )
    if empty := sorted(set(settings.closed_sectors) - set(names)):
        yield f"Sector {listed(empty)} is locked whole but has no locked areas. Lock some to it."


def _move_faults(territory: Territory, settings: Settings) -> Iterator[str]:
    if settings.max_moves is None:
        return
    if settings.current is None:
        yield "The limit on moves counts from the sectors in use. Choose them, or lift the limit."
        return
    current = territory.current.get(settings.current)
    if current is None:
        return
    if len(current) != settings.sectors:
        yield (
            f"The limit on moves keeps today's {len(current)} sectors, but {settings.sectors} were "
            f"asked for. Ask for {len(current)}, or lift the limit."
        )
    if strangers := sorted({sector for _, sector in settings.locks} - set(current)):
        yield (
            f"The limit on moves keeps today's sectors, and the locks name others: "
            f"{listed(strangers)}. Lock areas to today's sectors ({listed(current)})."
        )
