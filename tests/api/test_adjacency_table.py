import pickle

import networkx as nx
import numpy as np
import pytest

import cgm
from tests.support.graphs import family
from tests.support.orientations import icosphere, two_hubs

NAMES = {
    "from 0": lambda v: v,
    "from -7": lambda v: v - 7,
    "huge": lambda v: v + 2**63 - 1000,
    "with gaps": lambda v: (v * 7919) % 1009 * 10**12,
    "text": lambda v: f"é {v}",
    "tuples": lambda v: (v // 5, (v % 5, "x")),
}


@pytest.mark.parametrize("edges", [icosphere(2), two_hubs(60), family("apollonian", 150)])
@pytest.mark.parametrize("ranks", [1, 4])
def test_the_table_is_the_matrix_in_12_bytes_per_vertex(edges, ranks):
    n = edges.max() + 1
    matrix = np.zeros((n + 4, n + 4), bool)
    matrix[tuple(edges.T + 2)] = matrix[tuple(edges.T[::-1] + 2)] = True
    table = cgm.AdjacencyTable(edges, ranks=ranks, backend="threads", rank_edges=0)
    assert (len(table), table.nbytes, table.vertices) == (n, 12 * n, range(n))
    for kind in (np.int16, np.int32, np.int64):
        ids = np.arange(-2, n + 2, dtype=kind)
        assert np.array_equal(table.has_edge(ids[:, None], ids), matrix)
    labels = table.label(range(n))
    assert np.array_equal(cgm.AdjacencyTable.adjacent(labels[:, None], labels), matrix[2:-2, 2:-2])
    assert (
        table.has_edge(*edges[0]) is True and table.has_edge(int(edges[0, 0]) + 2**32, edges[0, 1]) is False
    )


@pytest.mark.parametrize("name", NAMES.values(), ids=NAMES)
def test_names_survive_saving(name, tmp_path):
    graph = nx.Graph(family("delaunay", 40).tolist())
    graph.add_node(40)
    graph = nx.relabel_nodes(nx.compose(nx.empty_graph(41), graph), name)
    built = cgm.AdjacencyTable(graph)
    built.save(tmp_path / "table")
    nodes = [*graph, name(41)]
    for table in (built, cgm.AdjacencyTable.load(tmp_path / "table"), pickle.loads(pickle.dumps(built))):
        assert list(table.vertices) == list(graph)
        for u in nodes:
            assert table.has_edge(u, nodes).tolist() == [graph.has_edge(u, v) for v in nodes]
        u, v = next(iter(graph.edges))
        assert table.has_edge(v, u) is True and table.adjacent(table.label(u), table.label(v)) is True
        with pytest.raises(cgm.InputError, match="has no vertex"):
            table.label(nodes)


def test_denser_graphs_need_a_greater_width():
    with pytest.raises(cgm.InputError, match="needs a greater width=.*at least 4 is needed"):
        cgm.AdjacencyTable(nx.complete_graph(9))
    table, ids = cgm.AdjacencyTable(nx.complete_graph(9), width=4), np.arange(9)
    assert np.array_equal(table.has_edge(ids[:, None], ids), ~np.eye(9, dtype=bool))


def test_bad_requests(tmp_path):
    table = cgm.AdjacencyTable([(0, 1)])
    requests = [
        lambda: table.has_edge([0, 1], [0, 1, 1]),
        lambda: table.has_edge(0.5, 1),
        lambda: table.has_edge("a", 1),
        lambda: cgm.AdjacencyTable(nx.grid_2d_graph(2, 2)).has_edge(np.array([(0, 0)]), np.array([(0, 1)])),
        lambda: table.adjacent([0, 1], [0, 1, 2]),
        lambda: table.save(tmp_path / "table.gz"),
        lambda: cgm.AdjacencyTable([(0, 1)], width=0),
        lambda: cgm.AdjacencyTable.load(tmp_path / "absent"),
        lambda: cgm.AdjacencyTable(nx.Graph([(object(), 1)])).save(tmp_path / "table"),
    ]
    for request in requests:
        with pytest.raises(cgm.InputError):
            request()
    assert not list(tmp_path.iterdir())


def test_no_vertices(tmp_path):
    cgm.AdjacencyTable([]).save(tmp_path / "table")
    table = cgm.AdjacencyTable.load(tmp_path / "table")
    assert len(table) == 0 and table.has_edge(0, 0) is False and table.has_edge([], []).shape == (0,)
