"""The time and memory of `cgm verify` for each kind of certificate."""

from functools import partial

from scripts.benchmarks.harness import Bench, table
from scripts.benchmarks.suite import medians

RANKS = (1, 2)
#: The graph, whether it is shuffled, the command and option that write a certificate, and its kind.
CASES = [
    ("grid", False, "planarity", "--embedding", "embedding"),
    ("delaunay", True, "planarity", "--embedding", "embedding"),
    ("moebius", True, "planarity", "--witness", "witness"),
    ("outerplanar", True, "outerplanar", "-o", "order"),
]


def section(bench: Bench) -> str:
    idle = {ranks: bench.idle_memory(ranks) for ranks in RANKS}
    rows = []
    for family, shuffle, command, option, kind in CASES:
        graph = bench.graph(family, shuffle=shuffle)
        path = bench.folder / f"{kind}.{'npz' if kind == 'embedding' else 'txt'}"
        edges = bench.cgm(command, graph, option, path)["edges"]
        reports = medians(
            bench, {p: partial(bench.cgm, "verify", graph, f"--{kind}", path, ranks=p) for p in RANKS}
        )
        memory = max(p * (report["peak_memory_bytes"] - idle[p]) for p, report in reports.items()) // edges
        seconds = [report["solve"] for report in reports.values()]
        rows.append([family + ", shuffled" * shuffle, kind, edges, *seconds, int(memory)])
    method = (
        f"`cgm verify` on graphs with {bench.size():,} vertices, under MPI. Seconds of `solve` on p ranks, "
        f"as medians of {bench.runs} interleaved runs. Memory is the peak of the largest rank above "
        "an idle one, times the ranks, for the worse of the two.\n\n"
    )
    header = ["graph", "certificate", "edges", *(f"p = {p}" for p in RANKS), "bytes per edge"]
    return "## Verifying\n\n" + method + table(header, rows)
