package bench

import (
	"os"
	"path/filepath"
	"slices"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/experiments"
)

func compareCommand() *cli.Command {
	return &cli.Command{
		Name:      "compare",
		Usage:     "set two builds, machines or policies side by side",
		UsageText: "plouvain bench compare A B [-o FOLDER]",
		Description: `Prints the ratios of the times of A and B, with 95% confidence intervals. Each is a study's
folder, a file of rows, or the --label of rows in the folder of -o.

Examples:
  plouvain bench compare before after
  plouvain bench compare old new -o study`,
		Flags:  []cli.Flag{cli.OutputFlag("look for labels in `FOLDER`, and write the tables and a plot there")},
		Action: runCompare,
	}
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func runCompare(c *cli.Context) error {
	if c.NArg() != 2 {
		return cli.Usagef("compare needs two studies or labels, not %d; usage: %s", c.NArg(), c.Command.UsageText)
	}
	a, b := c.Args().Get(0), c.Args().Get(1)
	folder, err := studyFolder(c)
	if err != nil {
		return err
	}
	if !c.IsSet("output") && (exists(a) && exists(b) || !exists(folder)) {
		folder = "" // without -o, the default folder is only used to look up a label
	}
	// Of a study's folder only the rows are read, so it may also get the output.
	files := slices.DeleteFunc([]string{a, b}, isFolder)
	if err := cli.ProtectInputs(reportFiles(folder, "compare"), files); err != nil {
		return err
	}
	tables, err := experiments.Compare(a, b, folder)
	if err != nil {
		return err
	}
	if folder != "" {
		cli.Say(c, "wrote %s", filepath.Join(folder, "compare.md"))
	}
	return printTables(c, tables)
}
