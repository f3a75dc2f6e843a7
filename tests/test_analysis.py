import numpy as np
import pytest

import epi_helpers as epi
from epi_helpers import analysis
from tests.support.exact import KITE


def test_spearman_gives_ties_their_mean_rank():
    found = analysis.spearman([1, 1, 2, 3, 3], [5, 6, 6, 9, 7], seed=1)
    assert found.rho == pytest.approx(
        np.corrcoef([1.5, 1.5, 3, 4.5, 4.5], [1, 2.5, 2.5, 5, 4])[0, 1]
    )
    assert np.isnan(analysis.spearman([1, 1, 1], [1, 2, 3])).all()


def test_the_two_p_values_agree_on_weak_dependence():
    x, noise = np.random.default_rng(1).normal(size=(2, 300))
    found = analysis.spearman(x.round(), 0.05 * x + noise, permutations=4000, seed=1)
    assert found.permutation_p_value == pytest.approx(found.p_value, abs=4 * 0.5 / 4000**0.5)


def test_end_degrees():
    assert analysis.end_degrees(KITE).tolist() == [2, 2.5, 2.5, 2]


@pytest.mark.parametrize("rate", [1e-4, 0.3, 50])
def test_fits_recover_their_parameters_at_any_scale(rate):
    t = np.linspace(0, 12 / rate, 50)
    shares = epi.ode.logistic(t, infection_rate=rate, infected=0.01)
    assert analysis.fit_infection_rate(t, shares) == pytest.approx(rate, rel=1e-6)
    assert analysis.fit_exponential(t, 7e5 * np.exp(rate * t / 4)) == pytest.approx((7e5, rate / 4))


def test_waits_stay_within_pairs():
    diary = epi.Meetings.from_arrays([0, 1, 2, 8, 11], list("acaac"), list("bdbbd"))
    assert analysis.waits(diary).tolist() == [2, 6, 10]
    assert analysis.waits(diary, relative=True, least=3).tolist() == [0.5, 1.5]
