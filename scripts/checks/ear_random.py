"""Compare the ear method with the Edge Addition Planarity Suite on seeded random graphs.

Each batch passes through the distributed stages as one shuffled disjoint union, with a verdict for each
graph. Some of its graphs also run alone, where every block is cut across the ranks. Every embedding is
checked.
"""

import argparse
import sys
from collections import Counter

import numpy as np

from tests.support.ear_graphs import draw
from tests.support.ear_verdicts import is_planar_for_eaps, verdicts
from tests.support.graphs import shuffled
from tests.support.routes import checked

RANKS = (2, 3, 5, 8)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--graphs", type=int, default=20_000)
    parser.add_argument("--vertices", type=int, default=2000, help="the largest size")
    parser.add_argument("--from", dest="first", type=int, default=0, help="the first seed; to resume a sweep")
    parser.add_argument("--batch", type=int, default=100, help="graphs per union")
    parser.add_argument("--alone", type=int, default=41, help="run every so many graphs alone as well")
    args = parser.parse_args()

    counts: Counter[tuple[str, bool]] = Counter()
    stop, alone, wrong = args.first + args.graphs, 0, 0
    for start in range(args.first, stop, args.batch):
        seeds, ranks = range(start, min(start + args.batch, stop)), RANKS[start // args.batch % len(RANKS)]
        names, graphs = zip(*(draw(seed, args.vertices) for seed in seeds), strict=True)
        for seed, name, edges, ours in zip(seeds, names, graphs, verdicts(ranks, graphs, start), strict=True):
            answers = {bool(ours), theirs := is_planar_for_eaps(edges)}
            if seed % args.alone == 0:
                renamed = shuffled(edges, np.random.default_rng(seed))
                answers.add(checked(renamed, ranks, "ears", witness=False, seed=seed).planar)
                alone += 1
            counts[name, theirs] += 1
            if len(answers) > 1:
                wrong += 1
                print(f"seed {seed} ({name}) at {ranks} ranks: EAPS says planar={theirs}", flush=True)
    for name in sorted({name for name, _ in counts}):
        print(f"{name}: {counts[name, True]} planar, {counts[name, False]} not")
    print(f"{args.graphs} graphs in unions, {alone} of them alone too: {wrong} disagree")
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
