"""Graph formats, archives, limits, and public files."""

import gzip
import io
import zipfile

import networkx as nx
import pytest

import epi_helpers as epi
from epi_helpers.readers import ReadError

GRAPH = nx.Graph([("Žilina", "007", {"weight": 1.5}), ("007", "Ann Lee", {"weight": 2.0})])


def zipped(**members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gexf, nx.write_gml, nx.write_pajek])
@pytest.mark.parametrize("graph", [GRAPH, GRAPH.to_directed()], ids=["undirected", "mirrored"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda data: zipped(README="x", net=data)])
def test_graph_formats(edges, write, graph, pack):
    write(graph, saved := io.BytesIO())
    assert edges(pack(saved.getvalue())) == {"007-Žilina": 1.5, "007-Ann Lee": 2}


@pytest.mark.parametrize(
    "content",
    [
        "*Vertices 3\n*Arcs\n2 1 1 c Blue\n*Edgeslist\n1 2\n3 2\n",
        'comment "x" graph [ directed 0 node [id 7 label 1] node [id 8 label 2] node [id 9 label 3]'
        "edge [source 7 target 8 weight 20e-1] edge [source 8 target 9 weight 1] ]",
        '<graphml><graph edgedefault="undirected"><edge id="e" source="1" target="2"/>'
        '<edge id="e" source="1" target="2"/><edge source="2" target="3" directed="true"/>'
        "</graph></graphml>",
        "*Vertices 3\n*Matrix\n0 2 0\n2 0 1\n0 1 0\n",
        "%%MatrixMarket matrix coordinate integer general\n3 3 3\n1 2 1\n2 1 1\n3 2 1\n",
        "graph [ node [id 1] node [id 2] node [id 3] edge [source 1 target 2]"
        "edge [source 2 target 1] edge [source 2 target 3] ]",
        '<gexf xmlns="http://gexf.net/1.3" version="1.3"><graph><nodes><node id="1"/><node id="2"/>'
        '<node id="3"/></nodes><edges><edge source="1" target="2" weight="2"/>'
        '<edge source="2" target="3"/></edges></graph></gexf>',
    ],
)
def test_rarer_layouts(edges, content):
    assert edges(content) == {"1-2": 2, "2-3": 1}


def test_mirrors_in_an_undirected_file_count_once(edges):
    rows = '<edge source="a" target="b"/><edge source="b" target="a"/>'
    assert edges(f'<graphml><graph edgedefault="undirected">{rows}</graph></graphml>') == {"a-b": 1}


ENTITY = '<!DOCTYPE graphml [<!ENTITY x "y">]><graphml>&x;</graphml>'


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: ENTITY, "entity"),
        (lambda: ENTITY.encode("utf-16"), "entity"),
        (lambda: zipped(**{"xl/workbook.xml": ENTITY}), "entity"),
        (lambda: "<graphml>" + "<a>" * 999, "100 levels"),
        (lambda: "graph [" + "a [" * 999, "100 levels"),
        (lambda: "<graphml>\n<a></graphml>", "line 2 is not valid XML"),
        (lambda: gzip.compress(bytes(2**26 + 1)), "more than 64 MiB"),
        (lambda: gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"a b")))), "3 times"),
        (lambda: gzip.compress(b"a b\n" * 99)[:-9], "cannot be unpacked"),
        (lambda: zipped(one="a b", two="a b"), r"\['one', 'two'\].*member="),
        (lambda: "*Vertices 999999999999\n", "the limit is"),
        (lambda: "*Vertices 2\n*Edges\n1 3\n", "line 3"),
        (lambda: "%%MatrixMarket matrix array real general\n99999 99999\n1\n", "too short"),
        (lambda: "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 -1\n", r"\(1, 2\)"),
        (lambda: "Zoë,b\n".encode() + b"c\xff,d\n", "line 2 is not utf-8"),
        (lambda: b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "neither text nor xlsx"),
        (lambda: '{"nodes": []}', "JSON"),
        (lambda: "", "no rows"),
    ],
)
def test_refusals(edges, content, message):
    with pytest.raises(ReadError, match=message):
        edges(content())


@pytest.mark.parametrize(
    ("name", "weight", "counts"),
    [
        ("CA-GrQc.txt", None, (5242, 14484, 14484)),
        ("out.moreno_lesmis", None, (77, 254, 820)),
        ("lesmis.net", None, (77, 254, 254)),
        ("lesmis.gml", None, (77, 254, 820)),
        ("lesmis.graphml", None, (77, 254, 820)),
        ("sp_school_day1.gexf.gz", "count", (236, 5899, 37351)),
        ("sp_school_day1.gexf.gz", "duration", (236, 5899, 1210400)),
        ("GD97_b.mtx", None, (47, 132, 20112.4091)),
        ("got-edges.csv", None, (107, 352, 4324)),
        ("GCSPspaceoverlap3.csv", None, (27, 306, 110.798792)),
    ],
)
def test_public_networks(network_files, name, weight, counts):
    network = epi.read_network(network_files / name, weight)
    assert (network.n_nodes, network.n_edges, network.weights.sum()) == pytest.approx(counts)


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("workplace_InVS_tij.dat.zip", (92, 755, 9827, 4592)),
        ("workplace_InVS15_tij.dat.gz", (217, 4274, 78249, 33751)),
    ],
)
def test_public_meetings(network_files, name, counts):
    rows, merged = (epi.read_meetings(network_files / name, merge_within=gap) for gap in (None, 20))
    assert (rows.n_nodes, rows.to_network().n_edges, len(rows), len(merged)) == counts
    with pytest.raises(ReadError, match="read_meetings"):
        epi.read_network(network_files / name)
