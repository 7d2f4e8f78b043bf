package bench

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/experiments"
)

func mergeCommand() *cli.Command {
	return &cli.Command{
		Name:      "merge",
		Usage:     "join the rows of shards or studies, and draw their tables and plots",
		UsageText: "plouvain bench merge ROWS... [FLAG...]",
		Description: `ROWS is a file of rows or a study's folder. Every row is kept, with those that the folder
of -o has already. The tables keep labels, builds, machines and core counts apart.`,
		Flags:  []cli.Flag{studyFolderFlag(), againstFlag()},
		Action: runMerge,
	}
}

func runMerge(c *cli.Context) error {
	if c.NArg() == 0 {
		return cli.Usagef("missing ROWS; usage: %s", c.Command.UsageText)
	}
	folder, err := studyFolder(c)
	if err != nil {
		return err
	}
	// The folder's own rows keep their format, and stay in its tables.
	asCSV, asJSON := filepath.Join(folder, "rows.csv"), filepath.Join(folder, "rows.jsonl")
	own := slices.DeleteFunc([]string{asCSV, asJSON}, func(path string) bool { return !exists(path) })
	files := slices.Concat(own, c.Args().Slice())
	rows := asCSV
	if filepath.Ext(files[0]) == ".jsonl" {
		rows = asJSON
	}
	if err := experiments.Merge(rows, files...); err != nil {
		return err
	}
	for _, shard := range missingShards(c.Args().Slice()) {
		cli.Warn(c, "shard %s is not among these files", shard)
	}
	return reportStudy(c, rows, folder, wordsOf(c, "against"))
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// missingShards returns the gaps, as "2/3", among files that are named as shards.
func missingShards(paths []string) (missing []string) {
	present, shards := map[int]bool{}, 0
	for _, path := range paths {
		var i, n int
		if _, err := fmt.Sscanf(filepath.Base(path), "rows-%d-of-%d.", &i, &n); err == nil {
			present[i], shards = true, n
		}
	}
	const mostListed = 10
	for i := 1; i <= shards && len(missing) < mostListed; i++ {
		if !present[i] {
			missing = append(missing, fmt.Sprintf("%d/%d", i, shards))
		}
	}
	return missing
}
