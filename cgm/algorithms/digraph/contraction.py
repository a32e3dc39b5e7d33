"""Contracts a digraph until the rest fits one rank.

Every step keeps which pins reach which, and leaves a `Stage`. The contraction does not depend on the
question: answers travel through the stages by a complete search of each rank's region.
"""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from cgm.algorithms.digraph.build import Digraph
from cgm.algorithms.digraph.region import Region, Stage
from cgm.algorithms.digraph.rounds import contract_across
from cgm.algorithms.digraph.rules import contract_region
from cgm.algorithms.digraph.summaries import pair_up, summarise
from cgm.arrays import Array
from cgm.bsp import Comm
from cgm.kernels.digraph_rules import RULES

#: What `Contraction.uses` counts, and the steps after which `Contraction.left` counts the arcs.
USES = (
    "cycles",
    *RULES,
    "not planar",
    "ends across",
    "red across",
    "blue across",
    "conflicts across",
    "summaries",
    "merges",
)
STEPS = ("input", "cycles", "rules", "sweep", "rounds", "summaries")


@dataclass
class Contraction:
    """One rank's record of a contraction."""

    rest: Region
    stalled: bool = False  #: whether the rest is still spread over several ranks
    stages: list[Stage] = field(default_factory=list)  #: as many on every rank
    uses: Counter[str] = field(default_factory=Counter)
    left: Counter[str] = field(default_factory=Counter)

    def totals(self, comm: Comm) -> dict[str, dict[str, int]]:
        """`uses` and `left` for the report, summed over the ranks. One superstep, or none without stages."""
        if not self.stages:
            return {"uses": {}, "arcs_left": {}}
        counts = [*(self.uses[name] for name in USES), *(self.left[name] for name in STEPS)]
        sums = comm.allgather(*counts).sum(axis=0).tolist()
        left = {name: size for name, size in zip(STEPS, sums[len(USES) :], strict=True) if name in self.left}
        return {"uses": dict(zip(USES, sums, strict=False)), "arcs_left": left}


def contract(comm: Comm, digraph: Digraph) -> Contraction:
    """The rules within regions, then across them, then summaries, each only while the rest does not fit.

    O(log p) supersteps, unless `--rank-edges` asks for much less than a share.
    """
    record = Contraction(digraph.region)
    if digraph.whole:
        return record
    record.left["input"] = len(digraph.region.heads)
    with comm.phase("rules"):
        comm.ran("rules")
        record.stages.append(Stage.pinning(comm, digraph.region))
        arcs = contract_region(record.stages[0], record.uses, record.left)
        total, size = comm.allgather(len(digraph.region.heads), len(arcs)).sum(axis=0).tolist()
    with comm.phase("rounds"):
        while not comm.fits(size):
            comm.ran("rounds")
            stage, arcs = contract_across(comm, arcs, len(record.stages), record.uses)
            record.stages.append(stage)
            record.left["rounds"] = len(arcs)
            before, size = size, comm.sum(len(arcs))
            if 8 * size >= 7 * before:
                break
    if comm.fits(size):
        with comm.phase("gather"):
            comm.ran("gather")
            arcs = comm.gather(arcs)[0]
    else:
        with comm.phase("summaries"):
            comm.ran("summaries")
            arcs = _merge_summaries(comm, arcs, comm.room(2 * total), record)
    record.rest = Region.of(arcs)
    return record


def _merge_summaries(comm: Comm, arcs: Array, room: int, record: Contraction) -> Array:
    """Summarise and merge, level by level, until one rank has all or no two fit. Four supersteps a level."""
    for _ in range(2 * comm.size.bit_length()):
        record.stages.append(Stage.pinning(comm, Region.of(arcs)))
        summary = summarise(record.stages[-1], room, record.uses)
        record.left["summaries"] = len(summary)
        sizes = comm.allgather(len(summary))[:, 0]
        targets = np.zeros_like(sizes) if comm.fits(int(sizes.sum())) else pair_up(sizes, room)
        record.uses["merges"] += int(targets[comm.rank] != comm.rank and len(summary) > 0)
        holders = np.unique(targets[sizes > 0])
        record.stalled = len(holders) > 1
        arcs = summary.send(comm, int(targets[comm.rank]) if record.stalled else 0)
        if not record.stalled or len(holders) == np.count_nonzero(sizes):
            break
    return arcs
