"""Checks an embedding: the graph's vertices and edges, and Euler's formula in each component."""

import numpy as np

from cgm.algorithms.faces.darts import opposites, turns
from cgm.algorithms.verification.edges import least_edge, occurrences, unmatched
from cgm.algorithms.verification.verdict import Verdict, identify, least, reject, require_each_once, times
from cgm.arrays import Array, id_type
from cgm.bsp import Comm
from cgm.graph.types import Graph
from cgm.primitives.forest import connected_components
from cgm.primitives.layout import Layout
from cgm.primitives.list_ranking import rank_lists
from cgm.primitives.local import differs
from cgm.primitives.lookup import Plan, lookup
from cgm.primitives.scan import run_starts
from cgm.primitives.steps import together


def check_embedding(
    comm: Comm, graph: Graph, vertices: Array, tails: Array, heads: Array, numbered: bool = False
) -> Verdict:
    """`vertices` name the rows, and the darts are in the rows' order. O(log p) supersteps."""
    with comm.phase("vertices"):
        require_each_once(comm, graph, identify(comm, graph, vertices, numbered), "the embedding")
        runs = np.flatnonzero(differs(tails))  # the rows, or this rank's parts of them
        rows, degrees = identify(comm, graph, tails[runs], numbered), np.diff(runs, append=len(tails))
        darts = np.stack([rows.repeat(degrees), identify(comm, graph, heads, numbered)], axis=1)
        layout, opened = together(comm, Layout.of_steps(comm, len(darts)), run_starts.steps(comm, rows))
    with comm.phase("edges"):
        opens = np.zeros(len(darts), bool)
        opens[runs] = opened
        paired, successor = opposites(comm, darts, turns(comm, layout, opens))
        _require_same_edges(comm, graph, darts, paired)
        del darts, paired, opens
    with comm.phase("faces"):
        leads = rank_lists(comm, layout, successor).before == 0
        del successor
        counts = np.stack([opened, degrees, np.add.reduceat(leads, runs, dtype=np.int32)], axis=1)
    with comm.phase("Euler"):
        return _euler(comm, graph, rows, counts.astype(id_type(layout.total)))


def _require_same_edges(comm: Comm, graph: Graph, darts: Array, paired: Array) -> None:
    """If all darts are `paired`, it is enough that the downward ones match the edges."""
    edges = np.stack(graph.adjacency.edges(), axis=1)
    rest = unmatched(comm, edges, darts.compress(darts[:, 0] > darts[:, 1], axis=0))
    if not (edge := least_edge(comm, darts[~paired], *rest)):
        return
    u, v = edge
    there, back = occurrences(comm, darts, u, v), occurrences(comm, darts, v, u)
    exists = occurrences(comm, edges, u, v)
    if back > there:
        u, v, there = v, u, back
    if u == v:
        reject(comm, graph, "vertex {} lists itself, but an embedding is of the graph without loops", u)
    if not exists:
        reject(comm, graph, "vertex {} lists {}, but the graph has no such edge", u, v)
    if there > 1:
        reject(comm, graph, f"vertex {{}} lists {{}} {times(there)}", u, v)
    reject(comm, graph, "vertex {} does not list its neighbour {}", v, u)


def _euler(comm: Comm, graph: Graph, rows: Array, counts: Array) -> Verdict:
    """`counts` has what each of the `rows` adds to its component's vertices, darts and faces."""
    layout = Layout.even(comm, graph.vertices)
    label = connected_components(comm, layout, *graph.adjacency.edges()).label
    components = Plan(comm, layout, lookup(comm, layout, rows, label, direct=True)[0])
    totals, firsts = together(
        comm, components.scatter_steps(counts, "sum"), components.scatter_steps(rows, "min")
    )
    filled = np.flatnonzero(totals[:, 0])  # an isolated vertex needs no check
    vertices, darts, faces = totals[filled].T.astype(np.int64)
    wrong = vertices - darts // 2 + faces != 2
    if fault := least(comm, firsts[filled][wrong], vertices[wrong], darts[wrong] // 2, faces[wrong]):
        vertex, n, m, f = fault
        found = f"has {n:,} vertices, {m:,} edges and {f:,} face{'s' * (f != 1)}"
        needed = (
            f"Euler's formula needs {2 - n + m:,}, and these rotations have genus {(2 - n + m - f) // 2:,}"
        )
        reject(comm, graph, f"the component of vertex {{}} {found}: {needed}", vertex)
    return Verdict(
        "planar", "the embedding has the graph's vertices and edges, and satisfies Euler's formula"
    )
