package testgraph

import (
	"os"
	"testing"
)

// Large reports whether $PLOUVAIN_LARGE asks for the inputs that take most of the tests' time.
// It is independent of -short, which leaves out what adds nothing under the race detector.
func Large() bool { return os.Getenv("PLOUVAIN_LARGE") != "" }

// SkipUnlessLarge skips a slow test, or the rest of it, unless [Large]. It also skips under -short.
func SkipUnlessLarge(tb testing.TB) {
	tb.Helper()
	if testing.Short() || !Large() {
		tb.Skip("slow: runs with PLOUVAIN_LARGE=1 and without -short")
	}
}

// Sized returns large if [Large], and otherwise small.
func Sized[T any](small, large T) T {
	if Large() {
		return large
	}
	return small
}

// First returns all the cases if [Large], and otherwise the first few.
func First[T any](few int, cases ...T) []T { return Sized(cases[:few], cases) }
