package main

import (
	"context"
	"strings"
	"testing"
)

func TestConversionStopsPastItsMemoryLimit(t *testing.T) {
	if peakRSS() == 0 {
		t.Skip("this system does not tell a process its memory")
	}
	ctx, stop := context.WithCancelCause(t.Context())
	watchMemory(ctx, 1536, stop)
	if err := context.Cause(ctx); err == nil || !strings.Contains(err.Error(), "more than 1.5 KiB") {
		t.Errorf("got %v", err)
	}
}
