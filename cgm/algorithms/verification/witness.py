"""Checks a witness: a subgraph that subdivides K5, K3,3, K4 or K2,3."""

import warnings
from collections import Counter
from itertools import combinations

import numpy as np

from cgm.algorithms.verification.edges import least_edge, occurrences, unmatched
from cgm.algorithms.verification.verdict import Rejected, Verdict, identify, least, names_of, reject, times
from cgm.arrays import Array
from cgm.bsp import Comm, to_all
from cgm.errors import InputWarning
from cgm.graph.types import Graph
from cgm.primitives.forest import connected_components
from cgm.primitives.layout import Layout
from cgm.primitives.lookup import Plan, lookup

#: What a subdivision of each graph rules out. K5 and K3,3 rule out outerplanarity too.
PROVES = {"K5": "not planar", "K3,3": "not planar", "K4": "not outerplanar", "K2,3": "not outerplanar"}

_BY_DEGREES = {(4,) * 5: "K5", (3,) * 6: "K3,3", (3,) * 4: "K4", (3,) * 2: "K2,3"}


def check_witness(comm: Comm, graph: Graph, names: Array, claim: str | None, against: str | None) -> Verdict:
    """`names` are (k, 2) edges that `claim` to be of some kind. O(log p) supersteps."""
    layout = Layout.even(comm, graph.vertices)
    with comm.phase("edges"):
        edges = identify(comm, graph, names)
        edges = np.stack([np.maximum(*edges.T), np.minimum(*edges.T)], axis=1)
        ends = Plan(comm, layout, edges)
        degrees = ends.scatter(np.ones_like(edges), "sum")
        _require_subgraph(comm, graph, layout, edges, degrees > 0)
    with comm.phase("paths"):
        branches, kind = _branch_vertices(comm, graph, layout, degrees)
        paths = _paths(comm, graph, layout, edges, degrees, branches)
        _require_shape(comm, graph, kind, branches, paths)

    if claim is not None and kind != claim:
        raise Rejected(f"the witness says that it subdivides {_literal(claim)}, but it subdivides {kind}", [])
    if against == "planarity" and PROVES[kind] != "not planar":
        raise Rejected(
            f"the witness subdivides {kind}, which is planar and rules out only outerplanarity", []
        )
    reason = (
        f"the witness is a subdivided {kind} with the branch vertices {', '.join(['{}'] * len(branches))}"
    )
    if PROVES[kind] != "not planar" and claim is None and against is None and comm.rank == 0:
        doubt = f"the witness subdivides {kind}: it rules out outerplanarity, but not planarity"
        warnings.warn(doubt, InputWarning, stacklevel=2)  # K3,3 less a path is a subdivided K4
    return Verdict(PROVES[kind], reason, names_of(comm, graph, branches), kind)


def _literal(text: str) -> str:
    return text.replace("{", "{{").replace("}", "}}")


def _require_subgraph(comm: Comm, graph: Graph, layout: Layout, edges: Array, used: Array) -> None:
    """Each of the edges must be the graph's, and occur once. Only the rows of `used` vertices are read."""
    rows = graph.adjacency
    (used,) = lookup(comm, layout, rows.vertices(), used, direct=True)
    degrees = np.diff(rows.offsets)
    tails, heads = rows.vertices()[used].repeat(degrees[used]), rows.heads[used.repeat(degrees)]
    known = np.stack([tails, heads], axis=1).compress(tails < heads, axis=0)
    if edge := least_edge(comm, unmatched(comm, known, edges)[1]):
        u, v = edge
        if u == v:
            reject(comm, graph, "the witness has a loop at vertex {}", u)
        if not occurrences(comm, known, u, v):
            reject(comm, graph, "the witness has the edge ({}, {}), but the graph does not", u, v)
        reject(
            comm,
            graph,
            f"the witness lists the edge ({{}}, {{}}) {times(occurrences(comm, edges, v, u))}",
            u,
            v,
        )


def _branch_vertices(comm: Comm, graph: Graph, layout: Layout, degrees: Array) -> tuple[list[int], str]:
    """The vertices of degree 3 or 4, and the only kind that their degrees allow."""
    odd = np.flatnonzero((degrees == 1) | (degrees > 4))
    if fault := least(comm, odd + layout.first, degrees[odd]):
        vertex, degree = fault
        reject(comm, graph, f"vertex {{}} has degree {degree:,} in the witness, not 2, 3 or 4", vertex)
    counts = comm.allgather(*(np.count_nonzero(degrees == degree) for degree in (2, 3, 4)))
    inner, threes, fours = counts.sum(axis=0).tolist()
    if inner + threes + fours == 0:
        raise Rejected("the witness has no edges", [])
    if (kind := _BY_DEGREES.get((3,) * min(threes, 7) + (4,) * min(fours, 7))) is None:
        found = f"the witness has {threes:,} vertices of degree 3 and {fours:,} of degree 4"
        raise Rejected(f"{found}, as no subdivision of K5, K3,3, K4 or K2,3 does", [])
    return comm.exchange(to_all(np.flatnonzero(degrees > 2) + layout.first))[0][0].tolist(), kind


def _paths(
    comm: Comm, graph: Graph, layout: Layout, edges: Array, degrees: Array, branches: list[int]
) -> list[tuple[int, int, bool]]:
    """The two ends of each path between branch vertices, lower first, and whether it has inner vertices.

    Without the branch vertices, each component is the inside of a path or else a cycle.
    """
    at_branch = np.isin(edges, branches, kind="sort").any(axis=1)
    label = connected_components(comm, layout, *np.ascontiguousarray(edges[~at_branch].T)).label
    outer = edges[at_branch]  # at most 20 in all
    (inbox,) = comm.exchange(to_all(outer, lookup(comm, layout, outer, label, direct=True)[0]))
    paths, insides = [], dict[int, list[int]]()
    for (v, u), (v_label, u_label) in zip(inbox[0].tolist(), inbox[1].tolist(), strict=True):
        if u in branches and v in branches:
            paths.append((u, v, False))
        else:
            insides.setdefault(v_label if u in branches else u_label, []).append(u if u in branches else v)
    inner = np.flatnonzero(degrees == 2)
    if fault := least(comm, inner[~np.isin(label[inner], list(insides))] + layout.first):
        reject(comm, graph, "vertex {} lies on a cycle apart from the rest of the witness", *fault)
    return paths + [(min(ends), max(ends), True) for ends in insides.values()]


def _require_shape(
    comm: Comm, graph: Graph, kind: str, branches: list[int], paths: list[tuple[int, int, bool]]
) -> None:
    """Given the degrees, no loops and no parallel paths leave only K5, K4, K3,3 and the prism."""
    joined = Counter(sorted((u, v) for u, v, _ in paths))
    for (u, v), count in joined.items():
        if u == v:
            reject(comm, graph, "a path of the witness leads from the branch vertex {} back to it", u)
        if count > 1 and kind != "K2,3":
            reject(comm, graph, f"{count} paths of the witness join the branch vertices {{}} and {{}}", u, v)
    if kind == "K2,3" and not all(subdivided for _, _, subdivided in paths):
        cause = "one of the three paths between {} and {} is a single edge, so the witness is outerplanar"
        reject(comm, graph, cause, *branches)
    for triple in combinations(branches, 3) if kind == "K3,3" else ():
        if all(pair in joined for pair in combinations(triple, 2)):
            cause = "the branch vertices {}, {} and {} are all joined, so the witness is a prism and not K3,3"
            reject(comm, graph, cause, *triple)
