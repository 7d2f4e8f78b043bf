#!/usr/bin/env bash
# Checks that a seed gives the same bytes on arm64 as on amd64. Needs Linux on amd64, and qemu-user.
#
# On arm64 the compiler fuses x*y + z into one instruction, which does not round the product. The script
# names each line where it does so; writing float64(x*y) + z prevents it. Then it runs both builds.
set -euo pipefail
cd "$(dirname "$0")/.."
export CGO_ENABLED=0

# The code that draws pictures or summarises measured times may fuse.
readonly may_fuse='/internal/(report|heatmap|figure|summary)/|gonum\.org/v1/plot'
# These fields of a summary describe the run, or come from math.Log, whose last digit depends on the processor.
readonly may_differ='"(started|peak_rss_bytes|nmi|ami|vi|onmi)":|"seconds": [0-9]'

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
status=0

build_with_listing() {
  GOARCH=arm64 go build -gcflags='github.com/plouvain/plouvain/...=-S' "$@" 2>"$work/listing" ||
    GOARCH=arm64 go build "$@" # fails too, and shows the errors without the listing
}

build_with_listing -o "$work/plouvain-arm64" ./cmd/plouvain
build_with_listing ./...
if ! grep -q FMULD "$work/listing"; then
  echo "The compiler's listing has no multiplication, so it cannot show a fused one." >&2
  exit 1
fi
fused=$(awk '$4 ~ /^FN?M(ADD|SUB)[DS]$/ { print $3 }' "$work/listing" | tr -d '()' | sed -E "\%$may_fuse%d" | sort -u)
if [[ -n $fused ]]; then
  printf 'These lines fuse a multiplication and an addition on arm64. Put float64() around the product:\n%s\n' "$fused" >&2
  status=1
fi

# search NAME ARGUMENT... writes a seeded command's output and the repeatable part of its summary.
search() {
  "${plouvain[@]}" "${@:2}" --seed 1 --threads 2 --quiet --output "$1.tsv" --summary "$1.json"
  sed -i -E -e "/$may_differ/d" -e '/"(seconds|phases)": \{/,/\}/d' "$1.json"
}

# run_commands FOLDER PROGRAM... runs every command in a new folder.
run_commands() (
  mkdir "$1"
  cd "$1"
  plouvain=("${@:2}")
  "${plouvain[@]}" generate lfr:vertices=1000,degree=12,mixing=0.5 --quiet --output plain.txt --truth truth.tsv
  # Products of whole numbers are exact, so only fractions show a fused instruction.
  awk 'BEGIN { print "source,target,weight,layer" } { print $1 "," $2 "," 0.1 + NR * 7919 % 1000 / 300 "," NR % 3 }' plain.txt >layers.csv
  cut -d, -f1-3 layers.csv >weighted.csv

  search default detect plain.txt
  search fast detect plain.txt --effort fast --resolution 1.3
  search weighted detect weighted.csv
  search leiden detect weighted.csv --method leiden --resolution 1.3
  search cpm detect weighted.csv --quality cpm --resolution 0.07
  search directed detect weighted.csv --directed --resolution 0.7
  search layers detect layers.csv --layer layer --layer-weights equal
  search best detect weighted.csv --effort best --rounds 3
  search auto detect weighted.csv --resolution auto
  search walktrap detect weighted.csv --method walktrap --dendrogram walktrap.nwk
  search spectral detect weighted.csv --method spectral
  search local local weighted.csv --from 3
  search score score weighted.csv default.tsv --resolution 1.3 --truth truth.tsv --stability 3 --per-community communities.tsv
)

go build -o "$work/plouvain-amd64" ./cmd/plouvain
run_commands "$work/amd64" "$work/plouvain-amd64"
run_commands "$work/arm64" qemu-aarch64 "$work/plouvain-arm64"
if ! diff -r "$work/amd64" "$work/arm64" >"$work/differences"; then
  echo "A seed gives other bytes on arm64 than on amd64:" >&2
  head -n 40 "$work/differences" >&2
  status=1
fi
exit "$status"
