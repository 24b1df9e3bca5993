"""The simulation against the hypercube model solved exactly."""

import itertools

import numpy as np
import pytest
from scipy.stats import gamma

from districting.response import chance_of_waiting, dispatch_order, estimate

LONGEST_QUEUE = 300


def hypercube(rates, order, patrols):
    """The chance of each state: busy patrols by sector, and calls waiting. Service has rate 1."""
    sectors = order.shape[1]
    full = (patrols,) * sectors
    states = [(busy, 0) for busy in itertools.product(range(patrols + 1), repeat=sectors)]
    states += [(full, queue) for queue in range(1, LONGEST_QUEUE)]
    place, flows = {state: at for at, state in enumerate(states)}, np.zeros((len(states),) * 2)
    for at, (busy, queue) in enumerate(states):
        for rate, asked in zip(rates, order, strict=True):
            free = next((sector for sector in asked if busy[sector] < patrols), None)
            after = (full, queue + 1) if free is None else (changed(busy, free, 1), 0)
            flows[at, place.get(after, at)] += rate
        for sector in np.flatnonzero(busy):
            after = (full, queue - 1) if queue else (changed(busy, sector, -1), 0)
            flows[at, place[after]] += busy[sector]
    balance = (flows - np.diag(flows.sum(axis=1))).T
    balance[0] = 1
    return dict(zip(states, np.linalg.solve(balance, np.eye(len(states))[0]), strict=True))


def changed(busy, sector, step):
    return tuple(count + step * (at == sector) for at, count in enumerate(busy))


def test_three_patrols_give_the_known_values():
    rates, order = (
        np.array([0.5, 0.25, 0.35, 0.4]),
        np.array([[0, 1, 2], [0, 2, 1], [1, 0, 2], [2, 0, 1]]),
    )
    known = [0.5574, 0.4734, 0.4693]
    exact = sum(chance * np.array(busy) for (busy, _), chance in hypercube(rates, order, 1).items())
    assert exact == pytest.approx(known, abs=5e-5)
    found = estimate(rates, 1.0, np.ones((3, 4)), order)
    assert found.busy == pytest.approx(known, abs=0.006)
    assert found.waiting == pytest.approx(0.2368, abs=5e-5)


@pytest.mark.parametrize(("sectors", "patrols", "load"), [(2, 1, 0.3), (4, 1, 0.6), (3, 2, 0.8)])
def test_response_matches_the_exact_hypercube(sectors, patrols, load):
    random, service, everyone = np.random.default_rng(sectors), 20.0, sectors * patrols
    travel, share = random.uniform(1, 15, (sectors, 7)), random.dirichlet(np.ones(7))
    order = dispatch_order(travel, np.arange(7) % sectors)
    minutes, own = np.zeros(7), np.zeros(7)
    for (busy, queue), chance in hypercube(share * load * everyone, order, patrols).items():
        for area, asked in enumerate(order):
            free = next((sector for sector in asked if busy[sector] < patrols), None)
            waited = (queue + 1) * service / everyone + travel[:, area].mean()
            minutes[area] += chance * (waited if free is None else travel[free, area])
            own[area] += chance * (1 / sectors if free is None else free == asked[0])
    found = estimate(share * load * everyone / service, service, travel, order, patrols)
    assert found.by_area == pytest.approx(minutes, rel=0.015)
    assert (found.mean, found.own_sector) == pytest.approx(
        (share @ minutes, share @ own), rel=0.015
    )


@pytest.mark.parametrize(("sectors", "load"), [(3, 0.2), (3, 0.7)])
def test_the_ninth_decile_matches_the_exact_hypercube(sectors, load):
    random, service = np.random.default_rng(1), 20.0
    travel, share = random.uniform(1, 15, (sectors, 7)), random.dirichlet(np.ones(7))
    order = dispatch_order(travel, travel.argmin(axis=0))
    states = hypercube(share * load * sectors, order, 1)

    def reached_within(limit):
        part = np.zeros(7)
        for (busy, queue), chance in states.items():
            if all(busy):
                waits = gamma.cdf(limit - travel, queue + 1, scale=service / sectors)
                part += chance * waits.mean(axis=0)
            else:
                sent = order[np.arange(7), np.array(busy)[order].argmin(axis=1)]
                part += chance * (travel[sent, np.arange(7)] <= limit)
        return share @ part

    p90 = estimate(share * load * sectors / service, service, travel, order).p90
    assert reached_within(0.98 * p90) < 0.9 < reached_within(1.02 * p90)


def test_one_patrol_has_the_textbook_wait_and_ninth_decile():
    # Half the calls wait, for 20 minutes on average: 0.5 × exp(−t / 20) is a tenth at 20 ln 5.
    found = estimate(np.array([0.05]), 10.0, np.array([[3.0]]), np.array([[0]]))
    assert (found.mean, found.p90) == pytest.approx((13, 3 + 20 * np.log(5)), rel=1e-4)
    assert chance_of_waiting(2, 1.0) == pytest.approx(1 / 3)


def test_an_areas_own_sector_goes_first_however_far_and_the_rest_by_nearness():
    assert dispatch_order(np.array([[5.0], [9.0], [2.0]]), np.array([1])).tolist() == [[1, 2, 0]]
