"""`cgm.verify`: the forms of a certificate, and the ways to run."""

import networkx as nx
import numpy as np
import pytest

import cgm
from tests.support.cli import python
from tests.support.verification import fault, verified

GRID = nx.grid_2d_graph(3, 3)
TRIANGLE = [(0, 1), (1, 2), (2, 0)]


def test_networkx_nodes_name_the_vertices():
    rows = nx.check_planarity(GRID)[1]
    assert verified(GRID, embedding=rows) and verified(GRID, embedding=cgm.planarity(GRID).embedding)
    assert fault(GRID, embedding=rows.get_data() | {(0, 0): [(0, 1)]}).endswith("its neighbour (1, 0)")
    assert fault(GRID, order=[*GRID, None]) == "the graph has no vertex None"

    graph = nx.relabel_nodes(nx.complete_graph(5), lambda v: ("v", v))
    for witness in (cgm.planarity(graph, witness=True).witness, nx.check_planarity(graph, True)[1]):
        assert verified(graph, witness=witness).branch_vertices == tuple(graph)


def test_text_labels_and_paths(tmp_path):
    (graph := tmp_path / "graph.csv").write_text("source,target\nÅs,7\n7,b c\nb c,Ås\n")
    (order := tmp_path / "order").write_text('7\n"b c"\nÅs\n')
    assert verified(graph, embedding=cgm.planarity(graph).embedding) and verified(graph, order=order)
    assert verified(graph, order=["Ås", 7, "b c"]) and verified(graph, order=np.array(["Ås", "7", "b c"]))
    assert fault(graph, order=["Ås", "7"]) == "the order does not list vertex 'b c'"


@pytest.mark.parametrize("dtype", [np.uint8, np.int16, np.uint64, float, object])
def test_arrays_are_converted(dtype):
    edges = np.array(nx.complete_graph(5).edges(), dtype)[::-1, ::-1]
    edges.flags.writeable = False
    assert verified(edges, witness=edges).kind == "K5"


def embedding(offsets, neighbors):
    return cgm.Embedding(np.array(offsets), np.array(neighbors), np.arange(3))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({}, "exactly one"),
        ({"order": [], "witness": []}, "exactly one"),
        ({"order": [], "against": "planarity"}, "goes with a witness"),
        ({"witness": [], "against": "trees"}, "'planarity' or 'outerplanarity'"),
        ({"order": 3}, "neither a path"),
        ({"order": TRIANGLE}, "must be flat"),
        ({"order": [0.5]}, "not an exact integer"),
        ({"order": "no/such/file"}, "no/such/file"),
        ({"witness": [(0, 1, 2)]}, "pairs"),
        ({"witness": np.arange(4)}, "pairs"),
        ({"embedding": TRIANGLE}, "not list"),
        ({"embedding": {0: 1}}, "neither a path"),
        ({"embedding": embedding([0, 1], [1])}, "one more offset"),
        ({"embedding": embedding([0, 2, 1, 2], [1, 2])}, "do not rise"),
        ({"embedding": embedding([0, 1, 1, 2], [1, -1])}, "not an index"),
    ],
)
def test_what_is_no_certificate_is_refused(given, message):
    with pytest.raises(cgm.InputError, match=message):
        cgm.verify(TRIANGLE, **given)


def test_local_mpi_ranks():
    result = cgm.verify(GRID, embedding={v: sorted(GRID[v]) for v in GRID}, ranks=2)
    assert "the component of vertex (0, 0)" in result.reason and result.cost.supersteps > 0


SPMD = """
import cgm, numpy as np, pytest
from mpi4py.MPI import COMM_WORLD as comm
from tests.support.graphs import family

def share(name):
    return family(name, 90)[comm.rank :: comm.size] * np.int64(10**10)

for name in "star", "bipyramid":  # a hub's row spans ranks
    rows = cgm.planarity(share(name), comm=comm).embedding
    assert cgm.verify(share(name), embedding=rows, comm=comm)
    assert not cgm.verify(share("path"), embedding=rows, comm=comm)
witness = cgm.planarity(share("moebius"), witness=True, comm=comm).witness
assert cgm.verify(share("moebius"), witness=witness, comm=comm).kind == "K3,3"
assert not cgm.verify(share("moebius"), witness=witness.edges if comm.rank else [], comm=comm)
order = cgm.outerplanarity(share("fan"), comm=comm).order
assert cgm.verify(share("fan"), order=order, comm=comm)
with pytest.raises(cgm.InputError, match="rank 1: the order holds 0.5"):
    cgm.verify(share("fan"), order=[0.5] if comm.rank == 1 else order, comm=comm)
with pytest.raises(cgm.InputError, match="shares of one certificate"):
    cgm.verify(share("fan"), comm=comm, **({"order": order} if comm.rank else {"witness": []}))

faces = cgm.faces(share("cycle"), dual=True, comm=comm)
assert comm.allgather((faces.count, faces.first, len(faces.faces))) == [(2, 0, 1), (2, 0, 2), (2, 1, 1)]
assert comm.allreduce(len(faces.dual)) == 90
"""


def test_shares_on_the_callers_ranks():
    ran = python("-m", "mpi4py", "-c", SPMD, ranks=3)
    assert ran.status == 0, ran.err
