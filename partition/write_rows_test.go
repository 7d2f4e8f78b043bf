package partition_test

import (
	"bytes"
	"errors"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

type alternatingRows struct{ *csr.Graph }

func (alternatingRows) Community(v int) uint32 { return uint32(v % 2) }

func TestWriteRowsEqualsWrite(t *testing.T) {
	for _, names := range []csr.Names{csr.NumberedFrom(-1), csr.TextNames([]string{"#tag", "=1,2", "7"})} {
		g := testgraph.Parse(t, "0-1 1-2", csr.Options{Names: names})
		columns := []partition.Column{{Name: "community", Communities: partition.Partition{0, 1, 0}}}
		for format := partition.TSV; format <= partition.Parquet; format++ {
			var got, want bytes.Buffer
			guarded, err := partition.WriteRows(t.Context(), &got, alternatingRows{g}, partition.WriteOptions{Format: format})
			wantGuarded, wantErr := partition.Write(t.Context(), &want, g, columns, partition.WriteOptions{Format: format})
			if err := errors.Join(err, wantErr); err != nil || guarded != wantGuarded || got.String() != want.String() {
				t.Errorf("format %d: got %q (%v), want %q", format, &got, err, &want)
			}
		}
	}
}
