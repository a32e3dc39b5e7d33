"""The other testers, each through its fastest documented interface. Building the graph is not timed."""

import time
from collections.abc import Callable
from pathlib import Path

import networkx as nx
import numpy as np
import planarity
import rustworkx
import scipy.sparse

from cgm.arrays import Array

Timer = Callable[[], float]


def _timed(name: str, test: Callable[[], bool], expected: bool) -> float:
    start = time.perf_counter()
    answer = test()
    seconds = time.perf_counter() - start
    if answer != expected:
        raise RuntimeError(f"{name} answered {answer}")
    return seconds


def eaps(edges: Array, expected: bool = True, flags: int = planarity.EMBEDFLAGS_PLANAR) -> Timer:
    """`gp_Embed` of the Edge Addition Planarity Suite, on a simple graph with ids from 0."""
    graph = planarity.Graph()
    graph.gp_EnsureVertexCapacity(int(edges.max()) + 1)
    for u, v in zip(*(edges.T + graph.gp_LowerBoundVertices()).tolist(), strict=True):
        graph.gp_AddEdge(u, 0, v, 0)

    def run() -> float:
        copy = graph.gp_DupGraph()  # the test changes its graph
        return _timed("EAPS", lambda: copy.gp_Embed(flags) == planarity.OK, expected)

    return run


def rustworkx_test(edges: Array, expected: bool = True) -> Timer:
    """`rustworkx.is_planar`, which gives no certificate."""
    graph = rustworkx.PyGraph()
    graph.extend_from_edge_list(list(zip(*edges.T.tolist(), strict=True)))
    return lambda: _timed("rustworkx", lambda: rustworkx.is_planar(graph), expected)


def networkx_test(edges: Array, expected: bool = True) -> Timer:
    graph = nx.Graph(edges.tolist())
    return lambda: _timed("networkx", lambda: nx.check_planarity(graph)[0], expected)


def write_adjacency_lists(edges: Array, path: Path) -> None:
    """The input format of the `planarity` command."""
    n = int(edges.max()) + 1
    darts = scipy.sparse.csr_array(
        (np.ones(edges.size, bool), (edges.ravel(), edges[:, ::-1].ravel())), (n, n)
    )
    heads, offsets = list(map(str, darts.indices.tolist())), darts.indptr.tolist()
    with open(path, "w") as file:
        file.write(f"N={n}\n")
        file.writelines(f"{v}: {' '.join(heads[offsets[v] : offsets[v + 1]])} -1\n" for v in range(n))
