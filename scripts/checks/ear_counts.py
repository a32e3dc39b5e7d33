"""Count the planar graphs up to some size with the ear method, and check each embedding.

The graphs pass in small disjoint unions, at 2, 3 and 5 ranks in rotation, with every stage distributed.
With `--batch 1` each graph is cut across all ranks, which takes far longer. 8 vertices need nauty.
"""

import argparse
import sys

from tests.support.ear_verdicts import verdicts
from tests.support.graphs import PLANAR, all_graphs

RANKS = (2, 3, 5)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--from", dest="least", type=int, default=1, help="vertices; to resume a sweep")
    parser.add_argument("--to", dest="most", type=int, default=8, help="vertices")
    parser.add_argument("--batch", type=int, default=16, help="graphs per union")
    args = parser.parse_args()
    for n in range(args.least, args.most + 1):
        graphs, planar = all_graphs(n), 0
        for turn, start in enumerate(range(0, len(graphs), args.batch)):
            planar += verdicts(RANKS[turn % len(RANKS)], graphs[start : start + args.batch], turn).sum()
        print(f"{n} vertices: {planar} of {len(graphs)} graphs are planar", flush=True)
        if planar != PLANAR[n]:
            print(f"there are {PLANAR[n]} planar graphs")
            return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
