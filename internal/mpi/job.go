// Package mpi is the transport of package collective on a cluster: a thin
// binding to the system's MPI library, and the program's only cgo.
//
// The binding is built with the tag "mpi". That takes the library that pkg-config
// calls mpi; the further tag "ompi" or "mpich" takes the one of that name. Each
// has a file of its own, or Go's build cache would not tell them apart.
//
// An error inside MPI ends the job, which is MPI's default.
package mpi

import "github.com/plouvain/plouvain/internal/collective"

// Job is this process's part in an MPI job. Only the goroutine that called
// [Start] may use it.
type Job interface {
	collective.Transport
	// Finish leaves the job. All ranks must call it.
	Finish()
	// Abort ends all ranks, wherever they are, with an exit code.
	Abort(code int)
}
