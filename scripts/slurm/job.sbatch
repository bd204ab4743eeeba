#!/bin/bash
# One job on one whole machine. The arguments are the launcher's:
#
#   sbatch scripts/slurm/job.sbatch pagerank graph.bin -o ranks.tsv
#
# Workers, threads and the memory limit follow the allocation. With
# --checkpoint FILE the job saves its state two minutes before its time is up,
# and submitting the same command again resumes it.
# LAUNCHER names the binary if it is not on the PATH.
#
#SBATCH --job-name=numagraph
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --exclusive
#SBATCH --mem=0
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --output=numagraph-%j.log
set -euo pipefail

export NUMAGRAPH_REPORT=${NUMAGRAPH_REPORT:-numagraph-${SLURM_JOB_ID:-$$}.json}
# Slurm signals only the script's own process, so the launcher must become it.
exec "${LAUNCHER:-launcher}" "$@"
