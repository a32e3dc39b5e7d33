"""Outerplanarity on one rank against the Edge Addition Planarity Suite."""

import time
from functools import partial

import planarity

import cgm
from cgm.arrays import Array
from scripts.benchmarks.harness import Bench, table, verdict
from tests.support.st_orders import assert_one_page

TARGET = 2
INPUTS = [("outerplanar", False), ("outerplanar", True), ("strip", False), ("fan", False)]


def _ours(edges: Array) -> float:
    start = time.perf_counter()
    cgm.outerplanarity(edges)
    return time.perf_counter() - start


def _peer(graph: "planarity.Graph") -> float:
    graph = graph.gp_DupGraph()  # the test changes its graph
    start = time.perf_counter()
    status = graph.gp_Embed(planarity.EMBEDFLAGS_OUTERPLANAR)
    seconds = time.perf_counter() - start
    if status != planarity.OK:
        raise RuntimeError("EAPS rejected an outerplanar graph")
    return seconds


def _peer_graph(edges: Array, n: int) -> "planarity.Graph":
    graph = planarity.Graph()
    graph.gp_EnsureVertexCapacity(n)
    for u, v in (edges + graph.gp_LowerBoundVertices()).tolist():
        graph.gp_AddEdge(u, 0, v, 0)
    return graph


def section(bench: Bench) -> str:
    rows = []
    for family, shuffle in INPUTS:
        edges = bench.edges(family, shuffle=shuffle)
        n = int(edges.max()) + 1
        assert_one_page(edges, cgm.outerplanarity(edges).order, n)
        contenders = {"ours": partial(_ours, edges), "peer": partial(_peer, _peer_graph(edges, n))}
        ours, peer = bench.interleaved(contenders).values()
        target = f"{TARGET}: {verdict(peer / ours >= TARGET)}"
        rows.append([family + ", shuffled" * shuffle, len(edges), ours, peer, peer / ours, target])
    method = (
        f"Maximal outerplanar graphs with {bench.size():,} vertices, on one rank. "
        "`cgm.outerplanarity` is timed from the edge array to the one-page order, building the adjacency "
        "included, and the order is checked. "
        "EAPS is timed for `gp_Embed` with `EMBEDFLAGS_OUTERPLANAR`, without building its graph. "
        f"Seconds of wall time, as medians of {bench.runs} interleaved runs.\n\n"
    )
    return (
        "## Outerplanarity\n\n"
        + method
        + table(["graph", "edges", "cgm", "EAPS", "speed-up", "target"], rows)
    )
