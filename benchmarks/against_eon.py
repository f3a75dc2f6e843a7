"""``simulate`` beside EoN 2.0, on one thread, per run of an ensemble."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import Any

import EoN
import numpy as np
from scipy import stats

import epi_helpers as epi

from .measure import Target, each_run, header, row, seconds, standard_errors_apart

PERIOD = 2
COLUMNS = ("Network", "α", "EoN, ms", "Ours, ms", "Ratio", "ns an event", "Share", "EoN's share")


def _compare(
    name: str,
    network: epi.Network,
    model: str,
    alpha: float,
    cases: int,
    t_max: float = 20,
    runs: int = 1000,
    peer_runs: int = 12,
) -> tuple[float, float]:
    """Print a row; return our lead, and how many standard errors part the two mean outcomes."""
    disease = epi.Disease(model, transmissibility=alpha, infectious_period=PERIOD)
    simulate = partial(epi.simulate, network, disease, infected=cases, t_max=t_max, seed=1)
    ours = seconds(partial(simulate, runs=runs, workers=1)) / runs
    counted = max(runs // 10, 1)
    events = len(simulate(runs=counted, record_events=True).events) / counted
    state = "I" if model == "SIS" else "R"
    shares = simulate(runs=max(runs, 30)).share(state)[:, -1]

    graph, rng = network.to_networkx(), np.random.default_rng(1)
    peer = getattr(EoN, f"fast_{model}")

    def peer_run() -> Any:
        first = [network.labels[k] for k in rng.choice(network.n_nodes, cases, replace=False)]
        options = {"initial_infecteds": first, "tmax": t_max, "transmission_weight": "weight"}
        return peer(graph, alpha, 1 / PERIOD, rng=rng, **options)[-1][-1] / network.n_nodes

    theirs, peer_shares = each_run(peer_run, least=peer_runs)
    figures = (f"{1e3 * theirs:,.1f}", f"{1e3 * ours:.3g}", f"{theirs / ours:,.0f}")
    means = (f"{shares.mean():.3f}", f"{np.mean(peer_shares):.3f}")
    row(name, alpha, *figures, f"{1e9 * ours / events:.0f}", *means)
    return theirs / ours, standard_errors_apart(shares, peer_shares)


def sis() -> Iterator[Target]:
    """SIS on the thesis's grid; the share is the prevalence at the end."""
    networks = [
        ("lattice", epi.graphs.helical_lattice(26), 19),
        ("random graph", epi.graphs.erdos_renyi(702, 8185, seed=1), 20),
        ("airports", epi.datasets.us_airports().with_mean_weight(1), 9),
    ]
    header(*COLUMNS)
    grid = product(networks, (0.1, 0.5, 0.9))
    leads, gaps = zip(*(_compare(n, g, "SIS", a, cases) for (n, g, cases), a in grid), strict=True)
    yield Target("SIS: times EoN, geometric mean", stats.gmean(leads), at_least=400)
    yield Target("SIS: largest gap in prevalence, standard errors", max(gaps), at_most=4)


def sir() -> Iterator[Target]:
    """SIR with exponential weights; the share is those recovered at the end."""
    header(*COLUMNS)
    for n, edges, runs, peer_runs in ((702, 8185, 1000, 12), (100_000, 500_000, 10, 3)):
        network = epi.weights.exponential(epi.graphs.erdos_renyi(n, edges, seed=1), seed=2)
        lead, gap = _compare(f"{n:,} nodes", network, "SIR", 0.5, 20, 20, runs, peer_runs)
        yield Target(f"SIR, {n:,} nodes: times EoN", lead, at_least=50)
        yield Target(f"SIR, {n:,} nodes: gap in size, standard errors", gap, at_most=4)


def stiff() -> Iterator[Target]:
    """A random graph in which 1% of the edges, in small clusters, are a million times heavier."""
    network = epi.graphs.erdos_renyi(5000, 25_000, seed=1)
    heavy = np.random.default_rng(2).permutation(network.n_edges) < network.n_edges // 100
    network = network.with_weights(np.where(heavy, 1e6, 1))
    header(*COLUMNS)
    grid = product(("SIS", "SIR"), (0.01, 0.05, 0.5))
    results = [_compare(f"stiff, {m}", network, m, a, 1000, 10, 30, 3) for m, a in grid]
    leads, gaps = zip(*results, strict=True)
    yield Target("Stiff: times EoN, worst case", min(leads), at_least=1)
    yield Target("Stiff: largest gap in outcome, standard errors", max(gaps), at_most=4)
