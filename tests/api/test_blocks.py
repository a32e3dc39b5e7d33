"""`cgm.blocks`, `cgm.ear_decomposition`, `cgm.st_numbering` and `cgm.outerplanarity`."""

import networkx as nx
import numpy as np
import pytest

import cgm
from tests.support.cli import python
from tests.support.graphs import edges_of, family
from tests.support.st_orders import assert_blocks, assert_one_page, assert_open_ears, assert_st_numbering

THREADS = {"ranks": 3, "backend": "threads"}
everywhere = pytest.mark.parametrize("options", [{}, THREADS, THREADS | {"rank_edges": 0}])


def named(graph):
    return nx.relabel_nodes(graph, {v: ("node", v) for v in graph})


GRAPH = named(nx.gnm_random_graph(60, 70, seed=1))


@everywhere
def test_blocks(options):
    result = cgm.blocks(GRAPH, **options)
    expected = {frozenset(map(frozenset, edges)) for edges in nx.biconnected_component_edges(GRAPH)}
    found = [frozenset(map(frozenset, result.edges[result.edge_blocks == b])) for b in range(result.blocks)]
    assert len(result.edges) == GRAPH.size() and len(found) == len(expected) and set(found) == expected
    assert sorted(result.cut_vertices) == sorted(nx.articulation_points(GRAPH))
    assert result.components == nx.number_connected_components(GRAPH)


@everywhere
def test_ears(options):
    result = cgm.ear_decomposition(GRAPH, **options)
    assert result.count == len(result.ears)
    assert_open_ears(GRAPH, result.ears.tolist(), result.ear_blocks.tolist())


@everywhere
def test_st_numbering_of_each_block(options):
    result = cgm.st_numbering(GRAPH, **options)
    assert result.count == len(result.blocks)
    assert_blocks(GRAPH, result.blocks.tolist())


@everywhere
@pytest.mark.parametrize("edges", [[], [(7, 7)]])
def test_graphs_without_edges(edges, options):
    result = cgm.blocks(edges, **options)
    assert (result.components, result.blocks, result.edges.shape) == (len(edges), 0, (0, 2))
    assert cgm.ear_decomposition(edges, **options).ears.tolist() == []
    assert cgm.st_numbering(edges, **options).blocks.tolist() == []
    assert cgm.outerplanarity(edges, **options).order.tolist() == [7] * len(edges)


@everywhere
def test_st_numbering_between_any_two_vertices(options):
    rng = np.random.default_rng(4)
    outcomes = set()
    for seed in range(25):
        graph = named(nx.gnm_random_graph(8, 11, seed=seed))
        s, t = (("node", int(v)) for v in rng.choice(8, 2, replace=False))
        closed = nx.compose(graph, nx.Graph([(s, t)]))
        if nx.is_biconnected(closed):
            order = cgm.st_numbering(graph, s, t, **options).order.tolist()
            assert (order[0], order[-1]) == (s, t)
            assert_st_numbering(graph, order)
            outcomes.add("order")
            continue
        with pytest.raises(cgm.InputError) as caught:
            cgm.st_numbering(graph, s, t, **options)
        causes = [f"{v} is a cut vertex" for v in nx.articulation_points(closed)]
        outcomes.add("cut" if causes else "apart")
        causes = causes or [f"{v} is not connected" for v in graph if not nx.has_path(closed, s, v)]
        assert any(cause in str(caught.value) for cause in causes)
    assert outcomes == {"order", "cut", "apart"}


@pytest.mark.parametrize(
    ("terminals", "message"),
    [((0, None), "both source and sink"), ((1, 1), "two different"), ((0, 9), "no vertex 9")],
)
def test_bad_terminals(terminals, message):
    with pytest.raises(cgm.InputError, match=message):
        cgm.st_numbering([(0, 1), (1, 2)], *terminals)


@everywhere
def test_outerplanarity_names_the_callers_vertices(options):
    edges = family("outerplanar", 40, shuffle=True)
    result = cgm.outerplanarity(named(nx.Graph(edges.tolist())), witness=True, **options)
    assert result and result.witness is None
    assert_one_page(edges, [v for _, v in result.order], 40)

    edges = 10**12 * edges_of(nx.complete_bipartite_graph(2, 3))
    result = cgm.outerplanarity(edges, witness=True, **options)
    assert not result and result.order is None
    assert (result.witness.kind, result.witness.branch_vertices.tolist()) == ("K2,3", [0, 10**12])
    assert sorted(np.sort(result.witness.edges).tolist()) == edges.tolist()
    assert cgm.outerplanarity(edges, **options).witness is None


SPMD = """
import cgm, networkx as nx, numpy as np
from mpi4py.MPI import COMM_WORLD as comm
from tests.support.st_orders import assert_blocks, assert_open_ears

graph = nx.compose(nx.gnm_random_graph(40, 50, seed=1), nx.cycle_graph(range(39, 200)))
graph.remove_nodes_from(list(nx.isolates(graph)))
share = np.array(graph.edges())[comm.rank :: comm.size]

def joined(lists, first):
    whole = {}
    for parts, first in comm.allgather((lists.tolist(), first)):
        for i, part in enumerate(parts, first):
            whole.setdefault(i, []).extend(part)
    return list(whole.values())

for options in {"comm": comm}, {"comm": comm, "rank_edges": 0}:
    result = cgm.blocks(share, **options)
    assert comm.allreduce(len(result.edges)) == graph.size() > len(result.edges)
    assert sorted(comm.allreduce(result.cut_vertices.tolist())) == sorted(nx.articulation_points(graph))
    result = cgm.st_numbering(share, **options)
    assert_blocks(graph, joined(result.blocks, result.first))
    result = cgm.ear_decomposition(share, **options)
    blocks = [parts[0] for parts in joined(result.ear_blocks[:, None], result.first)]
    assert_open_ears(graph, joined(result.ears, result.first), blocks)
    assert cgm.verify(share, witness=cgm.outerplanarity(share, witness=True, **options).witness, **options)
"""


def test_shares_on_the_callers_ranks():
    ran = python("-m", "mpi4py", "-c", SPMD, ranks=3)
    assert ran.status == 0, ran.err
