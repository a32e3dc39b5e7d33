"""Counts the outerplanar graphs among all graphs with up to N vertices, and checks each certificate."""

import argparse
import sys

from tests.support.graphs import OUTERPLANAR, all_graphs
from tests.support.outerplanar import certified


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("vertices", type=int, metavar="N", choices=OUTERPLANAR)
    parser.add_argument("--ranks", type=int, default=1, help="threads, which all take part")
    args = parser.parse_args()
    failed = False
    for n in range(1, args.vertices + 1):
        kinds = [certified(args.ranks, edges, n, seed=seed)[0] for seed, edges in enumerate(all_graphs(n))]
        failed |= kinds.count("") != OUTERPLANAR[n]
        print(
            f"{n} vertices: {kinds.count('')} outerplanar (expected {OUTERPLANAR[n]}), "
            f"{kinds.count('K4')} with a K4, {kinds.count('K2,3')} with a K2,3",
            flush=True,
        )
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
