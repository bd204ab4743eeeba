#!/bin/bash
# One traversal for each source in a file that has one id to a line. Task N
# takes line N and writes FOLDER/N.tsv and FOLDER/N.json:
#
#   sbatch --array=1-100 scripts/slurm/array.sbatch sources.txt FOLDER bfs graph.ngr
#
# Every task loads the graph, so prepare it first: launcher convert IN graph.ngr
# LAUNCHER names the binary if it is not on the PATH.
#
#SBATCH --job-name=numagraph-array
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --time=00:30:00
#SBATCH --output=numagraph-%A-%a.log
set -euo pipefail

refuse() {
	echo "array.sbatch: $1" >&2
	exit 2
}

[[ $# -ge 4 && -n ${SLURM_ARRAY_TASK_ID:-} ]] ||
	refuse "usage: sbatch --array=1-N array.sbatch SOURCES FOLDER COMMAND GRAPH [FLAGS...]"
sources=$1 folder=$2 task=$SLURM_ARRAY_TASK_ID
shift 2

[[ -r $sources ]] || refuse "cannot read $sources"
source=$(awk -v line="$task" 'NR == line { sub(/[ \t\r]+$/, ""); print }' "$sources")
[[ -n $source ]] || refuse "$sources has no id on line $task; lines count from 1"

mkdir -p "$folder"
exec "${LAUNCHER:-launcher}" "$@" --source="$source" --output "$folder/$task.tsv" --report "$folder/$task.json"
