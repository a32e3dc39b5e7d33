import networkx as nx
import numpy as np
import pytest
from scipy.sparse import coo_array

import cgm
from tests.support.cli import python

RANKS = pytest.mark.parametrize(
    "options", [{}, {"ranks": 3, "backend": "threads", "rank_edges": 0}], ids=["1 rank", "3 ranks"]
)
ARCS = np.array([(0, 1), (1, 2), (2, 1), (3, 2)])


@RANKS
@pytest.mark.parametrize(
    "names", [[5, 6, 7, 8], [-2, -1, 0, 1], [0, 1, 2, 4], [-(2**63), 3, 2**40, 2**63 - 1]]
)
def test_vertices_keep_their_ids(names, options):
    arcs = np.array(names)[ARCS]
    assert cgm.reachable(arcs, names[0], **options).vertices.tolist() == names[:3]
    assert cgm.reachable(arcs, {names[3], names[0]}, reverse=True, **options).vertices.tolist() == names[::3]
    result = cgm.strong_components(arcs, **options)
    assert (result.vertices.tolist(), result.vertex_components.tolist()) == (names, [0, 1, 1, 2])
    assert not result.vertex_components.flags.writeable


@RANKS
def test_networkx_graphs_and_matrices(options):
    arcs = [("ab", (1, 2)), ((1, 2), 3), (4, 3)]
    assert cgm.reachable(nx.DiGraph(arcs), "ab", **options).vertices.tolist() == ["ab", (1, 2), 3]
    assert cgm.reachable(nx.Graph(arcs), [(1, 2)], **options).count == 4
    assert cgm.strong_components(nx.Graph(arcs), **options).components == 1
    assert cgm.alternation(nx.Graph(arcs), **options).counts["cycle_faces"] == 4
    assert (
        cgm.strong_components(coo_array(([1, 1], ([0, 1], [1, 0])), shape=(4, 4)), **options).components == 3
    )
    assert cgm.ear_decomposition(ARCS, directed=True, **options).ears.tolist() == [[1, 2, 1]]


@RANKS
def test_nothing(options):
    assert cgm.reachable(ARCS, [], **options).count == cgm.reachable([], [], **options).count == 0
    assert cgm.strong_components([], **options).components == cgm.alternation([], **options).index == 0
    assert cgm.ear_decomposition([], directed=True, **options).count == 0


@RANKS
def test_bad_input(options):
    for sources, message in [
        ([0, 9], "no vertex 9"),
        ("x", "no vertex 'x'"),
        ([[0]], "flat"),
        ([0.5], "exact"),
    ]:
        with pytest.raises(cgm.InputError, match=message):
            cgm.reachable(ARCS, sources, **options)
    with pytest.raises(cgm.InputError, match="not planar"):
        cgm.alternation(nx.complete_graph(5), **options)


SPMD = """
import cgm, numpy as np
from mpi4py import MPI
comm = MPI.COMM_WORLD
mine = np.arange(comm.rank, 99, comm.size)
arcs, options = np.stack([mine, mine + 1], axis=1), {"comm": comm, "rank_edges": 0}
reached = cgm.reachable(arcs, [90] if comm.rank else [], **options)
components = cgm.strong_components(arcs, **options)
try:
    cgm.reachable(arcs, [0.5] if comm.rank else [1], **options)
except cgm.InputError as error:
    shares = comm.gather((reached.vertices.tolist(), len(components.vertices), "0.5" in str(error)))
if comm.rank == 0:
    print(shares)
"""


def test_on_the_callers_ranks_each_gets_a_share_and_hears_of_bad_sources():
    ran = python("-c", SPMD, ranks=2)
    assert ran.out.strip() == str([([], 50, True), (list(range(90, 100)), 50, True)]), ran.err
