package main

import (
	"fmt"
	"go/types"
	"iter"
	"slices"
	"strings"
)

// A describer writes one line for each fact that a program can rely on.
type describer struct {
	module string
	// aliases has the public name of each hidden type that has one, so that the type may move.
	aliases map[*types.TypeName]*types.TypeName
	reached []*types.Named // the module's types that the lines mention
	home    *types.Package // the package of the line that is being written
	lines   []string
}

// describe returns the sorted record of a module's public packages, and of the hidden types that they expose.
func describe(module string, packages []*types.Package) []string {
	d := &describer{module: module, aliases: map[*types.TypeName]*types.TypeName{}}
	for object := range exported(packages) {
		alias, isType := object.(*types.TypeName)
		named, isNamed := types.Unalias(object.Type()).(*types.Named)
		if isType && isNamed && d.isHidden(named.Obj()) && named.TypeArgs() == nil && d.aliases[named.Obj()] == nil {
			d.aliases[named.Obj()] = alias
		}
	}
	for object := range exported(packages) {
		d.object(object)
	}
	for i := 0; i < len(d.reached); i++ { //nolint:intrange // describing a type may reach more
		d.definition(d.reached[i])
	}
	d.implementations()
	slices.Sort(d.lines)
	return d.lines
}

func exported(packages []*types.Package) iter.Seq[types.Object] {
	return func(yield func(types.Object) bool) {
		for _, pkg := range packages {
			for _, name := range pkg.Scope().Names() {
				if object := pkg.Scope().Lookup(name); object.Exported() && !yield(object) {
					return
				}
			}
		}
	}
}

func isInternal(path string) bool { return strings.Contains(path+"/", "/internal/") }

func (d *describer) isOurs(name *types.TypeName) bool {
	return name.Pkg() != nil && strings.HasPrefix(name.Pkg().Path()+"/", d.module+"/")
}

func (d *describer) isHidden(name *types.TypeName) bool {
	return d.isOurs(name) && (!name.Exported() || isInternal(name.Pkg().Path()))
}

func (d *describer) add(format string, arguments ...any) {
	d.lines = append(d.lines, "pkg "+d.path(d.home)+", "+strings.TrimSpace(fmt.Sprintf(format, arguments...)))
}

func (d *describer) object(object types.Object) {
	d.home = object.Pkg()
	switch object := object.(type) {
	case *types.Const:
		d.add("const %s %s = %s", object.Name(), d.spell(object.Type()), object.Val().ExactString())
	case *types.Var:
		d.add("var %s %s", object.Name(), d.spell(object.Type()))
	case *types.Func:
		d.add("func %s%s%s", object.Name(), d.typeParameters(object.Signature().TypeParams()), d.signature(object.Signature()))
	case *types.TypeName:
		target := d.spell(object.Type()) // which reaches a defined type
		if alias, isAlias := object.Type().(*types.Alias); isAlias && target != object.Name() {
			d.add("type %s%s = %s", object.Name(), d.typeParameters(alias.TypeParams()), target)
		}
	}
}

// definition describes a defined type. An interface is one line, because a new method breaks its implementations.
func (d *describer) definition(t *types.Named) {
	d.home = d.nameOf(t).Pkg()
	name, parameters := d.nameOf(t).Name(), d.typeParameters(t.TypeParams())
	if structure, isStruct := t.Underlying().(*types.Struct); isStruct {
		d.add("type %s%s struct", name, parameters)
		if types.Comparable(t) {
			d.add("type %s is comparable", name)
		}
		d.fields(t, structure, nil)
	} else {
		d.add("type %s%s %s", name, parameters, d.spell(t.Underlying()))
	}
	ofValue := types.NewMethodSet(t)
	for selection := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		method, receiver := selection.Obj(), name
		if !method.Exported() {
			continue
		}
		if ofValue.Lookup(nil, method.Name()) == nil {
			receiver = "*" + name
		}
		d.add("method (%s) %s%s", receiver, method.Name(), d.signature(method.Type().(*types.Signature)))
	}
}

// fields describes those fields of structure that can be selected on t, which embeds it through the structs in outer.
func (d *describer) fields(t *types.Named, structure *types.Struct, outer []*types.Struct) {
	for i := range structure.NumFields() {
		field := structure.Field(i)
		selected, _, _ := types.LookupFieldOrMethod(t, false, nil, field.Name())
		if field.Exported() && selected == field {
			kind := "field"
			if outer != nil { // it cannot be a key in a literal
				kind = "promoted field"
			}
			d.add("%s %s.%s", kind, d.nameOf(t).Name(), d.field(field, structure.Tag(i)))
		}
		inner := field.Type().Underlying()
		if pointer, isPointer := inner.(*types.Pointer); isPointer {
			inner = pointer.Elem().Underlying()
		}
		if inner, isStruct := inner.(*types.Struct); isStruct && field.Embedded() && !slices.Contains(outer, inner) {
			d.fields(t, inner, append(outer, structure))
		}
	}
}

// implementations describes who implements the interfaces with unexported methods, which no other line shows.
func (d *describer) implementations() {
	for _, sealed := range d.reached {
		methods, isInterface := sealed.Underlying().(*types.Interface)
		if !isInterface || !slices.ContainsFunc(slices.Collect(methods.Methods()), func(m *types.Func) bool { return !m.Exported() }) {
			continue
		}
		for _, t := range d.reached {
			d.home = d.nameOf(t).Pkg()
			for _, candidate := range []types.Type{t, types.NewPointer(t)} {
				if t != sealed && types.Implements(candidate, methods) {
					d.add("type %s implements %s", d.spell(candidate), d.spell(sealed))
				}
			}
		}
	}
}
