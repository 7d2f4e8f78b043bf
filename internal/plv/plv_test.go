package plv

import (
	"bytes"
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/plouvain/plouvain/sched"
)

func TestChecksumEqualsSerialCRC(t *testing.T) {
	data := make([]byte, 3*checksumGrain+5)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	err := sched.Run(t.Context(), 3, func(team *sched.Team) error {
		for _, size := range []int{0, 1, checksumGrain, checksumGrain + 1, len(data)} {
			if got, want := checksum(team, data[:size]), crc32.ChecksumIEEE(data[:size]); got != want {
				t.Errorf("%d bytes: got %x, want %x", size, got, want)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestViewsAgreeWithTheirPortableTwins(t *testing.T) {
	native := littleEndian
	defer func() { littleEndian = native }()
	values, want := []uint32{0x04030201, 5}, []byte{1, 2, 3, 4, 5, 0, 0, 0}
	for _, littleEndian = range []bool{native, false} {
		unaligned := append(make([]byte, 1, 16), want...)[1:]
		if !bytes.Equal(encode(values), want) || !slices.Equal(view[uint32](want), values) ||
			!slices.Equal(view[uint32](unaligned), values) {
			t.Errorf("wrong numbers when littleEndian is %v", littleEndian)
		}
	}
}
