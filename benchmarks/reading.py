"""Reading a large CSV file, beside pandas alone."""

import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import epi_helpers as epi

from .measure import Target, header, in_new_process, peak_gib, row, timed


def _write(path: Path, edges: int) -> None:
    rng = np.random.default_rng(1)
    a, b = np.char.add("n", rng.integers(edges // 5, size=(2, edges)).astype(str))
    weights = rng.exponential(size=edges).round(6)
    pd.DataFrame({"source": a, "target": b, "weight": weights}).to_csv(path, index=False)


def _read(path: Path) -> tuple[float, float]:
    warnings.simplefilter("ignore")
    return timed(lambda: epi.read_network(path))[0], peak_gib()


def _read_with_pandas(path: Path) -> float:
    return timed(lambda: epi.Network.from_edges(*(c for _, c in pd.read_csv(path).items())))[0]


def csv() -> Iterator[Target]:
    """Text labels and weights, five edges a node. The peer is read_csv and then from_edges."""
    header("Edges", "read_network, s", "Peak memory, GiB", "pandas and from_edges, s")
    found = []
    with tempfile.TemporaryDirectory() as folder:
        for edges in (1_000_000, 5_000_000):
            in_new_process(_write, path := Path(folder, "edges.csv"), edges)
            found.append((*in_new_process(_read, path), in_new_process(_read_with_pandas, path)))
            row(f"{edges:,}", *(f"{figure:.2f}" for figure in found[-1]))
    yield Target("Five million edges of CSV, s", found[1][0], at_most=15)
    yield Target("Five million edges of CSV, GiB", found[1][1], at_most=1.5)
    yield Target(
        "Cost an edge, times that of one million", found[1][0] / found[0][0] / 5, at_most=2
    )
