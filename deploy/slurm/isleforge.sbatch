#!/bin/bash
# Usage: sbatch isleforge.sbatch CONFIG.toml DIR [PROGRAM...]
# DIR is on a shared disk. Submitting the job again, or a requeue, resumes the run.
#SBATCH --job-name=isleforge
#SBATCH --nodes=4
#SBATCH --exclusive
#SBATCH --time=8:00:00
#SBATCH --requeue
#SBATCH --signal=B:TERM@120
set -euo pipefail

config=$1 out=$2
shift 2
port=$((20000 + SLURM_JOB_ID % 10000))
ISLEFORGE_TOKEN=$(od -An -N32 -tx1 /dev/urandom | tr -d ' \n')
export ISLEFORGE_TOKEN

isleforge coordinator "$config" --out="$out" --listen="0.0.0.0:$port" &
coordinator=$!
trap 'kill -TERM "$coordinator"' TERM

# One worker a node, on all its cores. Losing a node must not end the others.
srun --ntasks-per-node=1 --cpu-bind=none --no-kill --kill-on-bad-exit=0 --wait=0 --export=ALL \
    isleforge worker --coordinator="http://$SLURMD_NODENAME:$port" --patience=5m -- "$@" &

# A signal cuts the first wait short, while the coordinator is still saving.
wait "$coordinator" || wait "$coordinator"
