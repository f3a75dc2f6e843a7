"""The sweep, the approximations and the estimate of the threshold."""

import numpy as np
import pytest

import epi_helpers as epi
from epi_helpers import approximations, graphs
from tests.support import exact
from tests.support.exact import KITE, LEVEL


def test_the_sweep_follows_the_master_equation_at_every_alpha():
    options = {"infectious_period": 1.3, "infected": [0], "t_max": 2, "times": [0.7], "seed": 1}
    sweep = epi.transmissibility_sweep(KITE, runs=60_000, **options)
    for alpha, sample in [(0.2, 1), (0.6, 0), (0.6, 1), (1, 1)]:
        words = np.where(sweep.levels[:, sample] <= alpha, "I", "S").view("U4").ravel()
        right, wrong = (
            exact.fit(words, exact.distribution(KITE, "SIS", "ISSS", sweep.times[sample], alpha=a))
            for a in (alpha, 1.08 * alpha)
        )
        assert right > LEVEL > wrong


def test_the_sweep_agrees_with_simulate():
    airports = epi.datasets.us_airports().with_mean_weight(1)
    options = {"infected": 9, "t_max": 6, "runs": 500, "seed": 1}
    sweep = epi.transmissibility_sweep(airports, infectious_period=1.3, **options)
    for alpha in (0, 0.02, 0.5):
        runs, shares = (
            epi.simulate(airports, exact.disease("SIS", alpha), **options),
            sweep.prevalence(alpha),
        )
        exact.assert_same_mean(shares[:, 0], runs.share()[:, -1])
        assert np.array_equal(shares[:, 0] > 0, sweep.critical <= alpha)
    again = epi.transmissibility_sweep(airports, infectious_period=1.3, workers=1, **options)
    assert np.array_equal(again.levels, sweep.levels)


def test_the_estimate_finds_the_contact_process_within_2_percent():
    lattice = graphs.grid(100, periodic=True)
    found = epi.thresholds.estimate(lattice, infectious_period=2, t_max=400, runs=100, seed=1)
    assert 0.98 * 0.2061 < found.low < found.value < found.high < 1.02 * 0.2061


def test_a_network_with_no_threshold_is_refused():
    with pytest.raises(ValueError, match="too small"):
        epi.thresholds.estimate(graphs.complete(2), infectious_period=1, t_max=1000, seed=1)


def prevalence(network, method, infected):
    return approximations.prevalence(
        network, exact.disease("SIS"), method, infected=infected, t_max=2
    )


def exact_prevalence(network, start):
    chances = exact.distribution(network, "SIS", start, 2)
    return sum(p * word.count("I") for word, p in chances.items()) / network.n_nodes


@pytest.mark.parametrize("method", ["homogeneous", "degree", "individual"])
def test_on_a_regular_graph_the_mean_fields_are_logistic(method):
    closed = epi.ode.logistic(
        np.linspace(0, 2, 201), infection_rate=2.4, recovery_rate=1 / 1.3, infected=0.1
    )
    assert prevalence(graphs.ring(20, 4), method, 2) == pytest.approx(closed, abs=1e-5)


@pytest.mark.parametrize("infected", [[0], 1])
def test_the_pair_equations_are_exact_on_one_edge(infected):
    pair = epi.Network.from_edges([0], [1], [3])
    assert prevalence(pair, "pair", infected)[-1] == pytest.approx(
        exact_prevalence(pair, "IS"), abs=1e-5
    )


def test_nimfa_lies_above_the_truth_and_pairs_come_closer():
    nimfa, pairs = (prevalence(KITE, method, [0])[-1] for method in ("individual", "pair"))
    truth = exact_prevalence(KITE, "ISSS")
    assert abs(pairs - truth) < (nimfa - truth) / 2


@pytest.mark.parametrize("method", approximations.METHODS)
def test_each_threshold_parts_fading_from_persisting(method):
    network = epi.weights.exponential(graphs.power_law(80, 2, min_degree=2, seed=1), seed=1)
    critical = approximations.threshold(network, method, infectious_period=1.3)
    below, above = (
        approximations.prevalence(
            network, exact.disease("SIS", k * critical), method, infected=9, t_max=900
        )[-1]
        for k in (0.97, 1.03)
    )
    assert below < 1e-6 and above > 1e-3
