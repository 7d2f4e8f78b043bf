package table

// IsLiteral is [Scanner.IsLiteral] for the last row.
func (r *Reader) IsLiteral(column int) bool { return r.scanner.IsLiteral(column) }
