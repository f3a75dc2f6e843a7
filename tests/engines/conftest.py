from functools import partial

import pytest

import epi_helpers as epi
from epi_helpers.engines import fast


@pytest.fixture(params=["auto", "queue", "next reaction"])
def simulate(request, monkeypatch):
    """``simulate`` on each engine, with the fast engine's second method also on its own."""
    if request.param == "next reaction":
        monkeypatch.setattr(fast, "work", partial(fast.work, thin=False))
    return partial(epi.simulate, method="queue" if request.param == "queue" else "auto", seed=1)
