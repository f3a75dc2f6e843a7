"""Who meets whom: as rates (``Network``) and as a timetable (``Meetings``).

Each of the two turns into the other. Neither knows anything about disease.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from scipy import sparse

from . import _checks, _edges, _labels, _memory, _seeds
from ._labels import Labels, Population


class Network(Population):
    """An undirected, immutable network in which an edge's weight is meetings per unit time.

    Build one with :meth:`from_edges`, :meth:`from_networkx` or :meth:`from_sparse`. Self-loops are
    dropped and parallel edges add. An edge of weight zero stays an edge, but never meets.

    Examples
    --------
    >>> family = Network.from_edges(["Ann", "Bob", "Bob"], ["Bob", "Cy", "Ann"], [1, 5, 2])
    >>> family.labels, family.weights.tolist()
    (('Ann', 'Bob', 'Cy'), [3.0, 5.0])
    """

    def __init__(self, labels: Labels, pairs: np.ndarray, weights: np.ndarray) -> None:
        if not labels:
            raise ValueError("The network is empty. Give it at least one node.")
        self._labels = labels
        self._edges, self._weights = map(
            _checks.frozen, _edges.canonical(pairs, weights, len(labels))
        )

    @classmethod
    def from_edges(cls, a: Any, b: Any, weights: Any = None, *, nodes: Any = None) -> Network:
        """Build a network in which ``a[e]`` meets ``b[e]`` at the rate ``weights[e]`` (default 1).

        Labels are any hashable values. ``nodes`` lists labels to put first, in that order, which is
        also the way to include nodes that have no edge.
        """
        labels, pairs = _labels.number_pairs(a, b, nodes)
        rates = _edges.checked_weights(1 if weights is None else weights, len(pairs))
        return cls(labels, pairs, rates)

    @classmethod
    def from_networkx(cls, G: nx.Graph, weight: str | None = "weight") -> Network:
        """Build a network from a graph. An edge without the attribute ``weight`` weighs 1."""
        return cls(*_edges.from_graph(G, weight))

    @classmethod
    def from_sparse(cls, A: Any) -> Network:
        """Build a network on nodes 0, 1, ... from a symmetric matrix, sparse or dense."""
        n, pairs, weights = _edges.from_matrix(A)
        return cls(tuple(range(n)), pairs, weights)

    @property
    def n_edges(self) -> int:
        """The number of edges."""
        return len(self._weights)

    @property
    def edges(self) -> np.ndarray:
        """The ends of each edge as positions in ``labels``, of shape (edges, 2).

        The rows are sorted, so they need not be in the order in which the edges were given. Every
        per-edge array follows this order.
        """
        return self._edges

    @property
    def weights(self) -> np.ndarray:
        """Each edge's meetings per unit time, in the order of ``edges``."""
        return self._weights

    @property
    def degrees(self) -> np.ndarray:
        """Each node's number of edges."""
        return np.bincount(self._edges.ravel(), minlength=self.n_nodes)

    @property
    def strengths(self) -> np.ndarray:
        """Each node's summed weight, which is its meetings per unit time."""
        first, second = (np.bincount(end, self._weights, self.n_nodes) for end in self._edges.T)
        return np.add(first, second, dtype=np.float64)

    def to_networkx(self) -> nx.Graph:
        """Return a new networkx graph, with the weights in the attribute ``"weight"``."""
        graph = nx.Graph()
        graph.add_nodes_from(self._labels)
        a, b = _labels.as_objects(self._labels)[self._edges.T]
        graph.add_weighted_edges_from(zip(a, b, self._weights.tolist(), strict=True))
        return graph

    def to_sparse(self) -> sparse.csr_array:
        """Return the symmetric matrix of weights."""
        upper = sparse.csr_array((self._weights, self._edges.T), shape=(self.n_nodes,) * 2)
        return upper + upper.T

    def with_weights(self, weights: Any) -> Network:
        """Return the same edges with other weights: one for all, or one a row of ``edges``."""
        return Network(self._labels, self._edges, _edges.checked_weights(weights, self.n_edges))

    def with_mean_weight(self, w: float) -> Network:
        """Return the network with all weights scaled alike, so that their mean is ``w``."""
        if not self._weights.any():
            raise ValueError("No edge has a positive weight to scale. Use with_weights instead.")
        scale = _checks.positive("The mean weight", w)
        return self.with_weights(self._weights / self._weights.mean() * scale)

    def with_isolation(self, nodes: Iterable[Hashable], factor: float = 0) -> Network:
        """Return the network with the meeting rates of ``nodes`` multiplied by ``factor``.

        An edge between two of these nodes is scaled once, like their other edges.

        >>> Network.from_edges([0, 1], [1, 2]).with_isolation([0], 0.25).weights.tolist()
        [0.25, 1.0]
        """
        touched = np.isin(self._edges, _labels.find("nodes", nodes, self._positions)).any(axis=1)
        scale = np.where(touched, _checks.non_negative("factor", factor), 1)
        return self.with_weights(self._weights * scale)

    def meetings(self, t_max: float, seed: int | None = None) -> Meetings:
        """Draw every meeting from 0 to ``t_max``: a Poisson process on each edge, at its weight."""
        expected = self._weights * _checks.positive("t_max", t_max)
        _memory.require(
            64 * expected.sum(), f"Drawing {expected.sum():.3g} meetings", "Lower t_max."
        )
        rng = _seeds.generator(seed)
        pairs = np.repeat(self._edges, rng.poisson(expected), axis=0)
        return Meetings(self._labels, rng.uniform(0, t_max, len(pairs)), pairs, (0, t_max))

    def __repr__(self) -> str:
        return f"<Network of {self.n_nodes:,} nodes and {self.n_edges:,} edges>"


def as_network(network: Network | nx.Graph) -> Network:
    """Accept a ``Network`` or a networkx graph."""
    return network if isinstance(network, Network) else Network.from_networkx(network)


class Meetings(Population):
    """An immutable, time-ordered list of meetings, recorded or drawn.

    Build one with :meth:`from_arrays` or :meth:`Network.meetings`. ``len`` counts the meetings.

    Examples
    --------
    >>> diary = Meetings.from_arrays([3, 1, 5], ["Ann", "Bob", "Ann"], ["Bob", "Cy", "Bob"])
    >>> diary.times.tolist(), diary.window
    ([1.0, 3.0, 5.0], (1.0, 5.0))
    >>> diary.to_network().weights.tolist()
    [0.5, 0.25]
    """

    def __init__(
        self, labels: Labels, times: np.ndarray, pairs: np.ndarray, window: tuple[float, float]
    ) -> None:
        if not labels:
            raise ValueError("There are no meetings and no nodes. Give at least one.")
        keep = pairs[:, 0] != pairs[:, 1]
        times, pairs = times[keep], np.sort(pairs[keep], axis=1)
        order = np.lexsort((pairs[:, 1], pairs[:, 0], times))
        self._labels = labels
        self._times, self._pairs = _checks.frozen(times[order]), _checks.frozen(pairs[order])
        self._window = (float(window[0]), float(window[1]))

    @classmethod
    def from_arrays(
        cls,
        times: Any,
        a: Any,
        b: Any,
        *,
        nodes: Any = None,
        window: tuple[float, float] | None = None,
    ) -> Meetings:
        """Build a record in which ``a[m]`` meets ``b[m]`` at ``times[m]``, given in any order.

        A meeting of a node with itself is dropped. ``nodes`` is as in :meth:`Network.from_edges`.
        ``window`` is when observation began and ended; by default, the first and the last meeting.
        """
        cure = "Count time from the start, as in (dates - dates.min()) / pd.Timedelta('1h')."
        moments = _checks.non_negative_array("times", times, cure)
        labels, pairs = _labels.number_pairs(a, b, nodes)
        if len(moments) != len(pairs):
            raise ValueError(f"There are {len(pairs)} pairs but {len(moments)} times. Match them.")
        if window is None:
            window = (moments.min(), moments.max()) if len(moments) else (0, 0)
        start, end = (_checks.non_negative("window", limit) for limit in window)
        if start > end or np.any((moments < start) | (moments > end)):
            raise ValueError(f"window = {window} must be a start and an end around all the times.")
        return cls(labels, moments, pairs, (start, end))

    @property
    def times(self) -> np.ndarray:
        """When each meeting takes place, in rising order."""
        return self._times

    @property
    def pairs(self) -> np.ndarray:
        """Who takes part in each meeting, as positions in ``labels``, of shape (meetings, 2)."""
        return self._pairs

    @property
    def window(self) -> tuple[float, float]:
        """When observation began and ended."""
        return self._window

    def to_network(self) -> Network:
        """Return the network of rates: each pair's meetings divided by the window's length.

        A record of a single instant counts as one unit of time.
        """
        length = self._window[1] - self._window[0] or 1
        counted = Network(self._labels, self._pairs, np.ones(len(self)))
        return counted.with_weights(counted.weights / length)

    def to_frame(self) -> pd.DataFrame:
        """Return a table with the columns ``time``, ``a`` and ``b``."""
        a, b = _labels.as_objects(self._labels)[self._pairs.T]
        return pd.DataFrame({"a": a, "b": b}, dtype=object).assign(time=self._times)[
            ["time", "a", "b"]
        ]

    def retimed(
        self, start: float | None = None, end: float | None = None, *, unit: float = 1
    ) -> Meetings:
        """Return the meetings from ``start`` to ``end`` on a clock that reads 0 at ``start``.

        The two default to the window's ends. ``unit`` is the new unit of time measured in the old
        one: 3600 turns seconds into hours.
        """
        start = self._window[0] if start is None else _checks.non_negative("start", start)
        end = self._window[1] if end is None else _checks.non_negative("end", end)
        if end < start:
            raise ValueError(f"end = {end:g} lies before start = {start:g}. Swap them.")
        keep = (self._times >= start) & (self._times <= end)
        times = (self._times[keep] - start) / _checks.positive("unit", unit)
        return Meetings(self._labels, times, self._pairs[keep], (0, (end - start) / unit))

    def shuffled(self, seed: int | None = None) -> Meetings:
        """Return the same meetings with their times dealt out again at random.

        Each pair keeps its number of meetings and the whole keeps its daily rhythm. What is lost is
        the order of meetings and each pair's own timing.
        """
        times = _seeds.generator(seed).permutation(self._times)
        return Meetings(self._labels, times, self._pairs, self._window)

    def __len__(self) -> int:
        return len(self._times)

    def __repr__(self) -> str:
        start, end = self._window
        return f"<{len(self):,} Meetings of {self.n_nodes:,} nodes, from {start:g} to {end:g}>"
