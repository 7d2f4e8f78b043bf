package convert

import (
	"context"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
)

func TestConversionStopsPastItsMemoryLimit(t *testing.T) {
	if cli.PeakRSS() == 0 {
		t.Skip("this system does not tell a process its memory")
	}
	ctx, stop := context.WithCancelCause(t.Context())
	watchMemory(ctx, 1536, stop)
	if err := context.Cause(ctx); err == nil || !strings.Contains(err.Error(), "more than 1.5 KiB") {
		t.Errorf("got %v", err)
	}
}
