import warnings

import pytest

import epi_helpers as epi
from epi_helpers.readers import ReadNote


@pytest.fixture(autouse=True)
def quiet_notes():
    warnings.simplefilter("ignore", ReadNote)


@pytest.fixture
def file(tmp_path):
    """Write text or bytes to a file whose name gives nothing away."""

    def write(content):
        path = tmp_path / "contacts"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def edges(file):
    """Read content as a network; return its weights by pair, as in {"a-b": 1}."""

    def read(content, **options):
        graph = epi.read_network(file(content), **options).to_networkx()
        return {"-".join(sorted((a, b))): weight for a, b, weight in graph.edges(data="weight")}

    return read
