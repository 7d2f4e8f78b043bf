package experiments

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"runtime"
	"runtime/debug"
	"strconv"

	"github.com/plouvain/plouvain/experiments/internal/record"
	"github.com/plouvain/plouvain/internal/memlimit"
	"github.com/plouvain/plouvain/sched"
)

// currentSetting describes this machine and build. It leaves out the host's name,
// since rows get published.
func currentSetting() record.Setting {
	root, machine := os.DirFS("/"), runtime.GOOS+"/"+runtime.GOARCH
	if memory := installedMemory(root); memory > 0 {
		machine = fmt.Sprintf("%.0f GiB, %s", float64(memory)/(1<<30), machine)
	}
	if processor := systemFact(root, "proc/cpuinfo", `model name\s*: (.*)`); processor != "" {
		machine = processor + ", " + machine
	}
	return record.Setting{Cores: sched.Workers(0), Machine: machine, Commit: commit(), Go: runtime.Version(), Layout: layoutOf(root)}
}

// systemFact returns what pattern's group matches in a file, or "".
func systemFact(root fs.FS, path, pattern string) string {
	text, _ := fs.ReadFile(root, path) // only Linux has these files
	if match := regexp.MustCompile(pattern).FindSubmatch(text); match != nil {
		return string(match[1])
	}
	return ""
}

func layoutOf(root fs.FS) record.Layout {
	const processors = "sys/devices/system/cpu/cpu[0-9]*/topology/"
	// distinct counts the different contents among the files that match, and the files.
	distinct := func(pattern string) (contents, files int) {
		paths, _ := fs.Glob(root, pattern) // the patterns are valid
		seen := map[string]bool{}
		for _, path := range paths {
			seen[systemFact(root, path, `(.*)`)] = true
		}
		return len(seen), len(paths)
	}
	layout := record.Layout{HugePages: systemFact(root, "sys/kernel/mm/transparent_hugepage/enabled", `\[(\w+)\]`)}
	layout.Sockets, _ = distinct(processors + "physical_package_id")
	_, layout.NUMANodes = distinct("sys/devices/system/node/node[0-9]*/cpulist")
	if cores, threads := distinct(processors + "thread_siblings_list"); cores > 0 {
		layout.ThreadsPerCore = (threads + cores - 1) / cores
	}
	return layout
}

// installedMemory returns the machine's bytes, or 0 if they are unknown.
func installedMemory(root fs.FS) int64 {
	kibibytes, _ := strconv.ParseInt(systemFact(root, "proc/meminfo", `MemTotal:\s*(\d+)`), 10, 64)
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
