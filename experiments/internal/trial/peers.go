package trial

import (
	"cmp"
	"context"
	_ "embed" // the Python peers' script
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/experiments/internal/record"
)

//go:embed peers.py
var pythonScript string

// Peers says where other projects' programs are.
type Peers struct {
	// Python has igraph or NetworKit. Empty means python3.
	Python string
	// Commands gives a peer's command by its name. "{threads}" in it stands for their number.
	Commands map[string]string
}

// command returns the start of a peer's command line.
func (p Peers) command(name string, threads int) []string {
	text := strings.ReplaceAll(p.Commands[name], "{threads}", strconv.Itoa(threads))
	if _, err := os.Stat(text); err == nil {
		return []string{text} // a path, perhaps with spaces
	}
	if text == "" && !isGVE(name) {
		return []string{cmp.Or(p.Python, "python3"), "-c", pythonScript, name}
	}
	return strings.Fields(text)
}

func isGVE(name string) bool { return name == gveLouvain || name == gveLeiden }

// LacksBuild reports whether a peer has a program for each number of threads, and none for this one.
func (p Peers) LacksBuild(mode Mode, threads int) bool {
	if !mode.External() || !strings.Contains(p.Commands[mode.Name], "{threads}") {
		return false
	}
	_, err := exec.LookPath(p.command(mode.Name, threads)[0])
	return err != nil
}

// Probe reports why a mode cannot be started, before a study spends any time.
func (p Peers) Probe(ctx context.Context, mode Mode, threads int) error {
	if !mode.External() {
		return nil
	}
	words := p.command(mode.Name, threads)
	if len(words) == 0 {
		return fmt.Errorf("%s needs its program: give --peer %[1]s=PATH", mode.Name)
	}
	if _, err := exec.LookPath(words[0]); err != nil {
		return fmt.Errorf("%s: %w", mode.Name, err)
	}
	if p.Commands[mode.Name] == "" {
		if _, err := execute(ctx, program{words: words}); err != nil {
			return fmt.Errorf("%s cannot run %s (%w): name another with --python", words[0], mode.Name, err)
		}
	}
	return nil
}

// report is the last line that a peer prints.
type report struct {
	Seconds    *float64 `json:"seconds"`
	Modularity *float64 `json:"modularity"`
	Version    string   `json:"version"`
}

// run makes one run of an external peer and enters what it says of itself in row.
func (p Peers) run(ctx context.Context, row *record.Row, j *job) (finished, error) {
	graph := j.Graph
	if !graph.Ordinary {
		return finished{}, errors.New("external peers take neither directed nor bipartite graphs")
	}
	threads := strconv.Itoa(j.Threads)
	arguments := []string{graph.MatrixMarket, j.Labels, threads, fmt.Sprint(j.Seed), fmt.Sprint(j.Resolution)}
	parse := parseReport
	if isGVE(j.Mode) {
		arguments = []string{graph.MatrixMarket, "1", "0"} // symmetric, unweighted
		if graph.Weighted {
			arguments[2] = "1"
		}
		parse = func(output string) (report, error) { return parseGVE(output, j.Mode, j.Threads) }
	}
	environment := []string{"OMP_NUM_THREADS=" + threads}
	if j.Pin != "" {
		environment = append(environment, "OMP_PLACES=cores", "OMP_PROC_BIND="+pinnings[j.Pin].openMP)
	}
	process, err := execute(ctx, program{words: append(p.command(j.Mode, j.Threads), arguments...), environment: environment, timeout: j.timeout})
	if err != nil {
		return process, err
	}
	said, err := parse(process.output)
	if err == nil {
		row.Seconds, row.Modularity, row.PeerVersion = *said.Seconds, said.Modularity, said.Version
	}
	return process, err
}

func parseReport(output string) (said report, err error) {
	line := lastLine(output)
	if json.Unmarshal([]byte(line), &said) != nil || said.Seconds == nil || *said.Seconds < 0 {
		return said, fmt.Errorf(`the peer's last line is %q, not JSON with "seconds"`, line)
	}
	return said, nil
}

var gveThreads = regexp.MustCompile(`OMP_NUM_THREADS=(\d+)`)

// parseGVE reads the log of GVE-Louvain or GVE-Leiden; the latter's has a line for each.
func parseGVE(output, name string, threads int) (report, error) {
	technique := strings.TrimPrefix(name, "gve-") + "StaticOmp"
	result := regexp.MustCompile(`\{([0-9.]+)ms,.* (\S+) modularity.*\} ` + technique + `\b`).FindStringSubmatch(output)
	built := gveThreads.FindStringSubmatch(output)
	switch {
	case result == nil || built == nil:
		return report{}, fmt.Errorf("the program printed no result for %s", technique)
	case built[1] != strconv.Itoa(threads):
		return report{}, fmt.Errorf("the program was compiled for %s threads, not %d", built[1], threads)
	}
	milliseconds, timeErr := strconv.ParseFloat(result[1], 64)
	modularity, modularityErr := strconv.ParseFloat(result[2], 64)
	return report{Seconds: new(milliseconds / 1000), Modularity: record.Defined(modularity)}, cmp.Or(timeErr, modularityErr)
}

// LinkedVersion returns the version of a peer that is part of this program, or "".
func LinkedVersion(mode Mode) string {
	if build, ok := debug.ReadBuildInfo(); ok && mode.Name == gonumPeer {
		for _, module := range build.Deps {
			if module.Path == "gonum.org/v1/gonum" {
				return "gonum " + module.Version
			}
		}
	}
	return ""
}
