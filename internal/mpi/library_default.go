//go:build mpi && !ompi && !mpich

package mpi

// #cgo pkg-config: mpi
import "C"
