//go:build mpi

package mpi

/*
#include <mpi.h>
#include <sched.h>
#include <signal.h>
#include <stdbool.h>

// start keeps Go's signal handlers, which some network libraries replace as they load.
static int start(int *rank, int *size) {
	struct sigaction before[NSIG] = {0};
	for (int s = 1; s < NSIG; s++) sigaction(s, NULL, &before[s]);
	int provided;
	if (MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided) != MPI_SUCCESS) return 0;
	for (int s = 1; s < NSIG; s++) {
		if (before[s].sa_handler != SIG_DFL) sigaction(s, &before[s], NULL);
	}
	MPI_Comm_rank(MPI_COMM_WORLD, rank);
	MPI_Comm_size(MPI_COMM_WORLD, size);
	return provided >= MPI_THREAD_FUNNELED;
}

static MPI_Request post(bool sending, char *data, int length, int peer) {
	MPI_Request request;
	if (sending) MPI_Isend(data, length, MPI_BYTE, peer, 0, MPI_COMM_WORLD, &request);
	else MPI_Irecv(data, length, MPI_BYTE, peer, 0, MPI_COMM_WORLD, &request);
	return request;
}

// complete waits for at most so many seconds, and gives way to any rank that shares the core.
static int complete(MPI_Request *requests, int count, MPI_Status *statuses, double seconds) {
	for (double end = MPI_Wtime() + seconds; MPI_Wtime() < end; sched_yield()) {
		int done;
		MPI_Testall(count, requests, &done, statuses);
		if (done) return 1;
	}
	return 0;
}

static void abort_job(int code) { MPI_Abort(MPI_COMM_WORLD, code); }
*/
import "C"

import (
	"errors"
	"runtime"
	"slices"
	"unsafe"
)

// Available tells whether the program was built with MPI.
const Available = true

const (
	// longestMessage is within the C int in which MPI counts bytes.
	longestMessage = 1 << 30
	// pollSeconds is the time between two calls of a job's whileWaiting.
	pollSeconds = 0.05
)

type job struct {
	rank, size     C.int
	longestMessage int
	whileWaiting   func()
}

// Start joins the job that the launcher began, and locks the calling goroutine
// to its thread. While the rank waits for others, it calls whileWaiting now and
// then, which may abort the job.
func Start(whileWaiting func()) (Job, error) {
	runtime.LockOSThread()
	j := &job{longestMessage: longestMessage, whileWaiting: whileWaiting}
	if C.start(&j.rank, &j.size) == 0 {
		return nil, errors.New("MPI did not start, or does not allow a process to have threads")
	}
	return j, nil
}

func (j *job) Rank() int      { return int(j.rank) }
func (j *job) Size() int      { return int(j.size) }
func (j *job) Finish()        { C.MPI_Finalize() }
func (j *job) Abort(code int) { C.abort_job(C.int(code)) }

// AllToAll cuts long messages into pieces, which MPI delivers in order.
func (j *job) AllToAll(send, receive [][]byte) {
	var requests []C.MPI_Request
	var pinner runtime.Pinner
	defer pinner.Unpin()
	post := func(sending C.bool, message []byte, peer int) {
		for piece := range slices.Chunk(message, j.longestMessage) {
			pinner.Pin(&piece[0])
			requests = append(requests, C.post(sending, (*C.char)(unsafe.Pointer(&piece[0])), C.int(len(piece)), C.int(peer)))
		}
	}
	for step := 1; step < j.Size(); step++ { // each rank starts with another peer
		from, to := (j.Rank()+j.Size()-step)%j.Size(), (j.Rank()+step)%j.Size()
		post(false, receive[from], from)
		post(true, send[to], to)
	}
	copy(receive[j.rank], send[j.rank])
	statuses := make([]C.MPI_Status, len(requests))
	for len(requests) > 0 && C.complete(&requests[0], C.int(len(requests)), &statuses[0], pollSeconds) == 0 {
		j.whileWaiting()
	}
}
