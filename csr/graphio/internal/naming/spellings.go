package naming

import "github.com/plouvain/plouvain/csr/graphio/internal/numeral"

// FloatSpelling returns a name such as 7.0 if there is one and all names are whole numbers, or else "".
func FloatSpelling(names []string) (example string) {
	for _, name := range names {
		if plain, whole := numeral.WholeNumber(name); !whole {
			return ""
		} else if example == "" && plain != name {
			example = name
		}
	}
	return example
}

// mergeSpellings gives the names of one whole number one entry. It returns the
// new entry of each old one, or nil if nothing changed.
func (r *Index) mergeSpellings() (merged []uint32) {
	if !r.WholeNumbers {
		return nil
	}
	if r.Respelled = FloatSpelling(r.Texts); r.Respelled == "" {
		return nil
	}
	plain, entryOf := NewIndex(r.bipartite), make(map[string]uint32, len(r.Texts))
	merged = make([]uint32, len(r.Texts))
	for old, name := range r.Texts {
		name, _ = numeral.WholeNumber(name)
		entry, known := entryOf[name]
		if !known {
			entry = plain.wordEntry(name)
			entryOf[name] = entry
		}
		merged[old] = entry
		plain.roles[entry] |= r.roles[old]
	}
	r.integers, r.Texts, r.roles, r.First = plain.integers, plain.Texts, plain.roles, nil
	return merged
}
