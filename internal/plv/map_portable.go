//go:build !unix

package plv

import "os"

// Map returns nil: on this system files are read into memory.
func Map(*os.File) (data []byte, unmap func() error) { return nil, nil }

func mapPages(*os.File, int64, int) []byte { return nil }

func (mapping) release() {}
func (mapping) unmap()   {}
