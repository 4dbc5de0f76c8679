package selftuning

import (
	"math"

	"github.com/modewise/modewise/internal/kernel"
	"github.com/modewise/modewise/internal/linalg"
	"github.com/modewise/modewise/pkg/tensor"
)

var (
	// Shorter modes are not smoothed.
	leastSmoothed = 6
	leastMu       = 2.0
	muRatio       = 4.0
	bendShare     = 0.25
	// A mode counts as ordered if its neighbouring rows agree by this many standard deviations more than chance.
	orderEvidence = 2.5
	// A change of smoothing must promise this share of the squared held-out error.
	leastPromise = 0.001
	probeMoves   = 2
)

// prober chooses the smoothing. It predicts what another Q would make of a factor, with
// all else held still, and scores that on the held-out measurements: one Apply instead of a fit.
type prober struct {
	data *measurements
	// Scratch.
	curvature curvature
	solver    columnSolver
	trial     model
	image     []float64
	// pulls holds, for each fold, the right-hand side of the equations that the factor solves.
	pulls []linalg.Buffer
	// strengths are those of the factor's columns.
	strengths [][]float64
}

// adjust moves each mode's smoothing where the held-out error falls, and tells whether any moved.
func (p *prober) adjust(c *candidate, folds []*fold) (moved bool) {
	p.pulls, p.strengths = linalg.Resize(p.pulls, len(folds)), linalg.Resize(p.strengths, len(folds))
	for k, n := range p.data.shape {
		if n < leastSmoothed {
			continue
		}
		for f := range folds {
			p.findPull(c, folds, f, k)
		}
		if !c.roughness[k].smooths() && !p.looksOrdered(c, k) {
			continue
		}
		chosen := p.choose(c, folds, k)
		if chosen == c.roughness[k] {
			continue
		}
		for f := range folds {
			p.respond(c.models[f].Factors[k], c.lambda, folds[f].coverage[k], f, chosen)
		}
		c.roughness[k], moved = chosen, true
	}
	return moved
}

func (p *prober) choose(c *candidate, folds []*fold, k int) *roughness {
	best := c.roughness[k]
	least := p.predict(c, folds, k, best)
	tried := map[[2]float64]bool{{best.mu, best.nu}: true}
	for range probeMoves {
		from := best
		for _, setting := range neighbours(from, p.data.shape[k]) {
			if tried[setting] {
				continue
			}
			tried[setting] = true
			q := newRoughness(p.data.shape[k], setting[0], setting[1])
			if miss := p.predict(c, folds, k, q); miss < (1-leastPromise)*least {
				best, least = q, miss
			}
		}
		if best == from {
			break
		}
	}
	return best
}

// neighbours are the settings (μ, ν) one move away: more, less, and the other kind.
func neighbours(q *roughness, n int) (settings [][2]float64) {
	if !q.smooths() {
		return [][2]float64{{leastMu, 0}, {leastMu * muRatio, 0}}
	}
	bend := q.nu / square(q.mu)
	if more := q.mu * muRatio; more <= min(4*square(float64(n)), 1e6) {
		settings = append(settings, [2]float64{more, bend * more * more})
	}
	if less := q.mu / muRatio; less >= leastMu {
		settings = append(settings, [2]float64{less, bend * less * less})
	} else {
		settings = append(settings, [2]float64{})
	}
	if bendShare == 0 {
		return settings
	}
	if bend == 0 {
		mu := max(leastMu, q.mu/muRatio)
		return append(settings, [2]float64{mu, bendShare * mu * mu})
	}
	return append(settings, [2]float64{q.mu * muRatio, 0})
}

// findPull sets pulls[f] to (eⱼ·W + λ·Q)·uⱼ for each column j.
func (p *prober) findPull(c *candidate, folds []*fold, f, k int) {
	x := &c.models[f].Tucker
	p.curvature.measure(x)
	p.strengths[f] = append(p.strengths[f][:0], p.curvature.strengths[k]...)
	u := x.Factors[k].Mat()
	pull := p.pulls[f].ResizeMat(u.Rows, u.Cols)
	for i, weight := range folds[f].coverage[k] {
		kernel.Times(pull.Row(i), u.Row(i), p.strengths[f])
		kernel.Scale(pull.Row(i), weight)
	}
	c.roughness[k].addTimes(pull, c.lambda, u)
}

func (p *prober) respond(dst *tensor.Dense, lambda float64, coverage []float64, f int, q *roughness) {
	linalg.Copy(dst, p.pulls[f].Mat)
	p.solver.factorise(p.strengths[f], coverage, lambda, q)
	p.solver.solve(dst.Data)
}

func (p *prober) predict(c *candidate, folds []*fold, k int, q *roughness) (miss float64) {
	p.image = linalg.Resize(p.image, len(p.data.y))
	for f, on := range folds {
		p.trial.Set(&c.models[f].Tucker)
		p.respond(p.trial.Factors[k], c.lambda, on.coverage[k], f, q)
		p.data.measure(p.image, &p.trial.Tucker)
		p.data.misfit(p.image, &p.trial, on, p.data.centred)
		miss += p.trial.heldSquare
	}
	return miss
}

// looksOrdered tests the correlation of neighbouring rows in a factor that is not smoothed.
// Under a random order each column's has mean −1/n and variance 1/n.
func (p *prober) looksOrdered(c *candidate, k int) bool {
	u := c.models[0].Factors[k].Mat()
	n, sum := float64(u.Rows), 0.0
	for j := range u.Cols {
		var mean, squares, products float64
		for i := range u.Rows {
			mean += u.Data[i*u.Cols+j] / n
		}
		for i := range u.Rows {
			value := u.Data[i*u.Cols+j] - mean
			squares += value * value
			if i > 0 {
				products += value * (u.Data[(i-1)*u.Cols+j] - mean)
			}
		}
		// The leading columns speak most clearly, so every number of them is tested.
		if sum += products/(squares+tiny) + 1/n; sum*math.Sqrt(n/float64(j+1)) > orderEvidence {
			return true
		}
	}
	return false
}
