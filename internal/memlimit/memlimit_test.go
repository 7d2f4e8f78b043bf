package memlimit

import (
	"context"
	"fmt"
	"runtime/debug"
	"testing"
	"testing/fstest"

	cgroups "github.com/KimMachineGun/automemlimit/memlimit"
)

const mib = 1 << 20

// system returns the files of a process that has 10 MiB in use and 700 MiB mapped, and others.
func system(others map[string]string) fstest.MapFS {
	root := fstest.MapFS{
		"proc/self/status": {Data: []byte("VmSize:\t  716800 kB\nVmData:\t   51200 kB\nRssAnon:\t   10240 kB\nRssFile:\t  999999 kB\n")},
		"proc/self/limits": {Data: []byte("Max data size    unlimited   unlimited  bytes\nMax address space   unlimited   unlimited  bytes\n")},
	}
	for name, text := range others {
		root[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return root
}

func TestFind(t *testing.T) {
	none := func() (uint64, error) { return 0, cgroups.ErrNoLimit }
	half := func() (uint64, error) { return 512 * mib, nil }
	for _, test := range []struct {
		cgroup func() (uint64, error)
		files  map[string]string
		want   string
	}{
		{none, nil, ""},
		{half, nil, "cgroup 512 502 0; "},
		{half, map[string]string{"proc/meminfo": "SwapFree:  65536 kB\n"}, "cgroup 512 502 64; "},
		{half, map[string]string{
			"proc/self/limits": "Max data size  209715200  unlimited  bytes\nMax stack size  8388608  unlimited  bytes\nMax address space  1048576000  unlimited  bytes\n",
		}, "ulimit -d 200 150 0; ulimit -v 1000 300 0; cgroup 512 502 0; "},
	} {
		got := ""
		for _, limit := range find(system(test.files), test.cgroup) {
			got += fmt.Sprintf("%s %d %d %d; ", limit.Kind, limit.Bytes/mib, limit.Room/mib, limit.Swap/mib)
		}
		if got != test.want {
			t.Errorf("got %q, want %q", got, test.want)
		}
	}
}

func TestTwelveFreeGiBOf512StopNoJob(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(-1))
	once, cancel := context.WithCancel(t.Context())
	cancel()
	root := system(map[string]string{"proc/self/status": fmt.Sprintf("RssAnon: %d kB\n", 500<<20)})
	if Watch(once, find(root, func() (uint64, error) { return 512 << 30, nil })) != nil {
		t.Error("the job is stopped")
	}
}

func TestWatch(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(-1))
	once, cancel := context.WithCancel(t.Context())
	cancel()
	if reached := Watch(once, []Limit{{Kind: Cgroup, Bytes: 10*mib + 1000, root: system(nil)}}); reached == nil {
		t.Error("a cgroup that is all but full does not stop the job")
	}
	if reached := Watch(once, []Limit{{Kind: Cgroup, Bytes: 10 * mib, Swap: 10 * mib, root: system(nil)}}); reached != nil {
		t.Error("a cgroup that may swap stops the job")
	}
	roomy := []Limit{{Kind: AddressSpace, Bytes: 1700 * mib, root: system(nil)}}
	debug.SetMemoryLimit(1 << 40)
	if Watch(once, roomy); debug.SetMemoryLimit(-1) < 500*mib || debug.SetMemoryLimit(-1) > 1000*mib {
		t.Errorf("with 1000 MiB free, the collector may use %d MiB", debug.SetMemoryLimit(-1)/mib)
	}
	debug.SetMemoryLimit(100 * mib)
	if Watch(once, roomy); debug.SetMemoryLimit(-1) != 100*mib {
		t.Error("the user's lower limit was raised")
	}
}
