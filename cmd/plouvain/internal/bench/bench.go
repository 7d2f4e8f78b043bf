// Package bench holds the command bench, which runs and reports studies.
package bench

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/experiments"
	"github.com/plouvain/plouvain/internal/files/outfile"
)

// Commands returns the commands of this package.
func Commands() []*cli.Command {
	return []*cli.Command{benchCommand()}
}

const defaultStudyFolder = "plouvain-bench"

func benchCommand() *cli.Command {
	// Here --threads is a list, among the plan's flags.
	readFlags := slices.DeleteFunc(cli.GraphFlags(), func(flag cli.Flag) bool { return flag.Names()[0] == "threads" })
	return &cli.Command{
		Name:      "bench",
		Usage:     "measure speed, scaling and quality, and draw the plots",
		UsageText: "plouvain bench [GRAPH...] [FLAG...]\nplouvain bench --plan FILE [FLAG...]\nplouvain bench merge ROWS... [-o FOLDER]\nplouvain bench compare A B [-o FOLDER]",
		Description: `Runs every combination of the lists, each run as a process of its own. A GRAPH is a
file or a generator, such as lfr:vertices=1e5,mixing=0.4. Without one, the study runs on
generated graphs that are sized to this machine. The same command again resumes a stopped study.

Examples:
  plouvain bench
  plouvain bench graph.txt --threads 1,2,4,8 --schedule chunks,colour,sequential
  plouvain bench graph.txt --modes default,leiden,best+5s,igraph-leiden --seeds 1,2,3
  plouvain bench web:vertices=1e6 --weak --modes default
  plouvain bench graph.plv --modes default --ranks 1,2,4 --threads 1`,
		Flags: slices.Concat(planFlags(), []cli.Flag{
			studyFolderFlag(),
			cli.ChoiceFlag("rows", "the `FORMAT` of the rows", "csv", "csv", "jsonl"),
			&cli.StringFlag{Name: "label", Usage: "call this build, machine or policy `NAME` in the rows, for bench compare"},
			cli.FileFlag("work", "keep converted graphs in `FOLDER` for later studies"),
			&cli.StringFlag{Name: "shard", Usage: "run only part `I/N` of the study, counting from 1"},
			&cli.StringSliceFlag{Name: "peer", Usage: "a peer's program, as `NAME=COMMAND`; may be repeated"},
			&cli.StringFlag{Name: "mpirun", Usage: "launch ranks with `COMMAND`", Value: "mpirun --bind-to none -n {ranks}"},
			cli.FileFlag("python", "the Python `PROGRAM` that has igraph or networkit (default: python3)"),
		}, readFlags),
		Action: runBench,
		Subcommands: []*cli.Command{mergeCommand(), compareCommand(), {
			Name:   "worker",
			Hidden: true,
			Action: func(c *cli.Context) error { return experiments.Serve(c.Context, os.Stdin, c.App.Writer) },
		}},
	}
}

func studyFolderFlag() cli.Flag {
	return cli.OutputFlag("write rows, tables and plots in `FOLDER` (default: " + defaultStudyFolder + ")")
}

func studyFolder(c *cli.Context) (string, error) {
	switch folder := c.String("output"); folder {
	case "":
		return defaultStudyFolder, nil
	case "-":
		return "", cli.Usagef("-o needs a folder: a study writes several files")
	default:
		return folder, nil
	}
}

func studyOptions(c *cli.Context, folder string) (experiments.Options, error) {
	program, err := os.Executable()
	if err != nil {
		return experiments.Options{}, err
	}
	options := experiments.Options{
		Worker: []string{program, "bench", "worker"}, Work: c.String("work"), Label: c.String("label"),
		Python: c.String("python"), Peers: map[string]string{},
		Launcher: append(strings.Fields(c.String("mpirun")), program),
		Log:      func(line string) { cli.Say(c, "%s", line) },
	}
	for _, pair := range c.StringSlice("peer") {
		name, command, _ := strings.Cut(pair, "=")
		if name == "" || strings.TrimSpace(command) == "" {
			return options, cli.Usagef("--peer needs NAME=COMMAND, not %q", pair)
		}
		options.Peers[name] = command
	}
	name := "rows"
	if shard := c.String("shard"); c.IsSet("shard") {
		_, err := fmt.Sscanf(shard+"\n", "%d/%d\n", &options.Shard, &options.Shards)
		if err != nil || options.Shard < 1 || options.Shard > options.Shards {
			return options, cli.Usagef("--shard needs I/N with I from 1 to N, not %q", shard)
		}
		name = fmt.Sprintf("rows-%d-of-%d", options.Shard, options.Shards)
	}
	options.Rows = filepath.Join(folder, name+"."+c.String("rows"))
	return options, nil
}

func runBench(c *cli.Context) error {
	folder, err := studyFolder(c)
	if err != nil {
		return err
	}
	options, err := studyOptions(c, folder)
	if err != nil {
		return err
	}
	plan, err := planOf(c)
	if err != nil {
		return err
	}
	if err := plan.Validate(options); err != nil {
		return cli.Usagef("%w", err)
	}
	if err := cli.ProtectInputs(append(reportFiles(folder, "summary"), options.Rows), inputsOf(plan)); err != nil {
		return err
	}
	failed, err := experiments.Run(c.Context, plan, options)
	if err != nil {
		return err
	}
	if options.Shards > 0 {
		cli.Say(c, "wrote %s; join the shards with plouvain bench merge", options.Rows)
	} else if err := reportStudy(c, options.Rows, folder, plan.Against); err != nil {
		return err
	}
	if failed > 0 {
		return fmt.Errorf("%d of the runs failed: %s has the causes, and the same command tries them again", failed, options.Rows)
	}
	return nil
}

// inputsOf returns the sources of a plan's graphs, and their truth files.
func inputsOf(plan experiments.Plan) (paths []string) {
	for _, sweep := range append([]experiments.Sweep{plan.Sweep}, plan.Parts...) {
		for _, graph := range sweep.Graphs {
			paths = append(paths, graph.Source, graph.Truth)
		}
	}
	return paths
}

// reportFiles returns the files in folder that a report could replace: its tables, and any plot.
func reportFiles(folder, stem string) (paths []string) {
	entries, _ := os.ReadDir(folder) // a folder that is not there has nothing to replace
	for _, entry := range entries {
		isTable := slices.Contains([]string{stem + ".md", stem + ".csv", stem + ".tex"}, entry.Name())
		if isTable || slices.Contains([]string{".svg", ".png", ".pdf"}, filepath.Ext(entry.Name())) {
			paths = append(paths, filepath.Join(folder, entry.Name()))
		}
	}
	return paths
}

func reportStudy(c *cli.Context, rows, folder string, against []string) error {
	headline, err := experiments.Report(rows, folder, against)
	if err != nil {
		return err
	}
	cli.Say(c, "wrote %s, with the rows and plots beside it", filepath.Join(folder, "summary.md"))
	return printTables(c, headline)
}

func printTables(c *cli.Context, markdown string) error {
	if _, err := io.WriteString(c.App.Writer, strings.TrimPrefix(markdown, "\n")); !outfile.IsClosedPipe(err) {
		return err
	}
	return nil
}
