package npz

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/plouvain/plouvain/internal/files/npy"
	"github.com/plouvain/plouvain/internal/files/table"
)

// array is a member whose items are not records.
type array struct {
	*npy.Array
	npy.Field
	ctx context.Context
}

func openArray(ctx context.Context, file *zip.File) (*array, error) {
	a := &array{ctx: ctx, Field: npy.Field{Name: strings.TrimSuffix(file.Name, ".npy")}}
	items, err := file.Open()
	if err != nil {
		return nil, a.named(fmt.Errorf("cannot be unpacked: %w", err))
	}
	a.Array, err = npy.Open(items)
	switch {
	case err != nil:
		return nil, a.named(err)
	case a.Fields[0].Name != "":
		return nil, a.named(errors.New("holds records, not numbers or strings"))
	case a.Bytes != file.UncompressedSize64: // which is within the limits, so Count is too
		return nil, a.named(errors.New("is cut short or damaged (its size is not what its header says); save the file again"))
	}
	a.Fields[0].Name = a.Name
	a.Field = a.Fields[0]
	return a, nil
}

// named makes the array the subject of an error.
func (a *array) named(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("the array %q %w", a.Name, err)
}

// eachIndex visits integers, which must be from 0 to limit-1.
func (a *array) eachIndex(limit int, visit func(i, index int)) error {
	if a.Kind != 'i' && a.Kind != 'u' {
		return a.named(errors.New("must hold integers"))
	}
	return a.named(a.Each(a.ctx, func(i int, item []byte) error {
		index := a.Integer(item)
		if index < 0 || index >= int64(limit) {
			return fmt.Errorf("has %d as item %d, outside 0 to %d", index, i, limit-1)
		}
		visit(i, int(index))
		return nil
	}))
}

// readNumbers fills numbers, which is as long as the array.
func (a *array) readNumbers(numbers []float64) error {
	if a.IsText() {
		return a.named(errors.New("must hold numbers; convert it with astype(float)"))
	}
	return a.named(a.Each(a.ctx, func(i int, item []byte) error {
		numbers[i] = a.Float(item)
		return nil
	}))
}

func (a *array) texts() (texts []string, err error) {
	if !a.IsText() {
		return nil, a.named(errors.New("must hold strings"))
	}
	err = a.Each(a.ctx, func(_ int, item []byte) error {
		text, _ := table.ToUTF8(a.Text(item))
		texts = append(texts, text)
		return nil
	})
	return texts, a.named(err)
}
