"""The sweep beside the fast engine, stepwise SIR beside NDlib 6, and the two lattice models."""

from collections.abc import Iterator
from functools import partial

from ndlib.models import ModelConfig, epidemics

import epi_helpers as epi

from .measure import Target, each_run, seconds, standard_errors_apart


def sweep() -> Iterator[Target]:
    """One pass for every α, against one run at α = 0.5, on the 702-node random graph."""
    network = epi.graphs.erdos_renyi(702, 8185, seed=1)
    disease = epi.Disease("SIS", transmissibility=0.5, infectious_period=2)
    options = {"infected": 20, "t_max": 20, "runs": 300, "seed": 1, "workers": 1}
    every = seconds(partial(epi.transmissibility_sweep, network, infectious_period=2, **options))
    one = seconds(partial(epi.simulate, network, disease, **options))
    yield Target("Sweep: one pass, in single runs", every / one, at_most=4)


def stepwise() -> Iterator[Target]:
    """SIR with p = 0.2 and one infectious step, the rule both have; 10,000 nodes, 20 steps."""
    network, steps, runs = epi.graphs.erdos_renyi(10_000, 50_000, seed=1), 20, 200
    options = {"infected": 100, "steps": steps, "runs": runs, "seed": 1, "workers": 1}
    simulate = partial(epi.stepwise.simulate, network, "SIR", p=0.2, infectious_steps=1, **options)
    graph, seeds = network.to_networkx(), iter(range(10**6))

    def peer_run() -> int:
        model, settings = epidemics.SIRModel(graph, seed=next(seeds)), ModelConfig.Configuration()
        for name, value in {"beta": 0.2, "gamma": 1, "fraction_infected": 0.01}.items():
            settings.add_model_parameter(name, value)
        model.set_initial_status(settings)
        return model.iteration_bunch(steps + 1, node_status=False)[-1]["node_count"][2]

    theirs, recovered = each_run(peer_run)
    yield Target("Stepwise SIR: times NDlib", theirs * runs / seconds(simulate), at_least=50)
    gap = standard_errors_apart(simulate()["R"][:, -1], recovered)
    yield Target("Stepwise SIR: gap in size, standard errors", gap, at_most=4)


def lattices() -> Iterator[Target]:
    """Perc's first figure to its end, and the automaton (5, 3) in its cycle; one call of each."""
    torus, cases = epi.graphs.grid(250, periodic=True), epi.isolation.disc(250, (125, 125), 97)
    perc = partial(epi.isolation.simulate, torus, p=0.8, infectious_steps=40, infected=cases)
    yield Target("One Perc run, s", seconds(partial(perc, steps=600, seed=1)), at_most=0.5)
    automaton = partial(epi.automaton.simulate, epi.graphs.regular(100_000, 4, seed=1), steps=100)
    took = seconds(partial(automaton, infectious_steps=5, immune_steps=3, stages={0: 4}))
    yield Target("100 automaton steps on 100,000 nodes, s", took, at_most=0.2)
