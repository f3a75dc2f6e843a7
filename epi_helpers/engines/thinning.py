"""The fast engine's usual method: propose meetings from one side, and keep those that infect.

Only a meeting of an infectious and a susceptible node matters, and meetings have no memory. So it
is enough to draw the meetings of one *side*, S or I, at α times their rate, and to drop those whose
partner is not on the other side. The side with less strength wastes fewer.

Exponential stages need no clocks: their nodes lie in a bag, and one is picked when the stage's total
rate strikes. Other stages end through the heap, and the wait for the next proposal is then redrawn.
"""

from typing import NamedTuple

import numpy as np

from .._control import stopped
from .._jit import inline, routine
from .._states import NOBODY, VACCINATED, E, I, R, S
from .._streams import Stream, copy_stream, exponential, new_stream, uniform
from .heap import Heap, is_due, is_waiting, next_time, offer, pop
from .outbreak import CHANGES, Outbreak, Plan, move, observe
from .periods import Stages, quantile
from .tables import Tables

_LEAST_PATIENCE = 128


class Pools(NamedTuple):
    """The proposing side's nodes by group, and the nodes of each exponential stage."""

    members: np.ndarray  #: each group's members, from the group's start on
    place: np.ndarray  #: by node: where it is in ``members``
    group_end: np.ndarray  #: by group: one past its last member
    mass: np.ndarray  #: by group: its members times its cap
    bags: np.ndarray  #: (states, nodes)
    bag_size: np.ndarray  #: by state


def new_pools(n_nodes: int, n_groups: int) -> Pools:
    """Return room for the pools."""
    members, place, group_end = (np.empty(n, np.uint32) for n in (n_nodes, n_nodes, n_groups))
    bags = np.empty((VACCINATED, n_nodes), np.uint32)
    return Pools(members, place, group_end, np.empty(n_groups), bags, np.empty(VACCINATED, np.uint32))


@inline
def _join(tables: Tables, network: int, pools: Pools, node: int) -> float:
    """Put a node on the proposing side; return its cap."""
    group = tables.group[network, node]
    end, cap = pools.group_end[group], tables.cap[network, group]
    pools.members[end], pools.place[node], pools.group_end[group] = node, end, end + 1
    pools.mass[group] += cap
    return cap


@inline
def _leave(tables: Tables, network: int, pools: Pools, group: int, place: int) -> float:
    """Take the node at ``place`` off the proposing side; return its cap."""
    end, cap = np.uint32(pools.group_end[group] - 1), tables.cap[network, group]
    last = pools.members[end]
    pools.members[place], pools.place[last], pools.group_end[group] = last, place, end
    pools.mass[group] -= cap
    return cap


@inline
def _await_end(
    stages: Stages, pools: Pools, heap: Heap, rng: Stream, node: int, state: int, t: float
) -> None:
    if stages.rate[state] > 0:
        pools.bags[state, pools.bag_size[state]] = node
        pools.bag_size[state] += 1
    elif stages.timed[state]:
        offer(heap, node, t + quantile(stages, state, uniform(rng)))


@inline
def _weaker_side(tables: Tables, network: int, state: np.ndarray) -> int:
    excess = 0
    for node in range(len(state)):
        sign = np.int64(state[node] == S) - np.int64(state[node] == I)
        excess += sign * np.int64(tables.cap[network, tables.group[network, node]])
    return I if excess > 0 else S


@routine
def _propose(
    plan: Plan,
    stages: Stages,
    tables: Tables,
    network: int,
    side: int,
    outbreak: Outbreak,
    pools: Pools,
    heap: Heap,
    stream: Stream,
    t: float,
    until: float,
    patience: int,
) -> tuple[float, bool]:
    """Go on until ``until``, or until ``patience`` proposals are wasted; tell which came first."""
    rng = new_stream()  # A copy that never leaves this function can stay in registers.
    copy_stream(stream, rng)
    state, bag_size = outbreak.state, pools.bag_size
    per_mass = stages.alpha * tables.unit[network]
    rate_e, rate_i, rate_r = stages.rate[E], stages.rate[I], stages.rate[R]
    other, infected, mass = I + S - side, np.uint8(stages.on_infection), 0.0
    for group in range(len(pools.mass)):
        mass += pools.mass[group]
    next_count = observe(plan, outbreak, t)
    while patience and not stopped(outbreak.control):
        # The rates lie end to end: proposals, then the ends of I, of E and of R.
        upto_proposal = per_mass * mass
        upto_i = upto_proposal + rate_i * bag_size[I]
        upto_e = upto_i + rate_e * bag_size[E]
        rate = upto_e + rate_r * bag_size[R]
        t += exponential(rng) / rate
        x, due = uniform(rng) * rate, next_time(heap)
        if not t < min(due, until):
            if not is_due(heap, until):
                break
            t, node = due, pop(heap)
            old = state[node]
        elif x < upto_proposal:
            x, group = x / per_mass, np.uint8(0)
            if x >= mass:  # Only by rounding.
                continue
            while x >= pools.mass[group]:
                x -= pools.mass[group]
                group = np.uint8(group + 1)
            # What is left of x is uniform within the group.
            place = np.uint32(tables.group_start[network, group] + x / tables.cap[network, group])
            place = min(place, np.uint32(pools.group_end[group] - 1))
            node = pools.members[place]
            first = tables.first[network, node]
            y = uniform(rng) * np.uint32(tables.first[network, node + 1] - first)
            slot = tables.slots[first + np.uint32(y)]
            partner = slot.partner[np.uint32(y - np.uint32(y) >= slot.cut)]
            if state[partner] != other:
                patience -= 1
                continue
            if side == S:
                mass -= _leave(tables, network, pools, group, place)
            else:
                node, partner = partner, node
                if infected == I:
                    mass += _join(tables, network, pools, node)
            if t > next_count:
                next_count = observe(plan, outbreak, t)
            move(plan, outbreak, node, S, infected, t, partner)
            _await_end(stages, pools, heap, rng, node, infected, t)
            continue
        else:
            old = np.uint8(I if x < upto_i else E if x < upto_e else R)
            last = np.uint32(bag_size[old] - 1)
            place = np.uint32(uniform(rng) * bag_size[old])
            node = pools.bags[old, place]
            pools.bags[old, place], bag_size[old] = pools.bags[old, last], last
        new = stages.following[old]
        if new == side:
            mass += _join(tables, network, pools, node)
        elif old == side:
            mass -= _leave(tables, network, pools, tables.group[network, node], pools.place[node])
        if t > next_count:
            next_count = observe(plan, outbreak, t)
        move(plan, outbreak, node, old, new, t, NOBODY)
        _await_end(stages, pools, heap, rng, node, new, t)
    copy_stream(rng, stream)
    return t, patience != 0


@routine
def advance(
    plan: Plan,
    stages: Stages,
    tables: Tables,
    network: int,
    outbreak: Outbreak,
    pools: Pools,
    heap: Heap,
    rng: Stream,
    t: float,
    until: float,
) -> float:
    """Go on from ``t`` to ``until``, or give up where too much is wasted; return the time reached.

    Choosing a side costs a pass over the nodes, so the choice is looked at again only after waste
    of about that cost. Any such moment will do, since nothing that was proposed is remembered.
    """
    state, n = outbreak.state, len(outbreak.state)
    for code in range(VACCINATED):
        pools.bag_size[code] = 0
    for node in range(n):
        if S < state[node] < VACCINATED and not is_waiting(heap, node):
            _await_end(stages, pools, heap, rng, node, state[node], t)
    patience = max(n // 2, _LEAST_PATIENCE)
    # About how many proposals cost as much as one event of the next-reaction method.
    tolerated = 8 + (tables.first[network, n] - tables.first[network, 0]) / n / 2
    side, changes = -1, 0
    while True:
        weaker = _weaker_side(tables, network, state)
        if weaker != side:
            side = weaker
            for group in range(len(pools.mass)):
                pools.mass[group], pools.group_end[group] = 0, tables.group_start[network, group]
            for node in range(n):
                if state[node] == side:
                    _join(tables, network, pools, node)
        elif (outbreak.cursor[CHANGES] - changes) * tolerated < patience:
            return t
        changes = outbreak.cursor[CHANGES]
        t, arrived = _propose(
            plan, stages, tables, network, side, outbreak, pools, heap, rng, t, until, patience
        )
        if arrived:
            return until
