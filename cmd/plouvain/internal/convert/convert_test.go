package convert

import (
	"context"
	"strings"
	"testing"
)

func TestConversionStopsPastItsMemoryLimit(t *testing.T) {
	ctx, stop := context.WithCancelCause(t.Context())
	watchMemory(ctx, 1536, stop)
	if err := context.Cause(ctx); err == nil || !strings.Contains(err.Error(), "more than 1.5 KiB") {
		t.Errorf("got %v", err)
	}
}
