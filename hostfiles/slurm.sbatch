#!/bin/bash
# Tests a graph, and verifies the certificate:
#   sbatch hostfiles/slurm.sbatch graph.npy
# `cgm` must be on the PATH when you submit. Options of sbatch override those below.
#SBATCH --job-name=cgm
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=16
#SBATCH --mem-per-cpu=2G
#SBATCH --time=00:30:00
set -euo pipefail
graph=$1
name=cgm-$SLURM_JOB_ID

# MPICH speaks pmi2, and Open MPI pmix. `srun --mpi=list` shows what the site has.
if [[ $(cgm --version) == *"Open MPI"* ]]; then protocol=pmix; else protocol=pmi2; fi
run() { srun --mpi=$protocol --kill-on-bad-exit cgm "$@"; }

run planarity "$graph" --embedding "$name.npz" --witness "$name.witness" --json
if [[ -e $name.npz ]]; then
    run verify "$graph" --embedding "$name.npz"
else
    run verify "$graph" --witness "$name.witness"
fi
