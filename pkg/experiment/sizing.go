package experiment

import (
	"cmp"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/limits"
	"github.com/modewise/modewise/pkg/tensor"
)

// The defaults below decide which problem a spec draws, so they may never change.

// Where neither q nor m is given and the first stage would have more entries than this, q is 1.
const largestDefaultFirstStage = 1 << 24

func (p *Plan) settleOperator() error {
	op := &p.Spec.Operator
	p.Groups = []Group{}
	if p.bundle != nil {
		return p.describeBundle()
	}
	if missing := int(p.Entries) - p.known; missing > 0 && op.Kind != completion {
		p.note("%d of the %d entries are missing. Other measurements would mix them in, so the tensor is completed from known entries instead.", missing, p.Entries)
		if op.Kind != "" || op.P > p.known {
			// That p counted measurements of another kind.
			op.P = 0
		}
		op.Kind = completion
	}
	op.Kind, op.Ensemble = cmp.Or(op.Kind, twoStage), cmp.Or(op.Ensemble, sors)
	switch op.Kind {
	case completion:
		*op = Operator{Kind: completion, P: cmp.Or(op.P, p.defaultObserved())}
		if p.Measurements = op.P; op.P > p.known {
			return refuse("operator.p", "is %d, but the tensor has only %d known entries: choose at most that many", op.P, p.known)
		}
		return nil
	case vectorized:
		op.Q, op.M = 0, nil
		return p.settleLastStage()
	case oneStage:
		op.P = 0
	}
	if err := p.settleFirstStage(); err != nil {
		return err
	}
	if op.Kind == oneStage {
		p.Measurements = int(p.middleSize())
		return nil
	}
	return p.settleLastStage()
}

// defaultP is a comfortable multiple of the degrees of freedom.
func defaultP(freedom int) int { return min(8*freedom+200, limits.MaxMeasurements) }

// mostObserved holds a tenth of the known entries back, so that there is an error to report.
func (p *Plan) mostObserved() int { return p.known - p.known/10 }

func (p *Plan) defaultObserved() int {
	most := min(p.mostObserved(), limits.MaxMeasurements)
	if p.known < int(p.Entries) {
		return most
	}
	return min(most, 20*max(p.DegreesOfFreedom, slices.Max(p.Spec.Rank)*int(math.Sqrt(float64(p.Entries)))))
}

// usefulRows is where more rows stop helping. A square Gaussian matrix, unlike a SORS one, is still ill-conditioned.
func (p *Plan) usefulRows(cols int) int {
	if p.Spec.Operator.Ensemble == sors {
		return min(cols, limits.MaxMeasurements)
	}
	return min(3*cols, limits.MaxMeasurements)
}

// middleSize is the length of what the last stage measures.
func (p *Plan) middleSize() float64 {
	if len(p.Groups) == 0 {
		return float64(p.Entries)
	}
	size := 1.0
	for _, group := range p.Groups {
		size *= float64(group.Rows)
	}
	return size
}

func (p *Plan) firstStageEntries() (entries float64) {
	for _, group := range p.Groups {
		entries += float64(group.Rows) * float64(group.Cols)
	}
	return entries
}

func (p *Plan) groupBy(q int) {
	var counts []int
	for modes := range slices.Chunk(p.Spec.Shape, q) {
		counts = append(counts, len(modes))
	}
	p.Spec.Operator.Q = q
	p.setGroups(counts)
}

// defaultRows keeps a group's core apart, and leaves room for its factors.
func (p *Plan) defaultRows(group Group) int {
	factors := 0
	for _, k := range group.Modes {
		factors += p.Spec.Shape[k] * p.Spec.Rank[k]
	}
	return min(p.usefulRows(group.Cols), 2*tensor.Size(p.groupSizes(p.Spec.Rank, group))+3*factors/(2*len(p.Groups))+8)
}

// chooseRows also makes the first stage's output twice as long as p, where it can.
func (p *Plan) chooseRows() {
	for g, group := range p.Groups {
		p.Groups[g].Rows = p.defaultRows(group)
	}
	wanted := 2 * float64(cmp.Or(p.Spec.Operator.P, defaultP(p.DegreesOfFreedom)))
	for growing := true; growing && p.middleSize() < wanted; {
		growing = false
		for g, group := range p.Groups {
			p.Groups[g].Rows = min(p.usefulRows(group.Cols), group.Rows+group.Rows/16+1)
			growing = growing || p.Groups[g].Rows > group.Rows
		}
	}
}

func (p *Plan) settleFirstStage() error {
	op := &p.Spec.Operator
	mayRegroup := op.Q == 0
	p.groupBy(cmp.Or(op.Q, 2))
	if op.M != nil {
		if err := p.takeRows(op.M); err != nil {
			return err
		}
	} else if p.chooseRows(); mayRegroup && p.firstStageEntries() > largestDefaultFirstStage {
		p.regroupIfSmaller()
	}
	op.M = nil
	for _, group := range p.Groups {
		op.M = append(op.M, group.Rows)
	}
	if op.Kind == oneStage && p.middleSize() > limits.MaxMeasurements {
		return refuse("operator.m", "%s makes %.3g measurements, and the limit is %d: lower it, or add a second stage", list(op.M), p.middleSize(), limits.MaxMeasurements)
	}
	return nil
}

func (p *Plan) regroupIfSmaller() {
	single := *p
	single.groupBy(1)
	single.chooseRows()
	// The second stage keeps about six numbers for each one that it reads.
	if single.firstStageEntries()+6*single.middleSize() < p.firstStageEntries()+6*p.middleSize() {
		*p = single
		p.note("Each mode is measured on its own (q = 1): matrices for pairs of these modes would be very large.")
	}
}

func (p *Plan) takeRows(m []int) error {
	if len(m) > 1 && len(m) != len(p.Groups) {
		return refuse("operator.m", "has %d numbers, but q = %d makes %d groups: give one for each, or a single number", len(m), p.Spec.Operator.Q, len(p.Groups))
	}
	var cols []int
	lowered := 0
	for g, group := range p.Groups {
		cols, p.Groups[g].Rows = append(cols, group.Cols), m[min(g, len(m)-1)]
		if p.Spec.Operator.Ensemble == sors && p.Groups[g].Rows > group.Cols {
			p.Groups[g].Rows, lowered = group.Cols, lowered+1
		}
	}
	if lowered == len(p.Groups) || (lowered > 0 && len(m) > 1) {
		return refuse("operator.m", "is too large: a SORS matrix has no more rows than columns, so choose at most %s", list(cols))
	}
	if lowered > 0 {
		p.note("A group with fewer than m = %d entries keeps them all.", m[0])
	}
	return nil
}

func (p *Plan) settleLastStage() error {
	op, cols := &p.Spec.Operator, p.middleSize()
	op.P = cmp.Or(op.P, min(defaultP(p.DegreesOfFreedom), p.usefulRows(int(min(cols, limits.MaxMeasurements)))))
	if p.Measurements = op.P; op.Ensemble != sors || float64(op.P) <= cols {
		return nil
	}
	cure := "the tensor has %.0f entries: choose at most that many"
	if op.Kind == twoStage {
		cure = "the first stage leaves %.0f numbers: choose at most that many, or raise m"
	}
	return refuse("operator.p", "is %d, but a SORS matrix has no more rows than columns, and "+cure, op.P, cols)
}
