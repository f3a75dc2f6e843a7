"""Algorithm 3, branching, the stepwise models, the automaton and Perc's model."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import epi_helpers as epi
from epi_helpers import automaton, branching, graphs, isolation, stepwise, traditional
from tests.support.exact import LEVEL, assert_mean, assert_same_mean, fit

STAR = epi.Network.from_edges([0, 0, 0], [1, 2, 3])


@pytest.mark.parametrize("network", [graphs.ring(60, 2), graphs.complete(60)])
def test_algorithm_3_is_a_random_walk_on_any_connected_graph(network):
    runs = traditional.simulate(
        network, p=0.5, p_recovery=0.2, infected=30, steps=25, runs=3000, seed=1
    )
    assert fit(np.diff(runs["I"]).ravel(), {-1: 0.2, 0: 0.4, 1: 0.4}) > LEVEL


def test_algorithm_3_infects_only_along_edges():
    ring = graphs.ring(30, 2)
    options = {"infected": 3, "steps": 300, "seed": 1, "record_states": True}
    runs = traditional.simulate(ring, p=0.8, p_recovery=0.3, **options)
    ill = np.array([runs.states_at(step) == "I" for step in runs.times])
    new, beside = ill[1:] & ~ill[:-1], np.roll(ill, 1, 1) | np.roll(ill, -1, 1)
    assert new.sum() > 50 and beside[:-1][new].all()


def test_branching_dies_out_as_theory_says():
    runs = branching.simulate(3, 0.5, generations=12, runs=8000, seed=1)
    assert_mean(runs["I"][:, 2] == 0, branching.extinction_probability(3, 0.5, 2))
    assert_mean(runs["I"][:, 4], 1.5**4)
    assert branching.extinction_probability(3, 0.5) == pytest.approx(5**0.5 - 2)
    assert [branching.extinction_probability(k, p) for k, p in [(2, 0.5), (1, 1)]] == [1, 0]
    with pytest.raises(ValueError, match="too large"):
        branching.simulate(9, 1, generations=99)


def test_the_branching_tree_infects_only_from_cases():
    tree = branching.tree(3, 0.6, generations=3, seed=1)
    ill = nx.get_node_attributes(tree, "infected")
    assert len(tree) == 40 and all(ill[a] for a, b in tree.edges if ill[b])


@pytest.mark.parametrize(
    ("options", "risks"),
    [
        ({"infected": [1, 2, 3], "steps": 1}, [0.875, 1, 1, 1]),
        ({"p": [0, 0.2, 1]}, [1, 0, 0.2, 1]),
        ({"infectious_steps": [3, 1, 1, 1]}, [1, 0.875, 0.875, 0.875]),
        ({"infectious_steps": 3, "stage_strengths": [0, 0.5]}, [1, *[1 - 0.75**2] * 3]),
    ],
)
def test_stepwise_chances(options, risks):
    options = {"p": 0.5, "infectious_steps": 1, "infected": [0], "steps": 9} | options
    risk = stepwise.simulate(STAR, "SIR", runs=40_000, seed=1, **options).risk
    assert risk.tolist() == pytest.approx(risks, abs=4 * 0.5 / 200)


def test_stepwise_stages_last_as_given():
    options = {"p": 0, "infectious_steps": 2, "infected": [0], "steps": 6}
    sirs = stepwise.simulate(STAR, "SIRS", immune_steps=3, **options)
    assert sirs["R"].tolist() == [[0, 0, 1, 1, 1, 0, 0]]
    assert stepwise.simulate(STAR, "SIR", **options)["R"].tolist() == [[0, 0, 1, 1, 1, 1, 1]]
    assert stepwise.simulate(STAR, "SIS", **options)["S"].tolist() == [[3, 3, 4, 4, 4, 4, 4]]


def test_phase_coherence():
    periods = {"infectious_steps": 1, "immune_steps": 3}
    runs = stepwise.simulate(STAR, "SIRS", p=1, infected=[0], steps=6, **periods)
    expected = [1, *[abs(3 + 1j) / 4] * 3, 1, np.nan, np.nan]
    assert stepwise.phase_coherence(runs, **periods)[0] == pytest.approx(expected, nan_ok=True)
    with pytest.raises(ValueError, match="those periods"):
        stepwise.phase_coherence(runs, infectious_steps=2, immune_steps=3)


@given(st.integers(1, 5), st.integers(1, 4), st.integers(0, 999), st.booleans())
def test_the_automaton_follows_its_rule_into_its_cycle(a, g, seed, periodic):
    grid, rng = graphs.grid(5, periodic=periodic), np.random.default_rng(seed)
    stages = rng.integers(a + g + 1, size=25) * (rng.random(25) < 0.3)
    options = {"infectious_steps": a, "immune_steps": g, "stages": stages}
    cycle = automaton.find_cycle(grid, **options)
    runs = automaton.simulate(grid, steps=cycle.start + cycle.length, **options)
    history, matrix = [], grid.to_sparse()
    for ill in runs["I"][0]:
        history.append(tuple(stages))
        infectious = (stages > 0) & (stages <= a)
        assert ill == infectious.sum()
        stages = np.where(stages > 0, (stages + 1) % (a + g + 1), matrix @ infectious > 0)
    assert history[cycle.start] == history[-1] and len(set(history)) == len(history) - 1
    assert cycle.means["I"] == pytest.approx(runs["I"][0, cycle.start : -1].mean())
    assert cycle.dies == (not any(history[-1]))


def plain_perc(graph, rng):
    """The model as the article words it, with no shortcuts; nodes 4 and 5 are isolated."""
    since, recovered = {0: 0}, set()
    for step in range(1, 7):
        for node in rng.integers(9, size=9):
            if node not in since:
                other = graph[node][rng.integers(len(graph[node]))]
                chance = 0.8 * (0.3 if node in (4, 5) else 1)
                if other in since and other not in recovered and rng.random() < chance:
                    since[node] = step
            elif step - since[node] >= 2:
                recovered.add(node)
    return len(since) - len(recovered), len(recovered)


def test_percs_model_matches_its_plain_statement():
    grid, rng = graphs.grid(3), np.random.default_rng(1)
    lists = nx.to_dict_of_lists(grid.to_networkx())
    runs = isolation.simulate(
        grid, p=0.8, infectious_steps=2, infected=[0], isolated=[4, 5], p_visit=0.3, steps=6,
        runs=50_000, seed=1,
    )  # fmt: skip
    plain = [plain_perc(lists, rng) for _ in range(8000)]
    assert_same_mean(np.column_stack([runs["I"][:, -1], runs["R"][:, -1]]), plain)
    assert stats.sem(plain).max() < 0.03


def test_percs_first_cases_are_a_disc():
    row, column = np.divmod(isolation.disc(250, (125, 125), 97), 250)
    assert ((row - 125) ** 2 + (column - 125) ** 2).max() == 29


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"p": [0.5, 0.5]}, "one number or 3"),
        ({"p": [0.5, 0.5, np.nan]}, "between 0 and 1"),
        ({"infectious_steps": 1.5}, "whole number"),
        ({"immune_steps": 2}, "for no other model"),
        ({"steps": 10**13}, "fewer"),
    ],
)
def test_bad_stepwise_arguments(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        stepwise.simulate(
            STAR, "SIR", **{"p": 1, "infectious_steps": 1, "infected": 1, "steps": 1} | options
        )
