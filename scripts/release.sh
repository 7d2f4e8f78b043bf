#!/usr/bin/env bash
# Builds the release archives, the Python wheels and their checksums.
#
#   scripts/release.sh [VERSION]
#
# VERSION defaults to what git describes. TARGETS lists the systems to build
# for, and DIST names the folder to write to. Needs go, python3, tar, zip
# and sha256sum or shasum.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
version=${1:-$(git -C "$root" describe --tags --always --dirty)}
targets=${TARGETS:-linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64}
if [[ ! $version =~ ^[A-Za-z0-9][A-Za-z0-9.+_-]*$ ]]; then
	echo "usage: $0 [VERSION], with a version such as v1.0.0" >&2
	exit 2
fi

mkdir -p "${DIST:-$root/dist}"
dist=$(cd "${DIST:-$root/dist}" && pwd)
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
archives=()

for target in $targets; do
	os=${target%/*} arch=${target#*/}
	name=plouvain_${version}_${os}_${arch}
	mkdir "$stage/$name"
	CGO_ENABLED=0 GOOS=$os GOARCH=$arch go build -C "$root" -trimpath \
		-ldflags "-s -w -X main.release=$version" -o "$stage/$name/" ./cmd/plouvain
	for item in "$root"/{README.md,LICENSE,docs,examples}; do
		if [[ -e $item ]]; then cp -R "$item" "$stage/$name/"; fi
	done
	if [[ $os == windows ]]; then
		archive=$name.zip
		(cd "$stage" && zip -qr "$archive" "$name")
	else
		archive=$name.tar.gz
		tar -C "$stage" -czf "$stage/$archive" "$name"
	fi
	mv "$stage/$archive" "$dist/"
	wheel=$(python3 "$root/python/build_backend.py" "$stage/$name"/plouvain* "$target" "$version" "$dist")
	archives+=("$archive" "$wheel")
	printf '%s\n' "$dist/$archive" "$dist/$wheel"
done

checksum=(sha256sum)
command -v sha256sum >/dev/null || checksum=(shasum -a 256)
(cd "$dist" && "${checksum[@]}" "${archives[@]}" >SHA256SUMS)
echo "$dist/SHA256SUMS"
