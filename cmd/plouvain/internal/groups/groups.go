// Package groups holds the commands that find other kinds of group, and those that work with users and items.
package groups

import (
	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
)

// Commands returns the commands of this package.
func Commands() []*cli.Command {
	return []*cli.Command{overlapCommand(), localCommand(), cohesiveCommand(), coclusterCommand(), projectCommand(), recommendCommand()}
}
