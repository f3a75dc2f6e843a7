"""The master equation of a small network, written apart from the library, and tests of fit."""

from itertools import product

import numpy as np
from scipy import linalg, stats

import epi_helpers as epi

#: A sound test fails this often; a wrong rate must fall below it.
LEVEL = 1e-4
PERIODS = {"E": 0.6, "I": 1.3, "R": 0.9}
NAMES = {"E": "latent_period", "I": "infectious_period", "R": "immune_period"}
KITE = epi.Network.from_edges([0, 0, 1, 2], [1, 2, 2, 3], [0.7, 2.0, 1.1, 4.5])


def disease(model, alpha=0.6, periods=PERIODS):
    used = {NAMES[state]: periods[state] for state in model[1:-1]}
    return epi.Disease(model, transmissibility=alpha, **used)


def generator(network, model, alpha=0.6, periods=PERIODS):
    """Return every configuration, as a word of letters, and the matrix of rates between them."""
    weights, n = network.to_sparse().toarray(), network.n_nodes
    words = ["".join(letters) for letters in product(sorted(set(model)), repeat=n)]
    index, rates = {word: k for k, word in enumerate(words)}, np.zeros((len(words),) * 2)
    for word, node in product(words, range(n)):
        step = model.index(word[node])
        if step == len(model) - 1:
            continue
        if step == 0:
            rate = alpha * sum(weights[node, other] for other in range(n) if word[other] == "I")
        else:
            rate = 1 / periods[word[node]]
        rates[index[word], index[word[:node] + model[step + 1] + word[node + 1 :]]] += rate
        rates[index[word], index[word]] -= rate
    return words, rates


def distribution(network, model, start, t, **rates):
    """Return each configuration's probability at time ``t``."""
    words, matrix = generator(network, model, **rates)
    return dict(zip(words, linalg.expm(matrix * t)[words.index(start)], strict=True))


def final_words(runs):
    """Return each run's last configuration, for a network whose labels are 0, 1, ..."""
    last = runs.events.drop_duplicates(["run", "node"], keep="last")
    letters = np.full((len(runs), runs.n_nodes), "S")
    letters[last["run"], last["node"].astype(int)] = last["state"]
    return letters.view(f"U{runs.n_nodes}").ravel()


def fit(outcomes, chances):
    """Return the p-value of a chi-squared test of outcomes against their probabilities."""
    seen = dict(zip(*np.unique(outcomes, return_counts=True), strict=True))
    assert all(chances[outcome] > 1e-12 for outcome in seen), "an impossible outcome occurred"
    observed = np.array([seen.get(outcome, 0) for outcome in chances])
    expected = np.array(list(chances.values())) * len(outcomes)
    order = np.argsort(expected)
    rare = max(np.count_nonzero(expected < 10), np.searchsorted(expected[order].cumsum(), 10) + 1)
    pooled = [np.r_[each[order[:rare]].sum(), each[order[rare:]]] for each in (observed, expected)]
    return stats.chisquare(*pooled, sum_check=False).pvalue


def assert_mean(samples, expected):
    """Assert that a mean is within four standard errors of its expected value."""
    samples = np.asarray(samples, float)
    assert abs(samples.mean() - expected) <= 4 * stats.sem(samples) + 1e-12, samples.mean()


def assert_same_mean(first, second):
    """Assert that two means are within four standard errors of each other."""
    first, second = np.asarray(first, float), np.asarray(second, float)
    error = np.hypot(stats.sem(first), stats.sem(second))
    assert np.all(abs(first.mean(0) - second.mean(0)) <= 4 * error + 1e-12)
