#!/usr/bin/env bash
# Holds the exported Go API to its record in .ci/api.export.
#
#   scripts/api.sh          fails if the API differs from the record
#   scripts/api.sh record   records additions; it refuses an incompatible change
set -euo pipefail
cd "$(dirname "$0")/.."

readonly module=github.com/plouvain/plouvain record=.ci/api.export
tools=$(mktemp -d)
trap 'rm -rf "$tools"' EXIT
GOBIN=$tools go install golang.org/x/exp/cmd/apidiff@v0.0.0-20261121134650-e1094eeca1b5

# -trimpath keeps this machine's folders out of the record.
GOFLAGS=-trimpath "$tools/apidiff" -m -w "$tools/now" "$module"
changes() { "$tools/apidiff" -m "$@" "$record" "$tools/now" 2>&1 | sed '/^Ignoring internal package/d'; }

broken=$(changes -incompatible)
added=$(changes)
if [[ -n $broken ]]; then
	printf 'These changes would break programs that use the library:\n%s\n' "$broken" >&2
	exit 1
elif [[ ${1:-} == record ]]; then
	cp "$tools/now" "$record"
elif [[ -n $added ]]; then
	printf '%s\nEvery exported name is kept for good. If these are meant, run: %s record\n' "$added" "$0" >&2
	exit 1
fi
