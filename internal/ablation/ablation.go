// Package ablation lets the harness switch off one rule of the engine, or change the
// order of its visits, to measure what each is worth. The choice travels in a context,
// so that it is no part of the engine's API.
package ablation

import "context"

// Rule names a rule of the engine's policy, which describes it.
type Rule string

// The rules.
const (
	WayDown          Rule = "way-down"
	Caution          Rule = "caution"
	Discount         Rule = "discount"
	Division         Rule = "division"
	SecondSearch     Rule = "second-search"
	CoarseRefinement Rule = "coarse-refinement"
	Restarts         Rule = "restarts"
	EarlyContraction Rule = "early-contraction"
	LastLevel        Rule = "last-level"
	Sampling         Rule = "sampling"
	Pruning          Rule = "pruning"
	Flood            Rule = "flood"
	SkipJoined       Rule = "skip-joined"
	Growth           Rule = "growth"
	LeaveOutIsolated Rule = "leave-out-isolated"
	DeferVolumes     Rule = "defer-volumes"
)

// Rules lists the rules that can be switched off.
var Rules = []Rule{
	WayDown, Caution, Discount, Division, SecondSearch,
	CoarseRefinement, Restarts, EarlyContraction, LastLevel,
	Sampling, Pruning, Flood, SkipJoined, Growth, LeaveOutIsolated, DeferVolumes,
}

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
