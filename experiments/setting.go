package experiments

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"runtime"
	"runtime/debug"
	"strconv"

	"github.com/plouvain/plouvain/experiments/internal/record"
	"github.com/plouvain/plouvain/experiments/internal/trial"
	"github.com/plouvain/plouvain/internal/memlimit"
	"github.com/plouvain/plouvain/internal/simd"
	"github.com/plouvain/plouvain/sched"
)

// currentSetting describes this machine and build. It leaves out the host's name,
// since rows get published.
func currentSetting(label string) record.Setting {
	root, machine := os.DirFS("/"), runtime.GOOS+"/"+runtime.GOARCH
	if memory := installedMemory(root); memory > 0 {
		machine = fmt.Sprintf("%.0f GiB, %s", float64(memory)/(1<<30), machine)
	}
	if processor := trial.SystemFact(root, "proc/cpuinfo", `model name\s*: (.*)`); processor != "" {
		machine = processor + ", " + machine
	}
	return record.Setting{
		Label: label, Cores: sched.Workers(0), Machine: machine, Layout: layoutOf(root), Affinity: trial.Affinity(root),
		Commit: commit(), Build: buildDigest(), Go: runtime.Version(), Vector: simd.Path(),
	}
}

// buildDigest identifies this program's file, or is "" if that cannot be read.
func buildDigest() string {
	path, _ := os.Executable() // an empty path cannot be opened
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }()
	digest := crc32.NewIEEE()
	if _, err := io.Copy(digest, file); err != nil {
		return ""
	}
	return fmt.Sprintf("%08x", digest.Sum32())
}

func layoutOf(root fs.FS) record.Layout {
	const processors = "sys/devices/system/cpu/cpu[0-9]*/topology/"
	// distinct counts the different contents among the files that match, and the files.
	distinct := func(pattern string) (contents, files int) {
		paths, _ := fs.Glob(root, pattern) // the patterns are valid
		seen := map[string]bool{}
		for _, path := range paths {
			seen[trial.SystemFact(root, path, `(.*)`)] = true
		}
		return len(seen), len(paths)
	}
	layout := record.Layout{HugePages: trial.SystemFact(root, "sys/kernel/mm/transparent_hugepage/enabled", `\[(\w+)\]`)}
	layout.Sockets, _ = distinct(processors + "physical_package_id")
	_, layout.NUMANodes = distinct("sys/devices/system/node/node[0-9]*/cpulist")
	if cores, threads := distinct(processors + "thread_siblings_list"); cores > 0 {
		layout.ThreadsPerCore = (threads + cores - 1) / cores
	}
	return layout
}

// installedMemory returns the machine's bytes, or 0 if they are unknown.
func installedMemory(root fs.FS) int64 {
	kibibytes, _ := strconv.ParseInt(trial.SystemFact(root, "proc/meminfo", `MemTotal:\s*(\d+)`), 10, 64)
	return kibibytes << 10
}

// usableMemory is the least of the machine's and the limits. It ignores what is in use,
// so that a resumed study has the same plan.
func usableMemory(root fs.FS) int64 {
	memory := installedMemory(root)
	for _, limit := range memlimit.Find(root) {
		memory = min(memory, limit.Bytes)
	}
	return memory
}

// allottedNodes is the number of machines that ranks are spread over.
func allottedNodes() int {
	nodes, _ := strconv.Atoi(os.Getenv("SLURM_JOB_NUM_NODES"))
	return max(nodes, 1)
}

func commit() string {
	var revision, suffix string
	if build, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range build.Settings {
			switch {
			case setting.Key == "vcs.revision":
				revision = fmt.Sprintf("%.12s", setting.Value)
			case setting.Key == "vcs.modified" && setting.Value == "true":
				suffix = "+modified"
			}
		}
	}
	return cmp.Or(revision, "unknown") + suffix
}
