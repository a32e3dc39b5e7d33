"""Every graph up to some size, by one route, with each certificate checked and the planar ones counted.

Each graph runs alone, at 2, 3 and 5 ranks in rotation, on the thread back end. 8 vertices need nauty.
"""

import argparse
import sys

import numpy as np

from tests.support.graphs import PLANAR, all_graphs, shuffled
from tests.support.routes import checked

#: The options of each route, the ranks that it takes in rotation, and the stages that must have run.
ROUTES = {
    "kernel": ({}, (1,), {"sequential"}),
    "pq": ({"method": "pq"}, (2, 3, 5), {"st-numbering", "joins"}),
    "ears": ({"method": "ears"}, (2, 3, 5), {"ears"}),
    "shrink": ({"rank_edges": 0}, (2, 3, 5), {"regroup", "shrink"}),
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("route", choices=ROUTES)
    parser.add_argument("--from", dest="least", type=int, default=1, help="vertices; to resume a sweep")
    parser.add_argument("--to", dest="most", type=int, default=8, help="vertices")
    parser.add_argument("--shuffle", action="store_true", help="the ids of each graph")
    args = parser.parse_args()
    options, ranks, stages = ROUTES[args.route]
    for n in range(args.least, args.most + 1):
        planar = 0
        for i, edges in enumerate(all_graphs(n)):
            edges = shuffled(edges, np.random.default_rng(i)) if args.shuffle else edges
            try:
                result = checked(edges, ranks[i % len(ranks)], seed=i, **options)
                assert stages <= set(result.route) or len(edges) == 1, result.route  # one edge is a share
            except Exception:
                print(f"graph {i} with {n} vertices: {edges.tolist()}")
                raise
            planar += result.planar
        print(f"{n} vertices: {planar} embeddings and {i + 1 - planar} witnesses", flush=True)
        if planar != PLANAR[n]:
            print(f"there are {PLANAR[n]} planar graphs")
            return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
