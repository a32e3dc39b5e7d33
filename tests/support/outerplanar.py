"""Runs the outerplanarity test and checks its certificates."""

import numpy as np

from cgm.algorithms.outerplanar.recognition import recognise
from tests.support.graphs import witness_kind
from tests.support.spmd import on_graph
from tests.support.st_orders import assert_one_page

STAGES = ["st-numbering", "degree-2", "hamiltonian-cycles", "diagonals"]


def certified(ranks, edges, n=None, rank_edges=0, seed=0):
    """The kind of the witness, or "" for an outerplanar graph, and the route. Checks the certificate."""
    n = int(edges.max(initial=-1)) + 1 if n is None else n

    def program(comm, graph):
        return recognise(comm, graph, witness=True), comm.route

    shares, routes = zip(*on_graph(ranks, edges, program, n, rank_edges=rank_edges, seed=seed), strict=True)
    (outerplanar, kind), *others = {(share.outerplanar, share.kind) for share in shares}
    assert not others and outerplanar == (kind == "")
    if outerplanar:
        assert_one_page(edges, np.concatenate([share.order for share in shares]), n)
    else:
        assert witness_kind(edges, np.concatenate([share.witness for share in shares])) == kind
    route = routes[0]
    if ranks == 1:
        assert route == ["sequential"]
    elif rank_edges == 0 and outerplanar:
        assert route == [*STAGES, "one-page"]
    elif rank_edges == 0:
        assert len(route) > 2 and route == [*STAGES[: len(route) - 1], "witness"]
    return kind, route
