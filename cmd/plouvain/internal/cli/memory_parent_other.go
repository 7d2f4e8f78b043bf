//go:build !linux

package cli

import "github.com/plouvain/plouvain/internal/memlimit"

// supervise has nothing to do, since only Linux's limits are found.
func supervise([]memlimit.Limit) *parentLink { return nil }
