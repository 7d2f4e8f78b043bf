// Package memlimit finds the limits that Linux puts on this process's memory,
// and keeps the garbage collector within them. Elsewhere it finds none.
package memlimit

import (
	"cmp"
	"io/fs"
	"math"
	"slices"
	"strconv"
	"strings"

	cgroups "github.com/KimMachineGun/automemlimit/memlimit"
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
	// Swap is the free swap of the machine, to which a cgroup may move pages.
	Swap int64
	// Room is what this process had left when the limit was found. Other processes of a cgroup are not counted.
	Room int64

	root fs.FS
}

// Find returns the limits, tightest first. root is the file system, with /proc.
func Find(root fs.FS) []Limit { return find(root, cgroups.FromCgroup) }

func find(root fs.FS, cgroupLimit func() (uint64, error)) (limits []Limit) {
	if bytes, err := cgroupLimit(); err == nil {
		kibibytes, _ := field(read(root, "proc/meminfo"), "SwapFree:")
		limits = append(limits, Limit{Kind: Cgroup, Bytes: int64(min(bytes, math.MaxInt64/2)), Swap: kibibytes << 10, root: root})
	}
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
	status, used := read(l.root, "proc/self/status"), int64(0)
	for _, row := range rows {
		kibibytes, _ := field(status, row)
		used += kibibytes << 10
	}
	return used
}

// read returns a file's text, or "": what cannot be read sets no limit.
func read(root fs.FS, name string) string {
	text, _ := fs.ReadFile(root, name)
	return string(text)
}

// field returns the number after label at the start of a line. "unlimited" is not found.
func field(text, label string) (number int64, found bool) {
	_, rest, found := strings.Cut("\n"+text, "\n"+label)
	for word := range strings.FieldsSeq(rest) {
		number, err := strconv.ParseInt(word, 10, 64)
		if found && err == nil {
			return number, true
		}
		break
	}
	return 0, false
}
