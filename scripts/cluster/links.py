"""Measures the BSP parameters of the ranks that run it: a superstep's latency, and the bandwidth."""

import json
import statistics
import sys
import time

import numpy as np

from cgm.bsp import Comm, in_order, launch

BYTES = 2**22  #: that each rank sends, and receives, to measure the bandwidth


def _superstep_seconds(comm: Comm, size: int, runs: int) -> float:
    counts = np.where(np.arange(comm.size) == comm.rank, 0, max(size // (comm.size - 1), 8))
    parcel, times = in_order(counts, np.zeros(counts.sum(), np.uint8)), []
    comm.exchange(parcel)
    for _ in range(runs):
        comm.sum(0)
        start = time.perf_counter()
        for _ in range(3):
            comm.exchange(parcel)
        times.append((time.perf_counter() - start) / 3)
    return statistics.median(times)


def _measure(comm: Comm) -> int:
    latency, loaded = _superstep_seconds(comm, 0, 15), _superstep_seconds(comm, BYTES, 3)
    if comm.rank == 0:
        print(json.dumps({"latency": latency, "bandwidth": BYTES / (loaded - latency)}))
    return 0


if __name__ == "__main__":
    sys.exit(launch.run_rank(_measure, 0, None))
