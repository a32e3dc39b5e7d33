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
    parser.add_argument("--batch", type=int, default=64, help="graphs per union")
    args = parser.parse_args()
    wrong = False
    for n in range(args.least, args.most + 1):
        graphs = all_graphs(n)
        batches = (graphs[start : start + args.batch] for start in range(0, len(graphs), args.batch))
        planar = sum(verdicts(RANKS[i % len(RANKS)], batch, i).sum() for i, batch in enumerate(batches))
        print(f"{n} vertices: {planar} of {len(graphs)} graphs are planar; expected {PLANAR[n]}", flush=True)
        wrong |= planar != PLANAR[n]
    return int(wrong)


if __name__ == "__main__":
    sys.exit(main())
