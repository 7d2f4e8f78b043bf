package table

import "regexp"

// Binary is a kind of content that is not text.
type Binary string

// The kinds that are told from their first bytes.
const (
	Zip     Binary = "zip"
	Tar     Binary = "tar"
	Parquet Binary = "parquet"
	NPY     Binary = "npy"
	// Office is the compound file of .xls, and of any workbook with a password.
	Office Binary = "office"
	HDF5   Binary = "hdf5"
	Arrow  Binary = "arrow"
	Pickle Binary = "pickle"
)

// parquetStart asks for a control byte after the mark, since PAR1 is also a gene.
var parquetStart = regexp.MustCompile(`^PAR1[\x00-\x08\x0e-\x1f]`)

func binaryOf(head []byte) Binary {
	const tarMark = 257
	has := func(at int, mark string) bool {
		return len(head) >= at+len(mark) && string(head[at:at+len(mark)]) == mark
	}
	switch {
	case has(0, "PK\x03\x04"), has(0, "PK\x05\x06"):
		return Zip
	case has(tarMark, "ustar\x00"), has(tarMark, "ustar  \x00"):
		return Tar
	case parquetStart.Match(head):
		return Parquet
	case has(0, "\x89HDF\r\n\x1a\n"):
		return HDF5
	case has(0, "ARROW1\x00\x00"), has(0, "FEA1\x00"), has(0, "\xff\xff\xff\xff") && has(7, "\x00"): // a file, Feather 1, a stream
		return Arrow
	case len(head) > 1 && head[0] == 0x80 && head[1] >= 2 && head[1] <= 5: // the protocol's number
		return Pickle
	case has(0, "\x93NUMPY"):
		return NPY
	case has(0, "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"):
		return Office
	}
	return ""
}

// AppendTSV appends a cell of a binary table as text that a [Scanner] reads back unchanged.
// A string such as "NA" gets quotes, which tell it from a missing value.
func AppendTSV(dst, cell []byte) []byte {
	if len(cell) > 0 {
		dst, _ = CellStyle{}.Append(dst, cell, IsAmbiguous(cell) || cell[0] == '{')
	}
	return dst
}
