#!/bin/sh
# Regenerates results/ from the plans in scripts/plans. Run it on a quiet machine.
#
# Usage: scripts/results.sh [STUDY...]      (default: all of them)
#
#   GRAPHS       folder with the graph files that the plans name
#   GVE_LOUVAIN  GVE-Louvain and GVE-Leiden, compiled for 2 threads and one repetition
#   GVE_LEIDEN
#   PYTHON       a Python that has igraph and NetworKit (default: python3)
#   WORK         folder that keeps converted graphs and unfinished studies
#                (default: plouvain-results in the temporary folder); it takes about 14 GB
#   RESULTS      where finished studies go (default: results/)
#
# A study replaces its folder only once it is complete. An interrupted one resumes
# if the program is still the same.
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
work=${WORK:-${TMPDIR:-/tmp}/plouvain-results}
results=${RESULTS:-$root/results}
[ $# -gt 0 ] || set -- real suite held-out rules scaling sizes modes lfr table1

for study; do
    if [ ! -f "$root/scripts/plans/$study.json" ]; then
        echo "results.sh: scripts/plans has no study called $study" >&2
        exit 2
    fi
done
if [ -n "${GRAPHS:-}" ]; then
    GRAPHS=$(cd "$GRAPHS" && pwd) # a relative path in a plan would count from the plan
    export GRAPHS
fi

mkdir -p "$work" "$results"
work=$(cd "$work" && pwd)
go build -C "$root" -buildvcs=auto -o "$work/plouvain" ./cmd/plouvain

status=0
for study; do
    plan=$root/scripts/plans/$study.json
    draft=$work/$study-$(cat "$work/plouvain" "$plan" | cksum | cut -d ' ' -f 1)
    if "$work/plouvain" bench --plan "$plan" -o "$draft" --work "$work/graphs" --python "${PYTHON:-python3}" \
        ${GVE_LOUVAIN:+--peer "gve-louvain=$GVE_LOUVAIN"} ${GVE_LEIDEN:+--peer "gve-leiden=$GVE_LEIDEN"}; then
        rm -rf "${results:?}/$study"
        mv "$draft" "$results/$study"
    elif [ $? -eq 130 ]; then
        exit 130
    else
        echo "results.sh: $study is not complete; $results/$study is unchanged" >&2
        status=1
    fi
done
exit $status
