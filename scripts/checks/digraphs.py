"""Holds reachability, strong components and directed ears against scipy, on 1 to 8 ranks."""

import argparse
import sys
from collections import Counter

import numpy as np

from tests.support import digraphs
from tests.support.digraph_runs import EXPECTED, check, check_union, public_edges, random_parts
from tests.support.shared import listed

RANKS = range(1, 9)
MESHES_AND_ROADS = ("obj", "off", "ply", "stl", "metis", "pace", "dimacs-sp", "csv")


def orientations(args: argparse.Namespace, rng: np.random.Generator) -> Counter[str]:
    """Each edge one way, the other or both, and each vertex as the source."""
    parts = [(n, arcs) for n in range(1, 6) for arcs in digraphs.orientations(n)]
    used: Counter[str] = Counter()
    for ranks in RANKS:
        used += check_union(ranks, parts, rng, cut=False, source_sets=5, ears=ranks == 3, reverse=False)
    for batch, start in enumerate(range(0, len(parts), 600)):
        used += check_union(
            batch % 7 + 2, parts[start : start + 600], rng, cut=True, source_sets=5, ears=False
        )
    print(f"{len(parts):,} digraphs: all on each number of ranks, and each once more cut across 2 to 8")
    return used


def random(args: argparse.Namespace, rng: np.random.Generator) -> Counter[str]:
    used: Counter[str] = Counter()
    for done in range(0, args.count, 2500):
        parts = random_parts(rng, min(2500, args.count - done))
        used += check_union(done // 2500 % 8 + 1, parts, rng, cut=False)
        for batch, start in enumerate(range(0, len(parts), 100), done // 100):
            used += check_union(batch % 7 + 2, parts[start : start + 100], rng, cut=True, ears=batch % 5 == 0)
    print(f"{args.count:,} digraphs: each regrouped on one of 1 to 8 ranks, and once more cut across 2 to 8")
    return used


def public(args: argparse.Namespace, rng: np.random.Generator) -> Counter[str]:
    """A file with more than --all-ranks edges gets one number of ranks, in rotation."""
    used: Counter[str] = Counter()
    for i, graph in enumerate(listed(*MESHES_AND_ROADS)):
        n, edges = public_edges(graph.path)
        counts = RANKS if graph.edges <= args.all_ranks else [8 - i % 6]
        for ranks in counts:
            arcs = digraphs.orient(edges, rng, both=rng.choice([0.0, 0.2, 0.7]))
            ears, rank_edges = (
                graph.edges < 70_000 and ranks == i % 8 + 1,
                0 if graph.edges < 70_000 else None,
            )
            options = {"reverse": bool(rng.integers(2)), "ears": ears, "rank_edges": rank_edges}
            found = check(ranks, n, arcs, [rng.integers(n, size=8)], **options)
            used += found
            if found["route propagation"]:
                print(f"{graph.name} (planar: {graph.planar}) came to propagation on {ranks} ranks")
        print(f"{graph.name}: right on {', '.join(map(str, counts))} ranks", flush=True)
    return used


def main() -> int:
    sweeps = {sweep.__name__: sweep for sweep in (orientations, random, public)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sweep", choices=sweeps)
    parser.add_argument("--count", type=int, default=20_000, help="of random digraphs")
    parser.add_argument(
        "--all-ranks", type=int, default=400_000, help="the most edges for all 8 numbers of ranks"
    )
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    used = sweeps[args.sweep](args, np.random.default_rng(args.seed))
    print("\n".join(f"{count:>12,}  {name}" for name, count in used.items()))
    if args.sweep == "random" and (unused := EXPECTED - set(used)):
        print(f"never used: {', '.join(sorted(unused))}")
        return 1
    return int(not used)


if __name__ == "__main__":
    sys.exit(main())
