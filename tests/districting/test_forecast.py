import networkx as nx
import numpy as np
import pytest

from districting.forecast import forecast

SIDE = 20
A, B = np.array(nx.convert_node_labels_to_integers(nx.grid_2d_graph(SIDE, SIDE)).edges).T
ALIKE, NOBODY = np.full(SIDE**2, 1000.0), np.array([], dtype=np.int64)


@pytest.mark.parametrize("count", [1.0, 250.0])
def test_flat_counts_stay_flat_whatever_the_areas_are_like(count):
    unlike = np.random.default_rng(0).uniform(1, 1e6, SIDE**2)
    assert forecast(np.full(SIDE**2, count), A, B, unlike, unlike) == pytest.approx(count)


def test_one_incident_is_not_taken_for_a_hot_spot():
    counts = np.zeros(SIDE**2)
    counts[210] = 1
    expected = forecast(counts, A, B, ALIKE, ALIKE)
    assert expected.sum() == pytest.approx(1)
    assert expected.min() > 0.1 / SIDE**2
    assert expected[210] < 0.5


@pytest.mark.parametrize("counts", [[7.0], [0.0, 9.0], [0.0, 3.0, 0.0, 400.0, 1.0]])
def test_areas_with_no_neighbours_and_no_residents_get_a_forecast(counts):
    counts = np.array(counts)
    expected = forecast(counts, NOBODY, NOBODY, np.zeros(len(counts)), np.ones(len(counts)))
    assert expected.sum() == pytest.approx(counts.sum())
    assert expected.min() > 0
    assert expected.argmax() == counts.argmax()


@pytest.mark.parametrize("seed", range(3))
def test_it_is_much_nearer_the_true_rates_than_sparse_counts_and_leaves_large_ones_alone(seed):
    random, (x, y) = np.random.default_rng(seed), np.indices((SIDE, SIDE)).reshape(2, -1)
    rates = np.exp(np.sin(x / 3) + np.cos(y / 4) + random.normal(0, 0.2, SIDE**2)) / 2
    few, many = (random.poisson(rates * years).astype(float) for years in (1, 5000))
    error = np.std(forecast(few, A, B, ALIKE, ALIKE) - rates)
    assert error < 0.55 * np.std(few - rates)
    assert forecast(many, A, B, ALIKE, ALIKE) == pytest.approx(many, rel=0.05)
