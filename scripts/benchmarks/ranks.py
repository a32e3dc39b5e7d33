"""What more ranks gain on each graph of the suite, and what `pq` costs."""

import numpy as np

from scripts.benchmarks import peers
from scripts.benchmarks.harness import Bench, table, verdict
from scripts.benchmarks.suite import Report, medians, solver, suite

SHUFFLED = "Delaunay, shuffled"
#: The least speed-up at 2 ranks, the least at 16, and the most supersteps there.
TARGETS = {"Delaunay": (1.4, 7, 25), "grid": (1.4, 7, None), SHUFFLED: (1, 4, 80), "NE roads": (1, 4, None)}


def _against(value: float, target: float | None) -> str:
    return f"{value:.2f}" + (f" ({target}: {verdict(value >= target)})" if target else "")


def _speed_ups(runs: dict[str, dict[int, Report]]) -> str:
    rows = []
    for name, reports in runs.items():
        one, two, many = reports.values()
        at_two, at_many, steps = TARGETS.get(name, (None, None, None))
        rows.append(
            [
                name,
                one["solve"],
                two["solve"],
                _against(one["solve"] / two["solve"], at_two),
                many["span_seconds"],
                _against(one["span_seconds"] / many["span_seconds"], at_many),
                f"{many['supersteps']}"
                + (f" ({steps}: {verdict(many['supersteps'] <= steps)})" if steps else ""),
                ", ".join(many["route"]),
            ]
        )
    header = [
        "graph",
        "wall, 1",
        "wall, 2",
        "speed-up",
        "span, 16",
        "speed-up",
        "supersteps, 16",
        "route, 16",
    ]
    return table(header, rows)


def _memory(bench: Bench, runs: dict[str, dict[int, Report]]) -> str:
    def per_edge(report: Report) -> float:
        above = report["peak_memory_bytes"] - bench.idle_memory(report["ranks"])
        return above * report["ranks"] / report["edges"]

    one, many = max(per_edge(runs[name][1]) for name in ("Delaunay", SHUFFLED)), per_edge(runs[SHUFFLED][16])
    return (
        "Peak memory above an idle interpreter, reading and writing included, is "
        f"{one:.0f} bytes per edge of a Delaunay graph at 1 rank (target 64: {verdict(one <= 64)}). "
        f"At 16 ranks with shuffled ids it is {many:.0f} bytes per edge of a share "
        f"(target 300: {verdict(many <= 300)})."
    )


def _joins(bench: Bench) -> str:
    path = bench.graph("delaunay", shuffle=True)
    eaps = peers.eaps(np.load(path))
    solvers = {
        1: solver(bench, path),
        4: solver(bench, path, "--method", "pq", ranks=4),
        16: solver(bench, path, "--method", "pq", ranks=16),
        0: lambda: {"seconds": {"solve": eaps()}, "span_seconds": 0, "peak_memory_bytes": 0},
    }
    kernel, four, many, peer = medians(bench, solvers).values()
    gain, cost = kernel["span_seconds"] / many["span_seconds"], four["solve"] / peer["solve"]
    return (
        f"With `--method pq` on the shuffled Delaunay graph, the span at 16 ranks is "
        f"{many['span_seconds']:.2f} s "
        f"in {many['supersteps']} supersteps: a speed-up of {gain:.2f} over the kernel on one rank "
        f"(target 1.5: {verdict(gain >= 1.5)}). "
        f"At 4 ranks on the two cores it takes {four['solve']:.2f} s of wall "
        f"time, {cost:.2f} times EAPS's (target 10: {verdict(cost <= 10)})."
    )


def section(bench: Bench) -> str:
    runs = {
        name: medians(bench, {ranks: solver(bench, path, ranks=ranks) for ranks in (1, 2, 16)})
        for name, path in suite(bench).items()
    }
    method = (
        "Seconds of `solve` with `--method auto` under MPI, at 1, 2 and 16 ranks. "
        "Wall time is compared with wall time, and span with span. Targets stand in brackets."
    )
    return "\n\n".join(["## More ranks", method, _speed_ups(runs), _memory(bench, runs), _joins(bench)])
