"""The equations and the Gillespie method."""

import numpy as np
import pytest
from scipy import stats

import epi_helpers as epi
from epi_helpers import gillespie, ode
from epi_helpers.disease import MODELS
from tests.support import exact


@pytest.mark.parametrize("population", [1, 1000, 8e9])
def test_the_final_size_at_r0_2(population):
    sir = epi.Disease("SIR", transmissibility=0.25, infectious_period=2)
    end = ode.solve(
        sir, meeting_rate=4, infected=1e-7 * population, population=population, t_max=300
    )
    assert end["R"].iloc[-1] / population == pytest.approx(0.7968, abs=5e-5)


@pytest.mark.parametrize(
    ("model", "rate"), [("SI", 3), ("SIS", 3), ("SIS", 1 / 0.78), ("SIS", 0.5)]
)
def test_the_closed_forms_solve_the_equations(model, rate):
    solved = ode.solve(exact.disease(model), meeting_rate=rate, infected=0.1, t_max=9)
    recovery = (model == "SIS") / 1.3
    closed = ode.logistic(
        solved.index, infection_rate=0.6 * rate, recovery_rate=recovery, infected=0.1
    )
    assert solved["I"].to_numpy() == pytest.approx(closed, abs=1e-8)


def test_sir_follows_its_phase_curve_to_its_final_size():
    solved = ode.solve(exact.disease("SIR"), meeting_rate=3, infected=0.1, t_max=90)
    curve = ode.phase_curve(solved["S"], reproduction_number=2.34, infected=0.1)
    assert solved["I"].to_numpy() == pytest.approx(curve, abs=1e-8)
    assert solved["R"].iloc[-1] == pytest.approx(ode.final_size(2.34, 0.1))


@pytest.mark.parametrize("model", ["SIS", "SIRS", "SEIS", "SEIRS"])
@pytest.mark.parametrize("rate", [0.5, 4])
def test_the_equations_reach_their_equilibrium(model, rate):
    end = ode.solve(exact.disease(model), meeting_rate=rate, infected=0.1, t_max=200).iloc[-1]
    steady = ode.equilibrium(exact.disease(model), meeting_rate=rate)
    assert end.to_dict() == pytest.approx(steady.to_dict(), abs=1e-8)


def test_births_deaths_and_a_general_incidence():
    options = {"infected": 10, "population": 1000, "birth_rate": 0.1, "t_max": 400}
    steady = ode.solve(
        exact.disease("SIR"), incidence=lambda n: 0.004 * n["S"] * n["I"], death_rate=0.1, **options
    )
    assert steady["S"].iloc[-1] == pytest.approx((1 / 1.3 + 0.1) / 0.004)
    growing = ode.solve(exact.disease("SIR"), meeting_rate=3, death_rate=0.09, **options)
    assert growing.iloc[-1].sum() == pytest.approx(1000 * np.exp(4))


def test_a_second_wave_rises_from_a_deep_trough():
    measles = epi.Disease("SIR", transmissibility=1, infectious_period=7)
    turnover = {"birth_rate": 1 / (70 * 365), "death_rate": 1 / (70 * 365)}
    solved = ode.solve(measles, meeting_rate=2, infected=1e-4, t_max=50 * 365, **turnover)
    assert 0 < solved["I"].min() < 1e-40 and solved["S"].iloc[1:].max() < 0.2


def test_the_equations_refuse_periods_that_they_cannot_have():
    fixed = epi.Disease("SIR", transmissibility=1, infectious_period=epi.Fixed(2))
    with pytest.raises(ValueError, match="Give its mean, 2"):
        ode.solve(fixed, meeting_rate=1, infected=0.1, t_max=1)


@pytest.mark.parametrize("model", MODELS)
def test_gillespie_follows_the_master_equation(model):
    options = {"population": 4, "meeting_rate": 4, "infected": 2, "t_max": 1, "times": [1]}
    runs = gillespie.simulate(exact.disease(model), runs=150_000, seed=1, **options)
    outcomes = sum(runs[state][:, 0] * 5**k for k, state in enumerate(runs.states))

    def p_value(alpha):
        chances = {}
        for word, p in exact.distribution(
            epi.graphs.complete(4), model, "IISS", 1, alpha=alpha
        ).items():
            code = sum(word.count(state) * 5**k for k, state in enumerate(runs.states))
            chances[code] = chances.get(code, 0) + p
        return exact.fit(outcomes, chances)

    assert p_value(0.6) > exact.LEVEL > p_value(0.63)


def test_gillespie_with_other_periods_matches_the_complete_graph():
    disease = exact.disease("SEIRS", periods={"E": epi.Fixed(0.4), "I": stats.gamma(2), "R": 1})
    options = {"infected": 2, "t_max": 5, "times": [1, 5], "runs": 20_000, "seed": 1}
    mixed = gillespie.simulate(disease, population=10, meeting_rate=2, **options)
    graph = epi.simulate(epi.graphs.complete(10).with_weights(0.2), disease, **options)
    exact.assert_same_mean(mixed["I"], graph["I"])
    exact.assert_same_mean(mixed.peak, graph.peak)
    exact.assert_same_mean(mixed.peak_time, graph.peak_time)
    exact.assert_same_mean(mixed.final_size, graph.final_size)
    exact.assert_same_mean(*(np.minimum(each.extinction_time, 5) for each in (mixed, graph)))


def test_as_printed_it_is_n_times_too_slow():
    options = {"population": 64, "meeting_rate": 3, "infected": 5, "runs": 5, "seed": 1}
    mended = gillespie.simulate(exact.disease("SIS"), t_max=3, **options)
    printed = gillespie.simulate(exact.disease("SIS"), t_max=3 * 64, as_printed=True, **options)
    assert np.array_equal(mended["I"], printed["I"])
