"""Ten times the graph, and one graph of more than 50 million edges."""

import time

from scripts.benchmarks.harness import Bench, table, verdict
from scripts.benchmarks.suite import medians, solver

LARGE_VERTICES, LARGE_RANKS = 25_100_000, 16


def _tenfold(bench: Bench) -> str:
    rows = []
    for ranks in (1, 4):
        paths = {size: bench.graph("delaunay", size) for size in (1_000_000, 10_000_000)}
        small, large = medians(
            bench, {size: solver(bench, path, ranks=ranks) for size, path in paths.items()}
        ).values()
        idle = bench.idle_memory(ranks)
        slower = large["solve"] / small["solve"]
        larger = (large["peak_memory_bytes"] - idle) / (small["peak_memory_bytes"] - idle)
        ratios = f"{slower:.1f} (14: {verdict(slower <= 14)})", f"{larger:.1f} (11: {verdict(larger <= 11)})"
        rows.append(
            [ranks, large["solve"], ratios[0], round((large["peak_memory_bytes"] - idle) / 1e6), ratios[1]]
        )
    return (
        f"A Delaunay graph with {bench.size(10_000_000):,} vertices, against one with a tenth of that. "
        "Time is the wall time of `solve`; memory is the peak of one rank above an idle interpreter.\n\n"
    ) + table(["ranks", "seconds", "ratio", "MB", "ratio"], rows)


def _large(bench: Bench) -> str:
    graph, embedding = bench.folder / "large.npy", bench.folder / "large.npz"
    commands = {
        "generate grid --shuffle": (
            "generate",
            "grid",
            "--shuffle",
            "--vertices",
            bench.size(LARGE_VERTICES),
            "-o",
            graph,
        ),
        "planarity --embedding": ("planarity", graph, "--embedding", embedding),
        "verify --embedding": ("verify", graph, "--embedding", embedding),
    }
    rows = []
    for name, command in commands.items():
        start = time.perf_counter()
        report = bench.cgm(*command, ranks=LARGE_RANKS)
        peak = round(report["peak_memory_bytes"] / 1e6)
        rows.append(
            [f"`{name}`", time.perf_counter() - start, report["span_seconds"], report["supersteps"], peak]
        )
    graph.unlink()
    embedding.unlink()
    return (
        f"One run on a grid of {report['edges']:,} edges with shuffled ids, on {LARGE_RANKS} MPI ranks, "
        "through `.npy` and `.npz` files:\n\n"
    ) + table(["command", "whole process, s", "span, s", "supersteps", "MB per rank"], rows)


def section(bench: Bench) -> str:
    return "\n\n".join(["## Larger graphs", _tenfold(bench), _large(bench)])
