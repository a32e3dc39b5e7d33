"""`cgm faces`."""

import networkx as nx
import pytest

from tests.support.cli import cgm_here


@pytest.mark.parametrize("ranks", [1, 3])
def test_faces_and_dual(tmp_path, ranks):
    graph = nx.relabel_nodes(nx.disjoint_union(nx.cubical_graph(), nx.path_graph(3)), "v{}".format)
    path, faces, dual = tmp_path / "graph.txt", tmp_path / "faces", tmp_path / "dual"
    nx.write_edgelist(graph, path, data=False)
    ran = cgm_here("faces", path, "-o", faces, "--dual", dual, "--rank-edges", 0, "--json", ranks=ranks)
    walks = [line.split(" ") for line in faces.read_text().splitlines()]
    assert ran.report["faces"] == len(walks) == 7
    left = {dart: f for f, walk in enumerate(walks) for dart in nx.utils.pairwise(walk, cyclic=True)}
    assert left.keys() == set(graph.to_directed().edges())
    found = sorted(sorted(map(int, line.split(" "))) for line in dual.read_text().splitlines())
    assert found == sorted(sorted([left[u, v], left[v, u]]) for u, v in graph.edges())


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_graph_that_is_not_planar_has_none(tmp_path, ranks):
    nx.write_edgelist(nx.petersen_graph(), path := tmp_path / "graph.txt", data=False)
    ran = cgm_here("faces", path, "-o", tmp_path / "faces", ranks=ranks)
    assert ran.status == 2 and "graph.txt: the graph is not planar" in ran.err and ran.err.count("\n") == 1
    assert list(tmp_path.iterdir()) == [path]
