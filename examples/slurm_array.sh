#!/usr/bin/env bash
#SBATCH --job-name=northcott
#SBATCH --cpus-per-task=1
#SBATCH --time=24:00:00
#SBATCH --requeue
#SBATCH --output=northcott-%A_%a.log
#
# One shard of a search for each task of a Slurm job array. All tasks share one job folder.
#
#   sbatch --array=1-100 slurm_array.sh 100 results hyperelliptic -K 'Q(sqrt(17))' -B 1e6 'y^2 = x^5 - x + 1'
#
# `northcott status results` names the shards that are missing. Give those to --array, and submit the rest of the line
# again. Once none is missing, the same search with `--job results` and no --shard prints the whole result.
set -euo pipefail
shards=$1 folder=$2
shift 2

exec northcott "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards" --job "$folder" \
  --threads "${SLURM_CPUS_PER_TASK:-1}" >/dev/null
