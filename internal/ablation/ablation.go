// Package ablation lets the harness switch off one rule of the engine, or change the
// order of its visits, to measure what each is worth. The choice travels in a context,
// so that it is no part of the engine's API.
package ablation

import "context"

// Rule names a rule of the engine's policy, which describes it.
type Rule string

// The rules. Each keeps the name that the modes of studies have for it.
const (
	Uncoarsening     Rule = "way-down"
	EarlyContraction Rule = "early-contraction"
	Caution          Rule = "caution"
	Discount         Rule = "discount"
	SkipJoined       Rule = "skip-joined"
	Growth           Rule = "growth"
	Division         Rule = "division"
	Polishing        Rule = "coarse-refinement"
)

// Rules lists the rules that can be switched off.
var Rules = []Rule{Uncoarsening, EarlyContraction, Caution, Discount, SkipJoined, Growth, Division, Polishing}

// Retired lists the names that plans may still give, and that switch nothing off.
var Retired = []Rule{"second-search", "restarts", "last-level", "sampling", "pruning", "flood", "leave-out-isolated", "defer-volumes"}

// Order is an order in which a sweep visits the vertices, in place of shuffled chunks.
type Order string

// The orders.
const (
	Natural Order = "natural"
	Random  Order = "random" // vertex by vertex
	Degree  Order = "degree" // highest first
)

// Orders lists the orders.
var Orders = []Order{Natural, Random, Degree}

// Choice is a change to the engine. The zero value is none.
type Choice struct {
	Off   Rule
	Order Order
}

type key struct{}

// With returns a context under which the engine follows a choice.
func With(ctx context.Context, choice Choice) context.Context {
	return context.WithValue(ctx, key{}, choice)
}

// Of returns the choice that a context holds.
func Of(ctx context.Context) Choice {
	choice, _ := ctx.Value(key{}).(Choice)
	return choice
}
