// Package footprint estimates the peak memory of a problem and its runs before any of it is allocated.
// It counts in floating point, so that no product overflows.
package footprint

import (
	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/numeric/dct"
	"github.com/modewise/modewise/internal/numeric/kernel"
)

const (
	word = 8
	// runtimeBytes is what the wasm instance takes before its first problem, and its heap's granularity.
	runtimeBytes = 14 << 20
	// leftBehind is the garbage that may stay uncollected. Beyond it, later work reuses the memory.
	leftBehind = 4 << 20
)

// Group is one first-stage matrix, with the consecutive modes that it measures.
type Group struct {
	Modes      []int
	Rows, Cols int
}

// Of picks the group's numbers from those of all modes.
func (g Group) Of(perMode []int) []int { return perMode[g.Modes[0]:][:len(g.Modes)] }

// Stage is what follows the first stage, or measures the tensor itself where there is none.
type Stage int

// A Matrix is of the operator's ensemble, and Sampling reads entries.
const (
	NoStage Stage = iota
	Matrix
	Sampling
)

// Operator is how an operator is built.
type Operator struct {
	Shape        []int
	Groups       []Group
	Last         Stage
	Measurements int
	// Ensemble is "" for a matrix of float64.
	Ensemble string
	// Given is set where the matrices come from a file. Ensemble is then the last stage's alone.
	Given bool
}

// Problem is an operator with a truth, if it has one: dense, or in Tucker form at TruthRank.
type Problem struct {
	Operator
	DenseTruth bool
	TruthRank  []int
}

func product(sizes []int) float64 {
	total := 1.0
	for _, size := range sizes {
		total *= float64(size)
	}
	return total
}

// MiddleSize is the length of what the last stage measures.
func (o Operator) MiddleSize() float64 {
	if len(o.Groups) == 0 {
		return product(o.Shape)
	}
	size := 1.0
	for _, group := range o.Groups {
		size *= float64(group.Rows)
	}
	return size
}

// FirstStageEntries counts the entries of the first stage's matrices.
func (o Operator) FirstStageEntries() (entries float64) {
	for _, group := range o.Groups {
		entries += float64(group.Rows) * float64(group.Cols)
	}
	return entries
}

// LastStageBytes gives what the last stage stores, and its working space.
func (o Operator) LastStageBytes() (stored, working float64) {
	rows, cols := float64(o.Measurements), o.MiddleSize()
	switch {
	case o.Last == NoStage:
		return 0, 0
	case o.Last == Sampling:
		return word * rows, word * rows
	case o.Ensemble == catalogue.SORS:
		stored = word * (rows + cols)
		if cols > limits.MaxMeasurements {
			return stored, 3 * stored
		}
		return stored, dct.Bytes(o.Measurements, int(cols))
	case o.Ensemble == catalogue.Gaussian:
		return kernel.Int16Bytes(rows, cols)
	case o.Ensemble == catalogue.Rademacher:
		// Cores that share a product have a sum each, for no fewer than 1024 columns.
		return rows * (cols + 7) / 8, word * rows * min(15, cols/1024)
	}
	return word * rows * cols, 0
}

func (o Operator) firstIsSORS() bool { return o.Ensemble == catalogue.SORS && !o.Given }

func (o Operator) isTransformed(group Group) bool {
	return o.firstIsSORS() && dct.Pays(group.Rows, group.Cols)
}

// StoredBytes is the size of the operator itself.
func (o Operator) StoredBytes() float64 {
	stored, _ := o.LastStageBytes()
	for _, group := range o.Groups {
		if o.isTransformed(group) {
			stored += word * (float64(group.Rows) + float64(group.Cols))
		} else {
			stored += word * float64(group.Rows) * float64(group.Cols)
		}
	}
	return stored
}

// measuringBytes is what measuring a Tucker truth takes for a moment.
func (p Problem) measuringBytes() float64 {
	if p.TruthRank == nil {
		return 0
	}
	return p.evaluatorBytes(p.TruthRank)
}

// Bytes is what the problem takes with no run open.
func (p Problem) Bytes() float64 {
	_, working := p.LastStageBytes()
	bytes := runtimeBytes + p.StoredBytes() + working + 2*word*float64(p.Measurements)
	for _, group := range p.Groups {
		switch rows, cols := float64(group.Rows), float64(group.Cols); {
		case p.isTransformed(group):
			if bytes += dct.Bytes(group.Rows, group.Cols); p.DenseTruth {
				// A few fibres are transformed together.
				bytes += word * min(8, product(p.Shape)/cols) * (rows + cols)
			}
		case p.firstIsSORS():
			// Writing a matrix out leaves a table of cosines, or its compact form, behind.
			bytes += 5 * word * cols
		default:
			bytes += 3 * (rows + 4) * (cols + 16)
		}
	}
	if p.TruthRank != nil {
		bytes += min(p.measuringBytes(), leftBehind) + 3*p.tuckerBytes(p.TruthRank)
	}
	if p.DenseTruth {
		size := product(p.Shape)
		bytes += word * size
		for _, group := range p.Groups {
			size *= float64(group.Rows) / float64(group.Cols)
			bytes += word * size
		}
		if len(p.Groups) > 0 {
			bytes += word * size
		}
	}
	return bytes
}
