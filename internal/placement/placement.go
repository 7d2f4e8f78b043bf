// Package placement decides which processor each pinned worker gets, and tells the system.
package placement

import (
	"cmp"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
)

// Processor is a hardware thread.
type Processor struct {
	ID   int
	Node int // of NUMA
	// Core is the same text for the threads of one physical core.
	Core string
}

// Describe looks some processors up in the system's folder of them. What that does not say is taken
// to be plain: one node, and a core for each.
func Describe(folder fs.FS, ids []int) []Processor {
	processors := make([]Processor, len(ids))
	for i, id := range ids {
		name := fmt.Sprint("cpu", id)
		processors[i] = Processor{ID: id, Core: name}
		if siblings, err := fs.ReadFile(folder, name+"/topology/thread_siblings_list"); err == nil {
			processors[i].Core = string(siblings)
		}
		nodes, _ := fs.Glob(folder, name+"/node[0-9]*") // the pattern is valid
		for _, node := range nodes {
			processors[i].Node, _ = strconv.Atoi(strings.TrimPrefix(path.Base(node), "node"))
		}
	}
	return processors
}

// Order returns the processors in the order in which workers get them. Compact fills one node before the next.
// Spread takes from the nodes in turn. Both use a core's second thread only after the first threads that they may use.
func Order(processors []Processor, spread bool) []Processor {
	type ranked struct {
		Processor
		thread, turn int // its place in its core, and among such threads of its node
	}
	var all []ranked
	threads, turns := make(map[string]int), make(map[[2]int]int)
	for _, p := range processors {
		thread := threads[p.Core]
		all = append(all, ranked{p, thread, turns[[2]int{p.Node, thread}]})
		threads[p.Core]++
		turns[[2]int{p.Node, thread}]++
	}
	slices.SortFunc(all, func(a, b ranked) int {
		if spread {
			return cmp.Or(a.thread-b.thread, a.turn-b.turn, a.Node-b.Node)
		}
		return cmp.Or(a.Node-b.Node, a.thread-b.thread, a.turn-b.turn)
	})
	ordered := make([]Processor, len(all))
	for i, r := range all {
		ordered[i] = r.Processor
	}
	return ordered
}

// Nodes returns the nodes that some processors lie on, in order.
func Nodes(processors []Processor) []int {
	var nodes []int
	for _, p := range processors {
		nodes = append(nodes, p.Node)
	}
	slices.Sort(nodes)
	return slices.Compact(nodes)
}
