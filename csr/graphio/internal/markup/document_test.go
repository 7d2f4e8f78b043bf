package markup

import (
	"fmt"
	"testing"

	"github.com/plouvain/plouvain/csr/graphio/internal/load"
)

// Each default that is kept costs time at every node.
func TestOnlyUsedDefaultsAreKept(t *testing.T) {
	d := NewDocument(&load.Job{Options: load.Options{Attribute: "KEY7"}})
	for i := range 2000 {
		d.setNodeDefault(fmt.Sprint("key", i), fmt.Sprint(i))
		d.setNodeDefault("side", "1")
	}
	number, err := d.AddNode("a", 1)
	if err == nil {
		err = d.DescribeNode(number, nil)
	}
	if n := d.nodes[number]; err != nil || len(d.nodeDefaults) != 2 || n.value != "7" || n.side != "1" {
		t.Errorf("got %+v from %d defaults: %v", n, len(d.nodeDefaults), err)
	}
}
