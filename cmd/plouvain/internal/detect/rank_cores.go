package detect

import (
	"os"

	"github.com/plouvain/plouvain/internal/collective"
)

// placement is where a rank may run.
type placement struct {
	host [64]byte
	cpus [1024]bool
}

func ownPlacement() (p placement) {
	host, _ := os.Hostname() // without one, all ranks count as on one node
	copy(p.host[:], host)
	allowed := allowedCPUs()
	for cpu := range p.cpus {
		p.cpus[cpu] = allowed(cpu)
	}
	return p
}

func (p *placement) overlaps(other *placement) bool {
	for cpu, allowed := range p.cpus {
		if allowed && other.cpus[cpu] {
			return p.host == other.host
		}
	}
	return false
}

// shareCores divides a rank's cores by the number of ranks that may run on them.
// A rank that the launcher has bound to cores of its own keeps them all.
func shareCores(world *collective.World, own placement, cores int) int {
	sharers := 0
	for _, other := range collective.Gather(world, own) {
		if own.overlaps(&other) {
			sharers++
		}
	}
	return max(cores/max(sharers, 1), 1)
}
