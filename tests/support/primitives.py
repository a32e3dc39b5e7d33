"""Runs one primitive on skewed input and measures it."""

from typing import NamedTuple

import numpy as np

from cgm.bsp.threads import run_threads
from cgm.primitives.layout import Layout


class Measured(NamedTuple):
    columns: list  # each with the ranks' parts end to end
    parts: list  # what each rank returned
    supersteps: int
    load: float  # the largest superstep, in bytes per row of a share


def layout_of(comm, total, gaps=False):
    """An even layout, or with `gaps` one in which the first, the last and every other rank are empty."""
    if not gaps or comm.size < 3:
        return Layout.even(comm, total)
    holders = np.arange(1, comm.size - 1, 2)
    counts = np.zeros(comm.size, np.int64)
    counts[holders] = np.diff(np.arange(len(holders) + 1) * total // len(holders))
    return Layout.from_counts(comm, counts)


def part_of(comm, rows, gaps=False):
    layout = layout_of(comm, len(rows), gaps)
    return rows[layout.first : layout.stop]


def measure(ranks, rows, program, rank_edges=0, seed=0):
    """Run a program that returns a tuple of columns, on an input of this many rows."""
    results = run_threads(ranks, lambda comm: (program(comm), comm.cost()), seed, rank_edges)
    parts, cost = [part for part, _ in results], results[0][1]
    columns = [np.concatenate(column) for column in zip(*parts, strict=True)]
    return Measured(columns, parts, cost.supersteps, cost.max_superstep_bytes * ranks / max(rows, 1))


def skewed_keys(name, count, span):
    """Keys below `span` that would swamp one rank if they were routed naively."""
    rng = np.random.default_rng(count)
    return {
        "uniform": lambda: rng.integers(span, size=count),
        "equal": lambda: np.full(count, span // 2),
        "one hub": lambda: np.where(rng.random(count) < 0.5, 0, rng.integers(span, size=count)),
        "medium hubs": lambda: rng.integers(span // 32 + 1, size=count),
        "descending": lambda: np.arange(count)[::-1] * span // max(count, 1),
    }[name]()


KEYS = ["uniform", "equal", "one hub", "medium hubs", "descending"]


def skewed_parents(name, n):
    """A forest in which each parent is below its child, or -1."""
    rng, v = np.random.default_rng(n), np.arange(n)
    parent = {
        "path": lambda: v - 1,
        "star": lambda: 0 * v,
        "medium hubs": lambda: np.where(v <= n // 32, v - 1, rng.integers(n // 32 + 1, size=n)),
        "random": lambda: (rng.random(n) * v).astype(np.int64),
        "pairs": lambda: np.where(v % 2, v - 1, -1),
        "grove": lambda: np.where(rng.random(n) < 0.1, -1, (v - 1 - rng.integers(9, size=n)).clip(-1)),
        "isolated": lambda: 0 * v - 1,
    }[name]()
    parent[:1] = -1
    return parent


FORESTS = ["path", "star", "medium hubs", "random", "pairs", "grove", "isolated"]
