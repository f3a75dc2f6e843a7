"""Made networks, their weights, and the shipped data."""

import hashlib

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import epi_helpers as epi
from epi_helpers import graphs
from epi_helpers._paths import DATA
from tests.support import exact


def neighbours(network, node):
    return set(network.to_networkx()[node])


def test_lattices():
    assert neighbours(graphs.helical_lattice(5), 4) == {3, 5, 9, 24}
    assert neighbours(graphs.grid(5, periodic=True), 4) == {3, 0, 9, 24}
    assert neighbours(graphs.grid(5), 4) == {3, 9}
    assert neighbours(graphs.grid(5, neighbourhood="Moore"), 5) == {0, 1, 6, 10, 11}
    assert neighbours(graphs.ring(9, 4), 0) == {7, 8, 1, 2}
    assert graphs.complete(6).n_edges == graphs.erdos_renyi(6, 15).n_edges == 15


def test_erdos_renyi_favours_no_pair():
    drawn = [graphs.erdos_renyi(5, 3, seed=seed).edges @ [5, 1] for seed in range(600)]
    chances = dict.fromkeys(graphs.complete(5).edges @ [5, 1], 0.1)
    assert exact.fit(np.concatenate(drawn), chances) > exact.LEVEL


@pytest.mark.parametrize(("n", "degree"), [(1000, 3), (40, 10), (10, 8), (5, 0), (1, 0)])
def test_regular_graphs_are_regular(n, degree):
    assert graphs.regular(n, degree, seed=1).degrees.tolist() == [degree] * n


def test_degree_distributions():
    exact.assert_mean(graphs.power_law(20_000, 3, seed=1).degrees == 1, stats.zipf(3).pmf(1))
    spatial = graphs.geometric(5000, 8, seed=1)
    assert spatial.n_edges == pytest.approx(20_000, abs=4 * 20_000**0.5)
    assert nx.transitivity(spatial.to_networkx()) > 0.5


@pytest.mark.parametrize("share", [0, 0.2, 1])
def test_rewiring_moves_that_share_of_the_edges(share):
    rewired = graphs.rewired(graphs.ring(5000, 4), share, seed=1)
    moved = ~np.isin(np.diff(rewired.edges).ravel(), [1, 2, 4998, 4999])
    assert rewired.n_edges == 10_000 and moved.mean() == pytest.approx(share, abs=0.016)


def test_weights():
    airports = epi.datasets.us_airports()
    shuffled = epi.weights.shuffled(airports, seed=1).weights
    assert sorted(shuffled) == sorted(airports.weights) and any(shuffled != airports.weights)
    drawn = epi.weights.exponential(airports, 2, seed=1).weights
    assert stats.kstest(drawn / 2, "expon").pvalue > exact.LEVEL
    assert set(epi.weights.constant(airports).weights) == {1}


def test_the_data_are_whole():
    for line in (DATA / "SHA256SUMS").read_text().splitlines():
        digest, name = line.split()
        assert hashlib.sha256((DATA / name).read_bytes()).hexdigest() == digest
    airports, flights = epi.datasets.us_airports(), epi.datasets.us_flights()
    assert airports.weights.sum() == 7_009_728
    assert {*airports.labels, *flights.labels} == set(epi.datasets.us_places().index)


def test_the_flights_are_on_one_clock():
    flights = epi.datasets.us_flights().to_frame()

    def first_hour(a, b):
        route = flights[flights["a"].isin([a, b]) & flights["b"].isin([a, b])]
        return ((route["time"] - 4) % 24).quantile(0.02)

    assert first_hour("LAX", "SFO") - first_hour("BOS", "LGA") == pytest.approx(3, abs=0.75)
