#!/usr/bin/env bash
# Holds the exported Go API to its record in .ci/api.txt, which has a line for each thing that a program can rely on.
#
#   scripts/api.sh          fails if the API differs from the record
#   scripts/api.sh record   records new lines; it refuses to remove or change one
set -euo pipefail
cd "$(dirname "$0")/.."

exec go run ./scripts/api "$@"
