//go:build mpi

package mpi

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/internal/collective"
	"github.com/plouvain/plouvain/internal/mpi/mpitest"
)

var (
	large   = flag.Bool("large", false, "also send a message of 2.5 GB, which needs 3 GB of memory")
	length  = flag.Int("length", 0, "run as a rank, and send up to so many bytes")
	longest = flag.Int("longest", longestMessage, "as a rank, cut messages at so many bytes")
)

func TestMain(m *testing.M) {
	if flag.Parse(); *length == 0 {
		os.Exit(m.Run())
	}
	started, err := Start(func() {})
	if err != nil {
		panic(err)
	}
	started.(*job).longestMessage = *longest
	fmt.Println(exchange(collective.NewWorld(started)))
	started.Finish()
}

// exchange sends messages of many lengths. Only that from rank 0 to rank 1 has the whole length.
func exchange(w *collective.World) string {
	lengthOf := func(from, to int) int {
		if from == 0 && to == 1 {
			return *length
		}
		return 7*from + to
	}
	content := func(from, to, i int) byte {
		if i%(1<<24) > 4000 {
			return 0 // which takes no memory at the sender
		}
		return byte(from + 3*to + i%251)
	}
	send := make([][]byte, w.Size())
	for to := range send {
		send[to] = make([]byte, lengthOf(w.Rank(), to))
		for i := range send[to] {
			if b := content(w.Rank(), to, i); b != 0 {
				send[to][i] = b
			}
		}
	}
	for from, message := range collective.ByRank(collective.Exchange(w, nil, send)) {
		if len(message) != lengthOf(from, w.Rank()) {
			return fmt.Sprintf("%d bytes from rank %d", len(message), from)
		}
		for i, got := range message {
			if got != content(from, w.Rank(), i) {
				return fmt.Sprintf("byte %d from rank %d is wrong", i, from)
			}
		}
	}
	return fmt.Sprint("correct among ", w.Size())
}

func expectCorrect(t *testing.T, ranks int, args ...string) {
	out, err := mpitest.Command(t, ranks, append(os.Args[:1:1], args...)...).CombinedOutput()
	if err != nil || strings.Count(string(out), fmt.Sprint("correct among ", ranks)) != ranks {
		t.Errorf("%v: %s", err, out)
	}
}

func TestMPIMessagesInPieces(t *testing.T) { expectCorrect(t, 3, "-length=1000", "-longest=7") }

func TestMPILargeMessage(t *testing.T) {
	if !*large {
		t.Skip("needs -large")
	}
	expectCorrect(t, 2, "-length=2500000001")
}
