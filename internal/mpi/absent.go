//go:build !mpi

package mpi

import "errors"

// Available tells whether the program was built with MPI.
const Available = false

// Start fails, since the program was built without MPI.
func Start(func()) (Job, error) { return nil, errors.ErrUnsupported }
