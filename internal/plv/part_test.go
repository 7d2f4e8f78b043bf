package plv_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/collective"
	"github.com/plouvain/plouvain/internal/plv"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/sched"
)

// readParts gives each rank its own copy of a file, and returns what they read, or their error.
func readParts(t *testing.T, folder string, files ...[]byte) string {
	t.Helper()
	texts, faults := make([]string, len(files)), make([]string, len(files))
	err := collective.InProcess(len(files), func(w *collective.World) error {
		file, err := os.CreateTemp(folder, "")
		if err != nil {
			return err
		}
		defer func() { _, _ = file.Close(), os.Remove(file.Name()) }()
		if _, err := file.Write(files[w.Rank()]); err != nil {
			return err
		}
		return sched.Run(t.Context(), 1, func(team *sched.Team) error {
			part, err := plv.ReadPart(team, w, file)
			if shared, ok := errors.AsType[*collective.SharedError](err); ok {
				faults[w.Rank()] = shared.Error()
				return nil
			} else if err != nil {
				return err
			}
			defer part.Close()
			names := part.Names()
			texts[w.Rank()] = spellOut(&part.Part, func(i int) []byte { return names.Append(nil, i) })
			return nil
		})
	})
	if faults = slices.Compact(faults); err != nil || len(faults) > 1 {
		t.Fatalf("%v; the ranks' errors are %q", err, faults)
	}
	return faults[0] + strings.Join(texts, "")
}

// readWhole is readParts by the reader of whole files.
func readWhole(t *testing.T, file []byte) (text string) {
	g, err := csr.ReadPLV(t.Context(), bytes.NewReader(file), 1)
	if err == nil {
		err = collective.InProcess(1, func(w *collective.World) error {
			text = spellOut(collective.Cut(w, g), func(v int) []byte { return g.AppendName(nil, v) })
			return nil
		})
	}
	if err != nil {
		return err.Error()
	}
	return text
}

func spellOut(p *collective.Part, name func(row int) []byte) string {
	var text []byte
	for row := range p.Hi - p.Lo {
		lo, hi := p.Offsets[row], p.Offsets[row+1]
		text = fmt.Appendf(text, "\n%d %q %v", p.Lo+row, name(row), p.Targets[lo:hi])
		if p.Weights != nil {
			text = fmt.Append(text, p.Weights[lo:hi])
		}
		if p.Loops != nil && p.Loops[row] > 0 {
			text = fmt.Append(text, p.Loops[row])
		}
	}
	return string(text)
}

func fileOf(t *testing.T, g *csr.Graph) []byte {
	var file bytes.Buffer
	if err := g.WritePLV(t.Context(), &file); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func version1(t *testing.T) []byte {
	file, err := os.ReadFile(filepath.FromSlash("../../csr/testdata/version1.plv"))
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func TestPartsMakeUpTheFile(t *testing.T) {
	for name, file := range map[string][]byte{
		"version 1":  version1(t),
		"empty":      fileOf(t, testgraph.Parse(t, "", csr.Options{})),
		"numbered":   fileOf(t, testgraph.Parse(t, "0-1 1-2 1-1", csr.Options{Names: csr.NumberedFrom(1)})),
		"integers":   fileOf(t, testgraph.Parse(t, "0-1 1-2", csr.Options{Names: csr.IntegerNames([]int64{-5, 7, 0})})),
		"many pages": fileOf(t, testgraph.Build(t, testgraph.WithWeights(testgraph.Planted(900, 4000, 9, 0.3, 1), 1), csr.Options{})),
	} {
		want := readWhole(t, file)
		for _, ranks := range []int{1, 2, 3, 8} {
			if got := readParts(t, t.TempDir(), slices.Repeat([][]byte{file}, ranks)...); got != want {
				t.Errorf("%s on %d ranks: got %.200s, want %.200s", name, ranks, got, want)
			}
		}
	}
}

// A file is spoilt at each byte: by a cut, by a flipped bit, and by that under a checksum to match.
func TestPartsAreCheckedAsTheWholeIs(t *testing.T) {
	folder, file := t.TempDir(), version1(t)
	for at := range file {
		flipped := slices.Clone(file)
		flipped[at] ^= 1 << (at % 4 * 2)
		crafted, summed := slices.Clone(flipped), len(file)-12
		binary.LittleEndian.PutUint32(crafted[summed:], crc32.ChecksumIEEE(crafted[:summed]))
		for _, spoilt := range [][]byte{file[:at], flipped, crafted} {
			got, want := readParts(t, folder, spoilt, spoilt, spoilt), readWhole(t, spoilt)
			if at == summed-4 && len(spoilt) == len(file) { // the flag for direction
				want = plv.ErrDirected.Error()
			}
			// Of two faults, the ranks may meet the other first.
			if got != want && (!strings.Contains(want, "do not rise") || !strings.Contains(got, "is damaged")) {
				t.Errorf("byte %d: got %s, want %s", at, got, want)
			}
		}
	}
}

func TestRanksMustSeeOneFile(t *testing.T) {
	one, other := fileOf(t, testgraph.Parse(t, "0-1:2", csr.Options{})), fileOf(t, testgraph.Parse(t, "0-1:3", csr.Options{}))
	if got := readParts(t, t.TempDir(), one, one, other); !strings.Contains(got, "different files") {
		t.Errorf("got %s", got)
	}
}
