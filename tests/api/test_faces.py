"""`cgm.faces`."""

import networkx as nx
import pytest

import cgm

THREADS = {"ranks": 3, "backend": "threads", "rank_edges": 0}


@pytest.mark.parametrize("options", [{}, THREADS, THREADS | {"method": "pq"}])
def test_the_dual_of_the_dodecahedron_is_the_icosahedron(options):
    graph = nx.relabel_nodes(nx.dodecahedral_graph(), lambda v: ("v", v))
    result = cgm.faces(graph, dual=True, **options)
    assert (result.count, result.first, result.route[-2:]) == (12, 0, ("faces", "dual"))
    assert nx.is_isomorphic(nx.MultiGraph(result.dual.tolist()), nx.MultiGraph(nx.icosahedral_graph()))
    darts = [set(nx.utils.pairwise(face, cyclic=True)) for face in result.faces.tolist()]
    for (u, v), (left, right) in zip(result.edges.tolist(), result.dual.tolist(), strict=True):
        assert graph.has_edge(u, v) and (u, v) in darts[left] and (v, u) in darts[right]


@pytest.mark.parametrize("options", [{}, THREADS])
def test_no_edges_make_no_faces(options):
    result = cgm.faces([(4, 4)], **options)
    assert (result.count, result.faces.tolist(), result.dual) == (0, [], None)


@pytest.mark.parametrize(("method", "message"), [("auto", "not planar"), ("fast", "method must be")])
def test_refusals(method, message):
    with pytest.raises(cgm.InputError, match=message):
        cgm.faces(nx.petersen_graph(), method=method)
