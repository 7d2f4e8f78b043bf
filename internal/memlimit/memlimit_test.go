package memlimit

import (
	"context"
	"fmt"
	"runtime/debug"
	"testing"
	"testing/fstest"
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
	const unified = "41 31 0:38 / /sys/fs/cgroup rw shared:9 - cgroup2 cgroup2 rw\n"
	for want, files := range map[string]map[string]string{
		"": {
			"proc/self/cgroup": "4:memory:/job\n", "proc/self/mountinfo": "35 31 0:32 / /cg rw - cgroup cgroup rw,memory\n",
			"cg/job/memory.limit_in_bytes": "9223372036854771712\n",
		},
		"ulimit -d 200 150 0; ulimit -v 1000 300 0; ": {
			"proc/self/limits": "Max data size  209715200  unlimited  bytes\nMax stack size  8388608  unlimited  bytes\nMax address space  1048576000  unlimited  bytes\n",
		},
		// Slurm limits the job, above the task; another process of it holds 90 MiB.
		"cgroup 512 412 0; ": {
			"proc/self/cgroup": "0::/job/step/task\n", "proc/self/mountinfo": unified,
			"sys/fs/cgroup/job/step/task/memory.max": "max\n", "sys/fs/cgroup/job/memory.max": "536870912\n",
			"sys/fs/cgroup/job/memory.stat": "anon 104857600\nfile 400000000\n",
		},
		// A container sees its own group as the top, and may swap.
		"cgroup 256 246 64; ": {
			"proc/self/cgroup": "0::/\n", "proc/self/mountinfo": unified, "proc/meminfo": "SwapFree:  1048576 kB\n",
			"sys/fs/cgroup/memory.max": "268435456\n", "sys/fs/cgroup/memory.swap.max": "67108864\n",
		},
		// Docker on version 1 mounts the group itself, under its whole path.
		"cgroup 128 118 0; ": {
			"proc/self/cgroup": "5:cpu:/docker/abc\n4:blkio,memory:/docker/abc\n0::/\n", "proc/meminfo": "SwapFree:  1048576 kB\n",
			"proc/self/mountinfo":             "34 31 0:31 /docker/abc /cg/cpu ro - cgroup cgroup rw,cpu\n35 31 0:32 /docker/abc /cg/memory ro - cgroup cgroup rw,blkio,memory\n",
			"cg/memory/memory.limit_in_bytes": "134217728\n", "cg/memory/memory.memsw.limit_in_bytes": "134217728\n",
		},
	} {
		got := ""
		for _, limit := range Find(system(files)) {
			got += fmt.Sprintf("%s %d %d %d; ", limit.Kind, limit.Bytes/mib, limit.Room/mib, limit.Swap/mib)
		}
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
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
