// Package memlimit finds the limits that Linux puts on this process's memory,
// and keeps the garbage collector within them. Elsewhere it finds none.
package memlimit

import (
	"cmp"
	"io/fs"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"
)

// Kind is who sets a limit, in the words that a user knows.
type Kind string

// The kinds of limit. A cgroup counts the pages in use and kills the process; the
// others count what is mapped, and make an allocation fail.
const (
	Cgroup       Kind = "cgroup"
	AddressSpace Kind = "ulimit -v"
	Data         Kind = "ulimit -d"
)

// Limit is one limit.
type Limit struct {
	Kind  Kind
	Bytes int64
	// Swap is how much more a cgroup may move to disk.
	Swap int64
	// Room is what was left when the limit was found.
	Room int64

	root   fs.FS
	others int64 // used by the cgroup's other processes
}

// Find returns the limits, tightest first. root is the file system, with /proc and /sys.
func Find(root fs.FS) []Limit {
	limits := cgroupLimits(root)
	for kind, row := range map[Kind]string{AddressSpace: "Max address space", Data: "Max data size"} {
		if bytes, found := field(read(root, "proc/self/limits"), row); found {
			limits = append(limits, Limit{Kind: kind, Bytes: bytes, root: root})
		}
	}
	for i := range limits {
		limits[i].Room = max(limits[i].Bytes-limits[i].Used(), 0)
	}
	slices.SortFunc(limits, func(a, b Limit) int { return cmp.Compare(a.Room, b.Room) })
	return limits
}

// Used returns what counts against the limit now, without the pages of files, which the system can drop.
func (l Limit) Used() int64 {
	rows := map[Kind][]string{Cgroup: {"RssAnon:", "RssShmem:", "VmSwap:"}, AddressSpace: {"VmSize:"}, Data: {"VmData:"}}[l.Kind]
	status, used := read(l.root, "proc/self/status"), l.others
	for _, row := range rows {
		kibibytes, _ := field(status, row)
		used += kibibytes << 10
	}
	return used
}

// cgroupFiles names the files of one version of cgroups.
type cgroupFiles struct {
	limit, anonymous string // the latter is a row of memory.stat
	swap             string
	swapIsTotal      bool // swap counts memory too
}

var (
	version1 = cgroupFiles{"memory.limit_in_bytes", "total_rss ", "memory.memsw.limit_in_bytes", true}
	version2 = cgroupFiles{"memory.max", "anon ", "memory.swap.max", false}
)

// cgroupLimits returns those of the process's cgroup and of the ones above it.
func cgroupLimits(root fs.FS) (limits []Limit) {
	for line := range strings.Lines(read(root, "proc/self/cgroup")) {
		parts := strings.SplitN(strings.TrimSpace(line), ":", 3) // number, controllers, path
		if len(parts) < 3 || parts[1] != "" && !slices.Contains(strings.Split(parts[1], ","), "memory") {
			continue
		}
		files := version1
		if parts[1] == "" {
			files = version2
		}
		top, below := mountOf(root, files, parts[2])
		for more := top != ""; more; more, below = below != "/", path.Dir(below) {
			if limit, found := files.read(root, path.Join(top, below)); found {
				limits = append(limits, limit)
			}
		}
	}
	return limits
}

// mountOf returns where the cgroups are mounted, and the path of group below
// that. A container often sees only its own group, as the top.
func mountOf(root fs.FS, files cgroupFiles, group string) (top, below string) {
	for line := range strings.Lines(read(root, "proc/self/mountinfo")) {
		before, after, _ := strings.Cut(line, " - ")
		mount, system := strings.Fields(before), strings.Fields(after)
		if len(mount) < 5 || len(system) < 3 {
			continue
		}
		if files == version2 && system[0] == "cgroup2" || files == version1 && system[0] == "cgroup" && slices.Contains(strings.Split(system[2], ","), "memory") {
			return strings.TrimPrefix(mount[4], "/"), path.Join("/", strings.TrimPrefix(group, mount[3]))
		}
	}
	return "", ""
}

func (f cgroupFiles) read(root fs.FS, folder string) (limit Limit, found bool) {
	limit = Limit{Kind: Cgroup, root: root}
	if limit.Bytes, found = field(read(root, path.Join(folder, f.limit)), ""); !found {
		return limit, false
	}
	kibibytes, _ := field(read(root, "proc/meminfo"), "SwapFree:")
	limit.Swap = kibibytes << 10
	if allowed, found := field(read(root, path.Join(folder, f.swap)), ""); found && f.swapIsTotal {
		limit.Swap = min(limit.Swap, allowed-limit.Bytes)
	} else if found {
		limit.Swap = min(limit.Swap, allowed)
	}
	all, _ := field(read(root, path.Join(folder, "memory.stat")), f.anonymous)
	limit.others = max(all-limit.Used(), 0)
	return limit, true
}

// read returns a file's text, or "": what cannot be read sets no limit.
func read(root fs.FS, name string) string {
	text, _ := fs.ReadFile(root, name)
	return string(text)
}

// field returns the number after label at the start of a line. "max", "unlimited"
// and the huge number by which version 1 says so are not found.
func field(text, label string) (number int64, found bool) {
	_, rest, found := strings.Cut("\n"+text, "\n"+label)
	for word := range strings.FieldsSeq(rest) {
		number, err := strconv.ParseInt(word, 10, 64)
		if found && err == nil && number < math.MaxInt64/2 {
			return number, true
		}
		break
	}
	return 0, false
}
