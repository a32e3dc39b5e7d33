"""The mpi4py back end. Importing this module initialises MPI."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from mpi4py import MPI

from cgm.arrays import Array, offsets_of
from cgm.bsp.backend import MISMATCH
from cgm.bsp.comm import Comm
from cgm.errors import InputError, RunError, describe_failure

#: Counts and offsets in one MPI call are 32-bit. A larger exchange goes in pieces of this many bytes.
MAX_CALL_BYTES = int(os.environ.get("CGM_MAX_CALL_BYTES", 2**30))


def _wait(requests: list[Any], patience: float) -> None:
    """Wait without holding a core that another rank could use, and without blocking signal handlers.

    After `patience` seconds of polling, each nap is a small part of the time waited so far.
    """
    start = time.perf_counter()
    while not MPI.Request.Testall(requests):
        waited = time.perf_counter() - start
        if waited < patience:
            os.sched_yield()
        else:
            time.sleep(min(waited / 50, 0.002))


class MPIBackend:
    """The ranks of an MPI communicator. It talks on a duplicate, apart from the caller's own messages."""

    def __init__(self, comm: Any) -> None:
        duplicate, request = comm.Idup()
        self._comm: Any = duplicate
        _wait([request], 0.001)
        self.rank = self._comm.Get_rank()
        self.size = self._comm.Get_size()

    def close(self) -> None:
        self._comm.Free()

    def transfer(self, buffer: Array, sizes: Array, signature: int) -> tuple[Array, Array]:
        mine = np.empty((self.size, 3), np.int64)
        mine[:, 0], mine[:, 1], mine[:, 2] = sizes, sizes.max(), signature
        theirs = np.empty_like(mine)
        _wait([self._comm.Ialltoall(mine, theirs)], 0.002)
        if (theirs[:, 2] != signature).any():
            raise RuntimeError(MISMATCH)
        counts, largest = theirs[:, 0].copy(), int(theirs[:, 1].max())
        starts, places = offsets_of(sizes), offsets_of(counts)
        received = np.empty(places[-1], np.uint8)
        if largest * self.size > MAX_CALL_BYTES:  # every rank knows `largest`, so all choose alike
            requests = self._pieces(self._comm.Irecv, received, places)
            _wait(requests + self._pieces(self._comm.Isend, buffer, starts), 10)
        elif largest:
            outgoing = [buffer, (sizes, starts[:-1]), MPI.BYTE]
            _wait([self._comm.Ialltoallv(outgoing, [received, (counts, places[:-1]), MPI.BYTE])], 10)
        return received, counts

    def _pieces(self, post: Any, buffer: Array, starts: Array) -> list[Any]:
        """Post each rank's message in pieces. MPI keeps the order of messages between two ranks."""
        return [
            post([buffer[start : min(start + MAX_CALL_BYTES, starts[rank + 1])], MPI.BYTE], rank)
            for rank in range(self.size)
            for start in range(starts[rank], starts[rank + 1], MAX_CALL_BYTES)
        ]

    def maximum(self, values: Array) -> Array:
        result = np.empty_like(values)
        _wait([self._comm.Iallreduce(values, result, MPI.MAX)], 0.002)
        return result


@contextmanager
def joined(mpi_comm: Any, seed: int, rank_edges: int | None) -> Iterator[Comm]:
    """A Comm on the ranks of an mpi4py communicator.

    InputError and RunError are raised on all ranks alike, and pass. Anything else would leave the other
    ranks waiting for ever, so it aborts them all.
    """
    if not isinstance(mpi_comm, MPI.Intracomm) or mpi_comm == MPI.COMM_NULL:
        raise InputError(f"comm must be an mpi4py intracommunicator, not {mpi_comm!r}")
    backend = MPIBackend(mpi_comm)
    try:
        yield Comm(backend, seed, rank_edges)
    except (InputError, RunError):
        raise
    except BaseException as error:
        if backend.size == 1:
            raise
        abort(error, backend.rank)
    finally:
        backend.close()


def abort(error: BaseException, rank: int) -> None:
    """Say what went wrong on this rank, and end every rank."""
    print(f"cgm: rank {rank} failed: {describe_failure(error)}", file=sys.stderr, flush=True)
    MPI.COMM_WORLD.Abort(3)
