package experiments

import (
	"cmp"
	"fmt"
	"os"
	"regexp"
	"runtime"
	"runtime/debug"
	"strconv"

	"github.com/plouvain/plouvain/experiments/internal/record"
	"github.com/plouvain/plouvain/sched"
)

// currentSetting describes this machine and build. It leaves out the host's name,
// since rows get published.
func currentSetting() record.Setting {
	machine := runtime.GOOS + "/" + runtime.GOARCH
	if kibibytes, err := strconv.ParseFloat(systemFact("/proc/meminfo", `MemTotal:\s*(\d+)`), 64); err == nil {
		machine = fmt.Sprintf("%.0f GiB, %s", kibibytes/(1<<20), machine)
	}
	if processor := systemFact("/proc/cpuinfo", `model name\s*: (.*)`); processor != "" {
		machine = processor + ", " + machine
	}
	return record.Setting{Cores: sched.Workers(0), Machine: machine, Commit: commit(), Go: runtime.Version()}
}

// systemFact returns what pattern's group matches in a file, or "".
func systemFact(path, pattern string) string {
	text, _ := os.ReadFile(path) // only Linux has these files
	if match := regexp.MustCompile(pattern).FindSubmatch(text); match != nil {
		return string(match[1])
	}
	return ""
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
