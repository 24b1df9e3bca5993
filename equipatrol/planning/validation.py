"""Faults that show in the settings themselves, gathered and reported at once."""

from collections import Counter
from collections.abc import Iterator

from equipatrol.model.settings import DECLARED, Settings, range_faults
from equipatrol.planning.practical import left_out, patrolled
from geodata import InputError, Territory
from geodata.text import listed


def check_choices(territory: Territory, settings: Settings) -> None:
    faults = [*range_faults(settings), *_data_faults(territory, settings)]
    kept = territory if faults else patrolled(territory, settings)
    faults += [
        *_size_faults(kept, settings),
        *_lock_faults(territory, settings),
        *(() if faults else _island_faults(territory, settings)),
        *_move_faults(kept, settings),
    ]
    if faults:
        raise InputError("\n".join(faults))


def check_lambda(lambda_: float) -> None:
    if fault := DECLARED["lambda_"].fault(lambda_):
        raise InputError(fault)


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
    if shared and not settings.sharing:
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
