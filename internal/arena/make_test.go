package arena

import (
	"bytes"
	"runtime"
	"testing"
)

func TestMakeIsZeroInUsedMemory(t *testing.T) {
	for range 4 {
		array := Make[byte](3*hugePage + 5)
		if zeros := bytes.Count(array, []byte{0}); zeros != len(array) {
			t.Fatalf("%d of %d bytes are zero", zeros, len(array))
		}
		for i := 0; i < len(array); i += 1000 {
			array[i] = 1
		}
		runtime.GC()
	}
}
