"""Checks orientations, forests and cliques on all small graphs, random ones and the public graph files."""

import argparse
import itertools
from collections import Counter
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

import cgm
from tests.support import orientations as oracle
from tests.support import shared
from tests.support.graphs import shuffled

#: For each class and each (bound, acyclic): the stage that must do the work on several ranks.
STAGES = {
    "planar": {
        (3, False): "parallel-reduction",
        (5, True): "parallel-peeling",
        (6, True): "parallel-peeling",
    },
    "series-parallel": {
        (2, False): "parallel-reduction",
        (2, True): "nested-ears",
        (4, True): "parallel-peeling",
    },
    "outerplanar": {(2, False): "parallel-reduction", (2, True): "dual-tree", (4, True): "parallel-peeling"},
}


def check(edges: Any, kind: str, ranks: int) -> None:
    for (bound, acyclic), stage in STAGES[kind].items():
        route = oracle.checked_orientation(edges, bound, acyclic, ranks).route
        assert ranks == 1 or (stage in route and (bound == 5 or "gather" not in route)), route
    forests = cgm.forests(edges, ranks=ranks, backend="threads")
    oracle.assert_forests(edges, forests.edges, forests.forest, forests.forests)


def check_small(vertices: int) -> None:
    for kind in STAGES:
        for ranks in range(1, 9):
            check(shuffled(oracle.small_graphs(kind, vertices), np.random.default_rng(ranks)), kind, ranks)
        count = len(oracle.graphs_of_kind(kind, vertices))
        print(f"{count} {kind} graphs with {vertices} vertices, on 1 to 8 ranks: right", flush=True)


def check_random(count: int) -> None:
    rng = np.random.default_rng(0)
    met = sum(oracle.check_random_request(rng, 1 + i % 4) for i in range(count))
    print(f"{count} random graphs and bounds, {met} of them possible, on 1 to 4 ranks: right", flush=True)


def check_files(max_edges: int) -> None:
    files = shared.listed(max_edges=max_edges)
    for i, file in enumerate(files):
        arcs = cgm.orient(file.path, file.vertices, acyclic=True).arcs
        edges, ranks = np.unique(arcs, return_inverse=True)[1].reshape(-1, 2), 1 + i % 8
        assert len(edges) == file.edges, file.name
        if file.planar and file.edges:
            check(edges, "planar", ranks)
        found = map(len, nx.enumerate_all_cliques(nx.Graph(edges.tolist())))
        sizes = Counter(itertools.takewhile(lambda size: size <= 4, found))
        for size in (3, 4):
            members = cgm.cliques(edges, size, ranks=ranks, backend="threads", rank_edges=0).members
            assert len(members) == len(np.unique(np.sort(members), axis=0)) == sizes[size], file.name
    planar = sum(file.planar for file in files)
    print(f"{len(files)} files, {planar} of them planar, on 1 to 8 ranks: right", flush=True)


def check_growth(vertices: int) -> None:
    cases = {"delaunay": "planar", "bipyramid": "planar", "fan": "outerplanar", "strip": "outerplanar"}
    for name, kind in (cases | {"series-parallel": "series-parallel"}).items():
        solvers = {
            f"{bound}{', acyclic' * acyclic}": partial(cgm.orient, bound=bound, acyclic=acyclic)
            for bound, acyclic in STAGES[kind]
            if bound != 5
        }
        for task, solve in (solvers | {"triangles": cgm.cliques}).items():
            small, large, spread = oracle.assert_scales(solve, name, vertices)
            print(
                f"{name}, {task}: {small.supersteps} and {large.supersteps} supersteps for {vertices // 10} "
                f"and {vertices} vertices on 4 ranks; the largest is "
                f"{large.max_superstep_bytes / spread.max_superstep_bytes:.1f} times smaller on 16",
                flush=True,
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--vertices", type=int, default=8, help="check all graphs of this size")
    parser.add_argument("--random", type=int, default=1000, help="how many random graphs to check")
    parser.add_argument("--max-edges", type=int, default=250_000, help="skip larger files")
    parser.add_argument("--growth", type=int, default=200_000, help="count supersteps at this many vertices")
    args = parser.parse_args()
    check_small(args.vertices)
    check_random(args.random)
    check_files(args.max_edges)
    check_growth(args.growth)


if __name__ == "__main__":
    main()
