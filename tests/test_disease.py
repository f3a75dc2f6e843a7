import pytest
from scipy import stats

import epi_helpers as epi


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"transmissibility": 1.1}, "between 0 and 1"),
        ({"transmissibility": float("nan")}, "between 0 and 1"),
        ({"transmissibility": "0.5"}, "must be a number"),
        ({"model": "SRI"}, "must be one of"),
        ({"model": "SEIR"}, "needs latent_period"),
        ({"immune_period": 1}, "no use for immune_period"),
        ({"infectious_period": 0}, "positive"),
        ({"infectious_period": stats.norm(5)}, "can be negative"),
        ({"infectious_period": stats.gamma(-1)}, "invalid"),
        ({"infectious_period": stats.gamma}, "frozen"),
        ({"infectious_period": stats.randint(0, 1)}, "always zero"),
    ],
)
def test_bad_diseases_are_refused(changes, message):
    with pytest.raises((ValueError, TypeError), match=message):
        epi.Disease(**{"model": "SIR", "transmissibility": 1, "infectious_period": 1} | changes)


def test_a_fixed_period_must_be_positive():
    with pytest.raises(ValueError, match="positive"):
        epi.Fixed(-1)
