#!/bin/sh
#SBATCH --job-name plouvain-detect
#SBATCH --exclusive
#SBATCH --mem 0
#
# Searches one graph on several nodes of a Slurm cluster: see docs/distributed.md.
#
# Usage: sbatch --nodes N --ntasks-per-node RANKS [--cpus-per-task THREADS] \
#            scripts/slurm-mpi.sh GRAPH.plv -o FILE [FLAG OF plouvain detect...]
#
# The graph and the program (PLOUVAIN, default: plouvain, built with -tags mpi) must
# be on a file system that the nodes share. SLURM_MPI_TYPE names one of the plugins
# in "srun --mpi=list": pmix, the default here, for Open MPI, and pmi2 for MPICH.
set -eu

if [ -n "${SLURM_CPUS_PER_TASK:-}" ]; then
    # From Slurm 22.05 on, srun does not always take --cpus-per-task over from sbatch.
    cpus=--cpus-per-task=$SLURM_CPUS_PER_TASK
else
    # Ranks that are not bound divide their node's cores among themselves.
    cpus=--cpu-bind=${SLURM_CPU_BIND:-none}
fi
exec srun --mpi="${SLURM_MPI_TYPE:-pmix}" "$cpus" --kill-on-bad-exit "${PLOUVAIN:-plouvain}" detect --distributed "$@"
