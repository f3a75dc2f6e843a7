"""Compiling, more cores, and a million nodes."""

import os
import tempfile
from collections.abc import Iterator
from functools import partial
from unittest.mock import patch

import numpy as np

import epi_helpers as epi

from .measure import Target, header, in_new_process, peak_gib, row, timed

SIS = epi.Disease("SIS", transmissibility=0.5, infectious_period=2)


def _first_call() -> float:
    return timed(lambda: epi.simulate(epi.graphs.complete(5), SIS, infected=1, t_max=1))[0]


def compiling() -> Iterator[Target]:
    """The first call with an empty cache, and the first call of the next process."""
    with tempfile.TemporaryDirectory() as cache, patch.dict(os.environ, NUMBA_CACHE_DIR=cache):
        yield Target("First call ever, s", in_new_process(_first_call), at_most=15)
        yield Target("First call, cached, s", in_new_process(_first_call), at_most=2)


def cores() -> Iterator[Target]:
    """An ensemble on the 702-node random graph, on one thread and on two."""
    network = epi.graphs.erdos_renyi(702, 8185, seed=1)
    simulate = partial(epi.simulate, network, SIS, infected=20, t_max=20, runs=4000, seed=1)
    simulate()
    # By turns, so that a drift in the machine's speed falls on both alike.
    times = [[timed(partial(simulate, workers=n))[0] for n in (1, 2)] for _ in range(9)]
    gain = float(np.median([one / two for one, two in times]))
    yield Target("Two cores: times one", gain, at_least=1.7)


def _build_and_run(n: int, t_max: float) -> tuple[float, float, float]:
    _first_call()
    rng = np.random.default_rng(1)
    (a, b), weights = rng.integers(n, size=(2, 5 * n)), rng.exponential(size=5 * n)
    building, network = timed(lambda: epi.Network.from_edges(a, b, weights))
    running, _ = timed(lambda: epi.simulate(network, SIS, infected=n // 100, t_max=t_max, seed=1))
    return building, running, peak_gib()


def size() -> Iterator[Target]:
    """Five random edges a node, from arrays: one SIS run in a fresh process, tables included."""
    header("Nodes", "t_max", "Build, s", "Run, s", "Peak memory, GiB")
    found = {}
    for n, t_max in ((100_000, 10), (1_000_000, 10), (100_000, 300)):
        trials = [in_new_process(_build_and_run, n, t_max) for _ in range(3)]
        found[n, t_max] = np.median(trials, axis=0)
        row(f"{n:,}", t_max, *(f"{figure:.2f}" for figure in found[n, t_max]))
    small, large, long = found.values()
    yield Target("A million nodes: peak memory, GiB", large[2], at_most=1.5)
    cost = large[:2].sum() / small[:2].sum() / 10
    yield Target("A million nodes: cost a node, times that of 100,000", cost, at_most=3)
    yield Target("A run 30 times as long: times the memory", long[2] / small[2], at_most=1.02)
