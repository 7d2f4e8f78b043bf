package trial

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/csr/graphio"
)

// Source is where a graph comes from: a generator's description, or else a file.
type Source struct {
	Synthetic   string
	Path, Truth string
	Read        graphio.Options
}

// Fingerprint identifies the input in a way that survives copying it to another
// machine. It fails if a file is missing.
func (s Source) Fingerprint() (string, error) {
	return s.digest(func(_ string, info os.FileInfo) string { return fmt.Sprint(info.Name(), info.Size()) })
}

// cacheKey is stricter than Fingerprint: it changes when a file is touched.
func (s Source) cacheKey() (string, error) {
	return s.digest(func(path string, info os.FileInfo) string {
		return fmt.Sprint(path, info.Size(), info.ModTime().UnixNano())
	})
}

func (s Source) digest(identify func(path string, info os.FileInfo) string) (string, error) {
	for _, path := range []*string{&s.Path, &s.Truth} {
		if *path == "" {
			continue
		}
		info, err := os.Stat(*path)
		if err != nil {
			return "", err
		}
		if !info.Mode().IsRegular() {
			return "", fmt.Errorf("%s is not a regular file", *path)
		}
		*path = identify(*path, info)
	}
	text, err := json.Marshal(s)
	for field, value := range reflect.ValueOf(s.Read).Fields() {
		if value.IsZero() && !slices.Contains(alwaysDigested, field.Name) {
			text = regexp.MustCompile(`,"`+field.Name+`":[^,}]*`).ReplaceAll(text, nil)
		}
	}
	sum := sha256.Sum256(text)
	return fmt.Sprintf("%x", sum[:8]), err
}

// alwaysDigested are the options of reading that count even when they are not set. Any
// other counts only when set, so that a new option changes no study's fingerprints.
var alwaysDigested = strings.Fields("Format Directed Unweighted DropLoops Bipartite Duplicates Source Target Weight Header Threads")
