"""The rules of simulation on a timetable."""

import math

import numpy as np
import pytest

import epi_helpers as epi

SI = epi.Disease("SI", transmissibility=1)


def reached(times, disease=SI, t_max=9):
    meetings = epi.Meetings.from_arrays(times, ["a", "b"], ["b", "c"])
    return [
        epi.simulate(meetings, disease, infected=[first], t_max=t_max, seed=1).final_size[0]
        for first in "ac"
    ]


def test_infection_travels_only_forward_in_time():
    assert reached([1, 2]) == [3, 2]


@pytest.mark.parametrize("time", [0, 1])
def test_simultaneous_meetings_carry_it_one_step_whatever_their_order(time):
    assert reached([time, time]) == [2, 2]


def test_a_stage_that_ends_at_a_meeting_ends_first():
    sir = epi.Disease("SIR", transmissibility=1, infectious_period=epi.Fixed(1))
    assert reached([1, 0.999], sir) == [1, 3]


def test_t_max_includes_its_own_instant():
    assert reached([1, 2], t_max=1) == [2, 1]


def test_stages_run_on_past_the_record():
    sis = epi.Disease("SIS", transmissibility=1, infectious_period=epi.Fixed(5))
    runs = epi.simulate(epi.Meetings.from_arrays([1], [0], [1]), sis, infected=[0], t_max=math.inf)
    assert (runs.extinction_time[0], runs.times[-1], runs["I"][0, -1]) == (6, 6, 0)


def test_a_record_that_begins_after_t_max_is_refused():
    with pytest.raises(ValueError, match="retimed"):
        reached([1e9, 2e9])
    sir = epi.Disease("SIR", transmissibility=1, infectious_period=5)
    with pytest.warns(UserWarning, match="retimed"):
        reached([1e9, 1e9 + 1], sir, t_max=2e9)


def test_one_seed_gives_scenarios_the_same_luck():
    meetings = epi.graphs.erdos_renyi(100, 300, seed=1).meetings(3, seed=1)
    mild, fierce = (
        epi.simulate(
            meetings, epi.Disease("SI", transmissibility=a), infected=2, t_max=3, runs=50, seed=1
        )
        for a in (0.3, 0.32)
    )
    assert np.all(mild["I"] <= fierce["I"]) and np.any(mild["I"] < fierce["I"])
