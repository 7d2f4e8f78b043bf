package spectral

// The Fiedler vector, by Lanczos iteration on the normalised Laplacian
// L = I − D^(−1/2) A D^(−1/2), with its known null vector √D·1 projected out at
// every step.
//
// The basis is neither stored nor kept orthogonal, which does no harm before the
// lowest eigenvalue has converged (Paige 1980). A first pass finds the eigenvector's
// coordinates; a second repeats the same steps and adds the basis vectors up. So
// memory is a few vectors, however many steps a long thin graph needs.
//
// Sums run over fixed ranges in a fixed order, and no product is fused with an
// addition, so the result does not depend on the number of workers.

import (
	"math"

	"github.com/plouvain/plouvain/engine/internal/dendro"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/sched"
)

const (
	// tolerance bounds the residual |Lx − λx| relative to λ, and floor absolutely.
	tolerance, floor = 1e-6, 1e-13
	// maxSteps ends the search on graphs thousands of hops across. The vector is then
	// a mix of the smoothest eigenvectors, which still orders the vertices well.
	maxSteps = 1 << 13
	// verticesPerTask makes a task last some tens of microseconds.
	verticesPerTask = 1 << 11
)

type lanczos struct {
	team                    *sched.Team
	graph                   *dendro.Graph
	scale, null             []float64 // 1/√degree, and the unit null vector
	previous, current, next []float64
	scaled                  []float64 // current, times scale
	beta                    float64   // couples previous and current
}

// fiedlerVector returns x, up to a factor, for a connected graph of two or more vertices.
func fiedlerVector(team *sched.Team, g *dendro.Graph, degrees []float64) []float64 {
	l := newLanczos(team, g, degrees)
	coordinates := l.converge()
	fiedler := make([]float64, len(degrees))
	l.restart()
	for step, coordinate := range coordinates {
		if step > 0 {
			l.step()
		}
		team.Ranges(len(fiedler), verticesPerTask, func(_, lo, hi int) {
			for v := lo; v < hi; v++ {
				fiedler[v] += float64(coordinate * l.scaled[v])
			}
		})
	}
	return fiedler
}

func newLanczos(team *sched.Team, g *dendro.Graph, degrees []float64) *lanczos {
	l := &lanczos{team: team, graph: g}
	for _, vector := range []*[]float64{&l.scale, &l.null, &l.previous, &l.current, &l.next, &l.scaled} {
		*vector = make([]float64, len(degrees))
	}
	var volume float64
	for _, degree := range degrees {
		volume += degree
	}
	for v, degree := range degrees {
		l.scale[v], l.null[v] = 1/math.Sqrt(degree), math.Sqrt(degree/volume)
	}
	return l
}

// converge returns the eigenvector's coordinates in the Lanczos basis.
func (l *lanczos) converge() []float64 {
	const (
		checkEvery = 8    // a check costs more as steps add up, so let them grow by an eighth
		exhausted  = 1e-6 // a β this small may mean that the basis is complete
	)
	var t tridiagonal
	l.restart()
	for steps, check := 1, checkEvery; ; steps++ {
		alpha := l.step()
		t.diagonal, t.beside = append(t.diagonal, alpha), append(t.beside, l.beta)
		if steps < check && l.beta > exhausted {
			continue
		}
		value, coordinates := t.lowest()
		if residual := l.beta * math.Abs(coordinates[steps-1]); residual <= max(tolerance*value, floor) || steps >= maxSteps {
			return coordinates
		}
		check = min(steps+max(checkEvery, steps/checkEvery), maxSteps)
	}
}

// restart makes current the same random unit vector each time.
func (l *lanczos) restart() {
	source := random.New(uint64(len(l.next)))
	var overlap float64
	for v := range l.next {
		l.next[v] = source.Float64() - 0.5
		overlap += float64(l.next[v] * l.null[v])
	}
	clear(l.current)
	l.advance(0, overlap)
}

// step moves on to the next basis vector, and returns α for the one it leaves.
func (l *lanczos) step() (alpha float64) {
	p := sched.Reduce(l.team, len(l.next), verticesPerTask, products{}, l.multiply, products.plus)
	// Removing α·current brings in current's own rounding error along the null
	// vector. Left there, it would grow by α/β at every step.
	l.advance(p.alpha, p.nextNull-float64(p.alpha*p.currentNull))
	return p.alpha
}

// products holds next·current, next·null and current·null.
type products struct{ alpha, nextNull, currentNull float64 }

func (p products) plus(q products) products {
	return products{p.alpha + q.alpha, p.nextNull + q.nextNull, p.currentNull + q.currentNull}
}

// multiply sets next to L·current − β·previous over a range.
func (l *lanczos) multiply(_, lo, hi int) (p products) {
	scaled := l.scaled
	for v := lo; v < hi; v++ {
		neighbours, weights := l.graph.Row(v)
		own, sum := scaled[v], 0.0
		for i, u := range neighbours {
			sum += float64(weights[i] * (own - scaled[u]))
		}
		next, current, null := float64(sum*l.scale[v])-float64(l.beta*l.previous[v]), l.current[v], l.null[v]
		l.next[v] = next
		p = p.plus(products{float64(next * current), float64(next * null), float64(current * null)})
	}
	return p
}

// advance removes from next its parts along current and the null vector, and makes
// it, at unit length, the current vector.
func (l *lanczos) advance(alpha, overlap float64) {
	l.beta = math.Sqrt(sched.Sum(l.team, len(l.next), verticesPerTask, func(_, lo, hi int) (square float64) {
		next, current, null := l.next[lo:hi], l.current[lo:hi], l.null[lo:hi]
		for v := range next {
			next[v] -= float64(alpha*current[v]) + float64(overlap*null[v])
			square += float64(next[v] * next[v])
		}
		return square
	}))
	l.previous, l.current, l.next = l.current, l.next, l.previous
	l.team.Ranges(len(l.current), verticesPerTask, func(_, lo, hi int) {
		current, scaled, scale, factor := l.current[lo:hi], l.scaled[lo:hi], l.scale[lo:hi], 1/l.beta
		for v := range current {
			current[v] *= factor
			scaled[v] = current[v] * scale[v]
		}
	})
}
