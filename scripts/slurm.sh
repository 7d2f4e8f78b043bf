#!/bin/sh
# Spreads a study over a Slurm cluster: a job array with a shard for each task, on
# a whole node each, and then a job that merges the rows and draws the plots.
#
# Usage: scripts/slurm.sh SHARDS FOLDER [ARGUMENT OF plouvain bench...]
#
# FOLDER, the graphs and the program (PLOUVAIN, default: plouvain) must be on a file
# system that the nodes share. sbatch takes the partition, account and time limit
# from SBATCH_PARTITION, SBATCH_ACCOUNT and SBATCH_TIMELIMIT. The same command
# again resumes whatever did not finish.
set -eu

case ${1:-} in
--task) # as a task of the array
    program=$2 shards=$3 folder=$4
    shift 4
    exec "$program" bench --shard "$SLURM_ARRAY_TASK_ID/$shards" -o "$folder" --work "$folder/work" "$@"
    ;;
--merge) # as the last job
    exec "$2" bench merge -o "$4" "$4"/rows-*-of-"$3".*
    ;;
'' | 0* | *[!0-9]*) set -- ;;
esac
if [ $# -lt 2 ]; then
    echo "usage: slurm.sh SHARDS FOLDER [ARGUMENT OF plouvain bench...]" >&2
    exit 2
fi

shards=$1 folder=$2
shift 2
if ! program=$(command -v "${PLOUVAIN:-plouvain}"); then
    echo "slurm.sh: cannot find ${PLOUVAIN:-plouvain}: set PLOUVAIN to the program's path" >&2
    exit 1
fi
mkdir -p "$folder/logs"

array=$(sbatch --parsable --job-name plouvain-bench --array "1-$shards" --nodes 1 --exclusive --mem 0 \
    --output "$folder/logs/shard-%a.log" "$0" --task "$program" "$shards" "$folder" "$@")
array=${array%%;*} # a cluster's name may follow
merge=$(sbatch --parsable --job-name plouvain-merge --dependency "afterany:$array" \
    --output "$folder/logs/merge.log" "$0" --merge "$program" "$shards" "$folder")
echo "submitted the array $array and the merge ${merge%%;*}; the tables will be in $folder/summary.md"
