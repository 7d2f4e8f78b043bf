// Command plouvain finds communities in graphs. Run "plouvain help" for its commands.
package main

import (
	"slices"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/bench"
	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/cmd/plouvain/internal/convert"
	"github.com/plouvain/plouvain/cmd/plouvain/internal/detect"
	"github.com/plouvain/plouvain/cmd/plouvain/internal/groups"
	"github.com/plouvain/plouvain/cmd/plouvain/internal/scales"
	"github.com/plouvain/plouvain/cmd/plouvain/internal/score"
)

// release is stamped by scripts/release.sh.
var release string

func main() {
	cli.Main(release, slices.Concat(detect.Commands(), scales.Commands(), score.Commands(), groups.Commands(), convert.Commands(), bench.Commands())...)
}
