import networkx as nx
import numpy as np
import pytest

import cgm
from tests.support.graphs import family, shuffled
from tests.support.orientations import assert_forests, icosphere, small_graphs, two_hubs


def forests(edges, ranks=1):
    result = cgm.forests(edges, ranks=ranks, backend="threads", rank_edges=0)
    assert_forests(edges, result.edges, result.forest, result.forests)
    assert ("gather" in result.route) == (ranks > 1)
    return result.forests


@pytest.mark.parametrize("ranks", [1, 2, 5])
def test_counts(ranks):
    for edges in [
        icosphere(3),
        two_hubs(50),
        family("delaunay", 2000, shuffle=True),
        family("apollonian", 500),
    ]:
        assert forests(edges, ranks) == 3
    for name, count in [("tree", 1), ("star", 1), ("cycle", 2), ("outerplanar", 2), ("series-parallel", 2)]:
        assert forests(family(name, 200), ranks) == count
    assert forests(np.empty((0, 2), int), ranks) == 0


def test_all_small_planar_graphs():
    for seed in range(5):
        assert forests(shuffled(small_graphs("planar"), np.random.default_rng(seed))) == 3


def test_a_graph_of_degeneracy_three_need_not_be_planar():
    rng = np.random.default_rng(0)
    assert forests(np.array([(v, u) for v in range(3, 500) for u in rng.choice(v, 3, replace=False)])) == 3


@pytest.mark.parametrize("ranks", [1, 3])
def test_graphs_that_are_too_dense(ranks):
    with pytest.raises(cgm.InputError, match="not planar, and three forests on 7 vertices hold fewer"):
        cgm.forests(nx.complete_graph(7), ranks=ranks, backend="threads")
    with pytest.raises(cgm.InputError, match="not planar"):
        cgm.forests(nx.lollipop_graph(7, 30), ranks=ranks, backend="threads")
