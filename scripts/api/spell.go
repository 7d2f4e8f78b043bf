package main

import (
	"cmp"
	"fmt"
	"go/types"
	"iter"
	"slices"
	"strings"
)

// spell writes a type as Go does, but without aliases and the names of parameters, on which no program depends.
// It notes the module's types that it meets.
func (d *describer) spell(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Basic:
		return types.Typ[t.Kind()].String() // byte is uint8
	case *types.Named:
		return d.named(t)
	case *types.TypeParam:
		return fmt.Sprintf("$%d", t.Index())
	case *types.Pointer:
		return "*" + d.spell(t.Elem())
	case *types.Slice:
		return "[]" + d.spell(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), d.spell(t.Elem()))
	case *types.Map:
		return fmt.Sprintf("map[%s]%s", d.spell(t.Key()), d.spell(t.Elem()))
	case *types.Chan:
		return [...]string{types.SendRecv: "chan(", types.SendOnly: "chan<-(", types.RecvOnly: "<-chan("}[t.Dir()] + d.spell(t.Elem()) + ")"
	case *types.Signature:
		return "func" + d.signature(t)
	case *types.Struct:
		var fields []string
		for i := range t.NumFields() {
			fields = append(fields, d.field(t.Field(i), t.Tag(i)))
		}
		return "struct{" + strings.Join(fields, "; ") + "}"
	case *types.Interface:
		return "interface{" + strings.Join(d.elements(t), "; ") + "}"
	case *types.Union:
		return strings.Join(each(t.Terms(), d.term), " | ")
	}
	panic(fmt.Sprintf("unknown kind of type %T", t))
}

func each[T any](items iter.Seq[T], spell func(T) string) (spelt []string) {
	for item := range items {
		spelt = append(spelt, spell(item))
	}
	return spelt
}

func (d *describer) path(pkg *types.Package) string {
	return strings.TrimPrefix(pkg.Path(), d.module+"/")
}

func (d *describer) nameOf(t *types.Named) *types.TypeName {
	return cmp.Or(d.aliases[t.Obj()], t.Obj())
}

func (d *describer) named(t *types.Named) string {
	if d.isOurs(t.Obj()) && !slices.Contains(d.reached, t.Origin()) {
		d.reached = append(d.reached, t.Origin())
	}
	name, pkg := d.nameOf(t).Name(), d.nameOf(t).Pkg()
	if pkg != nil && pkg != d.home {
		name = d.path(pkg) + "." + name
	}
	return name + bracket(each(t.TypeArgs().Types(), d.spell))
}

func bracket(items []string) string {
	if len(items) == 0 {
		return ""
	}
	return "[" + strings.Join(items, ", ") + "]"
}

func (d *describer) typeParameters(list *types.TypeParamList) string {
	return bracket(each(list.TypeParams(), func(p *types.TypeParam) string { return d.spell(p) + " " + d.spell(p.Constraint()) }))
}

func (d *describer) signature(s *types.Signature) string {
	typeOf := func(v *types.Var) string { return d.spell(v.Type()) }
	parameters, results := each(s.Params().Variables(), typeOf), strings.Join(each(s.Results().Variables(), typeOf), ", ")
	if last := len(parameters) - 1; s.Variadic() {
		parameters[last] = "..." + strings.TrimPrefix(parameters[last], "[]")
	}
	if s.Results().Len() > 1 {
		results = "(" + results + ")"
	}
	return strings.TrimSpace("(" + strings.Join(parameters, ", ") + ") " + results)
}

func (d *describer) field(field *types.Var, tag string) string {
	text := field.Name() + " " + d.spell(field.Type())
	if field.Embedded() {
		text += " (embedded)"
	}
	if tag != "" {
		text += " `" + tag + "`"
	}
	return text
}

// elements returns an interface's whole method set, and a constraint's types.
func (d *describer) elements(t *types.Interface) []string {
	elements := each(t.Methods(), func(method *types.Func) string {
		if !method.Exported() {
			return "unexported methods"
		}
		return method.Name() + d.signature(method.Signature())
	})
	if !t.IsMethodSet() {
		elements = append(elements, each(t.EmbeddedTypes(), d.spell)...)
	}
	return slices.Compact(elements)
}

func (d *describer) term(term *types.Term) string {
	if term.Tilde() {
		return "~" + d.spell(term.Type())
	}
	return d.spell(term.Type())
}
