#!/bin/sh
# Regenerates results/ from the plans in scripts/plans. Run it on a quiet machine.
#
# Usage: scripts/results.sh [STUDY...]      (default: all of them)
#
#   GRAPHS       folder with the graph files that the plans name
#   GVE_LOUVAIN  GVE-Louvain and GVE-Leiden, compiled for one repetition: the path of a build
#   GVE_LEIDEN   for 2 threads, or a path with {threads} in it that names builds for 1 and 2
#   PYTHON       a Python that has igraph and NetworKit (default: python3)
#   WORK         folder that keeps converted graphs and unfinished studies
#                (default: plouvain-results in the temporary folder); it takes about 40 GB
#   RESULTS      where finished studies go (default: results/)
#
# The study ranks needs Open MPI. The study layers is a Go benchmark, as bench has no layered graphs.
#
# A study replaces its folder only once it is complete. An interrupted one resumes
# if the program is still the same. The folder gets only the rows, summary.md and the
# plot that the manual shows, if any, as SVG; plouvain bench merge draws the rest.
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
work=${WORK:-${TMPDIR:-/tmp}/plouvain-results}
results=${RESULTS:-$root/results}
[ $# -gt 0 ] || set -- real suite held-out rules scaling sizes billion modes best lfr table1 ranks layers

for study; do
    if [ "$study" != layers ] && [ ! -f "$root/scripts/plans/$study.json" ]; then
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
CGO_ENABLED=0 go build -C "$root" -buildvcs=auto -o "$work/plouvain" ./cmd/plouvain

# plots STUDY prints the names of the plots that are kept.
plots() {
    case $1 in
    scaling) echo time-threads ;;
    modes) echo quality-time ;;
    lfr) echo nmi-mixing ;;
    esac
}

# keep STUDY DRAFT replaces the study's results with the light part of its draft.
keep() {
    light=$2/light
    rm -rf "$light"
    mkdir "$light"
    cp "$2/rows.csv" "$light"
    # The long tables at the end lose their padding, and the links to all plots go.
    sed -e '/^!\[/,$d' -e '/^## Cost/,$s/  */ /g' -e '/^## Cost/,$s/----*/---/g' "$2/summary.md" >"$light/summary.md"
    for plot in $(plots "$1"); do
        cp "$2/$plot.svg" "$light"
        echo "![$plot]($plot.svg)" >>"$light/summary.md"
    done
    rm -rf "${results:?}/$1"
    mv "$light" "$results/$1"
}

# builds NAME PATH prints a peer's path with {threads} in it, so that bench leaves out
# the thread counts that have no build.
builds() {
    case $2 in
    *'{threads}'*) echo "$2" ;;
    *)
        ln -sf "$(cd "$(dirname "$2")" && pwd)/$(basename "$2")" "$work/$1-2"
        echo "$work/$1-{threads}"
        ;;
    esac
}
louvain=${GVE_LOUVAIN:+$(builds gve-louvain "$GVE_LOUVAIN")}
leiden=${GVE_LEIDEN:+$(builds gve-leiden "$GVE_LEIDEN")}

# layers replaces that study's results with the lines of its benchmark.
layers() {
    go test -C "$root" -run - -bench DetectLayers -benchtime 3x -count 5 -cpu 2 ./layers >"$work/layers.txt" || return
    mkdir -p "$results/layers"
    mv "$work/layers.txt" "$results/layers/rows.txt"
}

# run STUDY completes the draft of a study that has a plan.
run() {
    program=$work/plouvain plan=$root/scripts/plans/$1.json
    if [ "$1" = ranks ]; then
        program=$work/plouvain-mpi
        go build -C "$root" -buildvcs=auto -tags mpi -o "$program" ./cmd/plouvain || return
    fi
    draft=$work/$1-$(cat "$program" "$plan" | cksum | cut -d ' ' -f 1)
    "$program" bench --plan "$plan" -o "$draft" --work "$work/graphs" --python "${PYTHON:-python3}" \
        --mpirun 'mpirun --oversubscribe --bind-to none -n {ranks}' \
        ${louvain:+--peer "gve-louvain=$louvain"} ${leiden:+--peer "gve-leiden=$leiden"}
}

status=0
for study; do
    if [ "$study" = layers ]; then
        layers || status=1
    elif run "$study"; then
        keep "$study" "$draft"
        rm -rf "$draft"
    elif [ $? -eq 130 ]; then
        exit 130
    else
        echo "results.sh: $study is not complete; $results/$study is unchanged" >&2
        status=1
    fi
done
exit $status
