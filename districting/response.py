"""How long a call waits for a patrol: Larson's hypercube queueing model, by simulation.

Calls arrive at random and take an exponential time. The first sector in an area's order that has a
free patrol sends it; when none has, the call waits for the first patrol to come free.

How many patrols are busy does not depend on which they are, so Erlang's formula gives the chance
and length of a wait exactly. Only which patrols are busy, while some are free, is simulated.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from districting.arrays import Floats, Ints

SNAPSHOTS = 20_000
# Between snapshots, in events for each patrol, and at most.
EVENTS_A_PATROL, MOST_EVENTS = 0.3, 40
TRAVEL_CLASSES = 2000


class Estimate(NamedTuple):
    """In minutes, and parts of all calls.

    by_area: the mean wait plus travel of a call there.
    busy: the part of the time that each sector's patrols are on a call, their own or another's.
    """

    by_area: Floats
    mean: float
    p90: float
    own_sector: float
    waiting: float
    busy: Floats


def dispatch_order(travel: Floats, own: Ints) -> Ints:
    """For each area, its own sector and then the others, nearest first.

    travel: minutes by sector and area.
    """
    ranked = travel.T.copy()
    ranked[np.arange(len(own)), own] = -1.0
    return np.argsort(ranked, axis=1, kind="stable")


def chance_of_waiting(patrols: int, load: float) -> float:
    """Erlang's C. `load` is the mean number of busy patrols, and must be under `patrols`."""
    lost = 1.0
    for count in range(1, patrols + 1):
        lost = load * lost / (count + load * lost)
    return patrols * lost / (patrols - load * (1 - lost))


def estimate(
    rates: Floats, service: float, travel: Floats, order: Ints, patrols: int = 1, seed: int = 0
) -> Estimate:
    """rates: calls a minute by area. service: minutes a call. patrols: in each sector."""
    sectors, load, share = len(travel), float(rates.sum() * service), rates / rates.sum()
    waiting = chance_of_waiting(sectors * patrols, load)
    wait = service / (sectors * patrols - load)
    busy = _snapshots(share, load, order, patrols, np.random.default_rng(seed))
    sent = (1 - waiting) * _chances_by_rank(busy == patrols, order)
    ranked = np.take_along_axis(travel.T, order, axis=1)
    by_area = (sent * ranked).sum(axis=1) + waiting * (wait + ranked.mean(axis=1))
    return Estimate(
        by_area=by_area,
        mean=float(share @ by_area),
        p90=_ninth_decile(ranked, share[:, None] * sent, share * waiting / sectors, wait),
        own_sector=float(share @ sent[:, 0] + waiting / sectors),
        waiting=waiting,
        busy=(1 - waiting) * busy.mean(axis=0) / patrols + waiting,
    )


def _snapshots(
    share: Floats, load: float, order: Ints, patrols: int, random: np.random.Generator
) -> Ints:
    """The busy patrols of each sector, at random moments when at least one patrol is free."""
    sectors = order.shape[1]
    everyone = sectors * patrols
    between = min(max(round(EVENTS_A_PATROL * everyone), 10), MOST_EVENTS)
    settling = 10 * everyone // between + 1
    shape = (SNAPSHOTS + settling, between)
    # Events come at one steady rate: a call in some area, or a patrol's turn to finish, if busy.
    is_call = random.random(shape) < load / (load + everyone)
    areas, slots = random.choice(len(share), shape, p=share), random.integers(everyone, size=shape)
    orders, busy, seen = order.tolist(), [0] * sectors, []
    for events in np.where(is_call, areas, -1 - slots).tolist():
        for event in events:
            if event < 0:
                sector, patrol = divmod(-1 - event, patrols)
                busy[sector] -= patrol < busy[sector]
                continue
            for sector in orders[event]:
                if busy[sector] < patrols:
                    busy[sector] += 1
                    break
        seen.append(tuple(busy))
    states = np.array(seen[settling:], dtype=np.int64)
    return np.asarray(states[states.sum(axis=1) < everyone])


def _chances_by_rank(full: np.ndarray, order: Ints) -> Floats:
    """For each area, the chance that the first, second and so on of its order is the first free."""
    # A bit for each snapshot, so that one `&` looks at them all.
    bits = [int.from_bytes(np.packbits(column).tobytes()) for column in full.T]
    always = int.from_bytes(np.packbits(np.ones(len(full), dtype=bool)).tobytes())
    counts = np.zeros(order.shape)
    for area, sectors in enumerate(order.tolist()):
        blocked, left = always, len(full)
        for rank, sector in enumerate(sectors):
            blocked &= bits[sector]
            counts[area, rank] = left - (left := blocked.bit_count())
            if not left:
                break
    return counts / len(full)


def _ninth_decile(travel: Floats, at_once: Floats, queued: Floats, wait: float) -> float:
    """`at_once` is the part of all calls by area and rank, and `queued` that for each rank."""
    step = max(float(travel.max()), 1e-9) / TRAVEL_CLASSES
    classes = np.rint(travel / step).astype(np.int64).ravel()
    direct = np.bincount(classes, at_once.ravel())
    delayed = np.bincount(classes, np.repeat(queued, travel.shape[1]))
    minutes = np.arange(len(direct)) * step

    def short_of_nine_tenths(limit: float) -> float:
        reached = minutes <= limit
        in_time = -np.expm1(-(limit - minutes[reached]) / wait)
        return float(direct[reached].sum() + delayed[reached] @ in_time - 0.9)

    if short_of_nine_tenths(0.0) >= 0:
        return 0.0
    return float(brentq(short_of_nine_tenths, 0.0, minutes[-1] + 3 * wait, xtol=1e-6))
