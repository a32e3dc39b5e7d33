"""Embeds a wheel that no rank ever holds whole: `mpiexec -n 4 python examples/spmd.py`."""

import numpy as np
from mpi4py import MPI

import cgm

RIM = 100_000
comm = MPI.COMM_WORLD

mine = np.arange(comm.rank, RIM, comm.size)  # any share of the edges will do
rim = np.stack([mine, (mine + 1) % RIM], axis=1)
spokes = np.stack([mine, np.full_like(mine, RIM)], axis=1)
edges = np.concatenate([rim, spokes])

result = cgm.planarity(edges, comm=comm)
valid = cgm.verify(edges, embedding=result.embedding, comm=comm).valid
if comm.rank == 0:
    print(f"planar: {result.planar}, verified: {valid}, route: {', '.join(result.route)}")
