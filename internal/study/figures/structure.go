package figures

import (
	"fmt"
	"math"
	"slices"

	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/tensor"
)

// TruncationRequest asks for some frames of the picture at a rank.
type TruncationRequest struct {
	Rank   []int `json:"rank"`
	Frames []int `json:"frames"`
}

// Truncation is the picture's truncated HOSVD.
type Truncation struct {
	Shape    []int `json:"shape"`
	TrueRank []int `json:"trueRank"`
	// Core is a matrix, with the first two modes along its rows.
	Core    Tensor   `json:"core"`
	Factors []Tensor `json:"factors"`
	// Original and Truncated hold each frame as row × column × colour.
	Original  []Tensor `json:"original"`
	Truncated []Tensor `json:"truncated"`
	Error     float64  `json:"error"`
	// Stored counts the numbers in the core and the factors, and Entries those of the whole.
	Stored  int   `json:"stored"`
	Entries int64 `json:"entries"`
}

func frameOf(picture *tensor.Tucker, frame int) Tensor {
	return Tensor(*picture.Slice([]int{0, 1, 2}, []int{0, 0, 0, frame}))
}

// Truncate cuts the picture down to a rank.
func Truncate(r TruncationRequest) (*Truncation, error) {
	problem, err := draw(experiment.Spec{Truth: experiment.Truth{Kind: "picture"}})
	if err != nil {
		return nil, err
	}
	truth := problem.truth
	t := &Truncation{Shape: truth.Shape(), TrueRank: truth.Core.Shape, Entries: problem.Plan.Entries}
	fits := len(r.Rank) == len(t.TrueRank)
	for k := 0; fits && k < len(r.Rank); k++ {
		fits = r.Rank[k] >= 1 && r.Rank[k] <= t.TrueRank[k]
	}
	if !fits {
		return nil, fmt.Errorf("rank %v must lie between 1 and the picture's own, %v, in every mode", r.Rank, t.TrueRank)
	}
	// The truth's factors are orthonormal, so the HOSVD of its core gives its own.
	cut := tensor.HOSVD(truth.Core, r.Rank)
	for k, factor := range cut.Factors {
		cut.Factors[k] = factor.ModeProduct(0, truth.Factors[k])
		t.Factors = append(t.Factors, Tensor(*cut.Factors[k]))
		t.Stored += len(cut.Factors[k].Data)
	}
	t.Stored += len(cut.Core.Data)
	t.Core = Tensor{[]int{r.Rank[0] * r.Rank[1], r.Rank[2] * r.Rank[3]}, cut.Core.Data}
	t.Error = tensor.Distance(cut, truth) / truth.Core.Norm()
	for _, frame := range r.Frames {
		t.Original, t.Truncated = append(t.Original, frameOf(truth, frame)), append(t.Truncated, frameOf(cut, frame))
	}
	return t, nil
}

// StorageRequest asks for the operator of a spec, and for its like at other sizes n of every mode.
type StorageRequest struct {
	Spec  experiment.Spec `json:"spec"`
	Sizes []int           `json:"sizes"`
}

// Storage holds a spec's plan, and the bytes of three operators at each size. The dense and the Gaussian one both
// count 8 bytes an entry, though our own Gaussian second stage is rounded to take less. SORS is what ours holds.
type Storage struct {
	Plan     *experiment.Plan `json:"plan"`
	Dense    []float64        `json:"dense"`
	Gaussian []float64        `json:"gaussian"`
	SORS     []float64        `json:"sors"`
}

// MeasureStorage only plans, so no memory budget applies.
func MeasureStorage(r StorageRequest) (*Storage, error) {
	plan, err := experiment.NewPlan(r.Spec, nil, math.MaxInt64)
	if err != nil {
		return nil, err
	}
	s := &Storage{Plan: plan}
	for _, n := range r.Sizes {
		spec := r.Spec
		spec.Shape, spec.Operator.Ensemble = slices.Repeat([]int{n}, len(spec.Shape)), "sors"
		if plan, err = experiment.NewPlan(spec, nil, math.MaxInt64); err != nil {
			return nil, err
		}
		firstStage, secondStage := 0.0, float64(plan.Measurements)
		for _, group := range plan.Groups {
			firstStage += float64(group.Rows) * float64(group.Cols)
			secondStage *= float64(group.Rows)
		}
		s.Dense, s.SORS = append(s.Dense, plan.DenseBytes), append(s.SORS, plan.OperatorBytes)
		s.Gaussian = append(s.Gaussian, 8*(firstStage+secondStage))
	}
	return s, nil
}
