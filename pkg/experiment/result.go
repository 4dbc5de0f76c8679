package experiment

import (
	"runtime"
	"slices"

	"github.com/modewise/modewise/internal/assess/diagnosis"
	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/fitting/gaps"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/tucker/score"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/tensor"
)

// Result is where a run ended, and how it got there.
type Result struct {
	Status     abwrgd.Status `json:"status"`
	Verdict    Verdict       `json:"verdict"`
	Iterations int           `json:"iterations"`
	// Error is relative, as Residual is; it is nil with no truth.
	Error    *float64 `json:"error"`
	Residual float64  `json:"residual"`
	// Seconds covers the start and the iterations; SetupSeconds, drawing the problem.
	Seconds      float64 `json:"seconds"`
	SetupSeconds float64 `json:"setupSeconds"`
	// MemoryBytes is what the Go runtime has taken from the system.
	MemoryBytes float64  `json:"memoryBytes"`
	Trace       []Record `json:"trace"`
	// Spec has every default filled in.
	Spec        Spec     `json:"spec"`
	Notes       []string `json:"notes"`
	NoteDetails []Note   `json:"noteDetails"`
	Advice      []Advice `json:"advice"`
	// Misses are the known entries that a poor fit misses most.
	Misses     []Miss      `json:"misses"`
	Unfillable *Unfillable `json:"unfillable,omitempty"`
	// Estimate and Smoothed are self-tuning's, though on a sketch every method has an Estimate. The rank that it found is the core's shape.
	Estimate *Estimate      `json:"estimate,omitempty"`
	Smoothed []int          `json:"smoothed,omitzero"`
	Tucker   *tensor.Tucker `json:"-"`
	// Modes and Labels are the data's, where it has any.
	Modes  []string   `json:"-"`
	Labels [][]string `json:"-"`
}

// Miss is a known entry, by its index from 0, with the fit's value for it.
type Miss struct {
	Index  []int   `json:"index"`
	Value  float64 `json:"value"`
	Fitted float64 `json:"fitted"`
}

// Unfillable describes the gaps that the known entries do not determine. Its method
// Has(index []int) bool tells whether a gap is one of them, and works on nil too.
type Unfillable = gaps.Unfillable

// Result reports the run so far, as cancelled if it has not ended. The run can go on.
func (r *Run) Result() *Result {
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	p := r.problem
	result := &Result{
		Status: r.Status(), Verdict: r.Verdict(), Iterations: r.current.Iteration, Error: r.current.Error, Residual: r.current.Residual,
		Seconds: r.current.Seconds, SetupSeconds: p.SetupSeconds, MemoryBytes: float64(memory.Sys),
		Trace: r.Trace(), Spec: r.spec.clone(), NoteDetails: r.notes(), Advice: []Advice{}, Misses: []Miss{},
		Unfillable: r.Unfillable(), Estimate: r.Estimate(), Smoothed: r.Smoothed(),
		Tucker: r.Iterate(), Modes: p.Plan.source.Modes, Labels: p.Plan.source.Labels,
	}
	result.Notes = fault.Messages(result.NoteDetails)
	if r.status == abwrgd.Running {
		result.Status, result.Trace = abwrgd.Cancelled, append(result.Trace, r.current)
	} else {
		result.Advice = r.advice()
	}
	if code := result.Verdict.Code; (code == diagnosis.PoorFit || code == diagnosis.NoBetterThanMean) && r.misses() != nil {
		for _, miss := range r.misses().Worst {
			result.Misses = append(result.Misses, Miss(miss))
		}
	}
	return result
}

// resultOfNothing is that of a run that was cancelled before its problem was drawn.
func (p *Plan) resultOfNothing() *Result {
	zeros, record := score.Constant(p.Spec.Shape, 0), Record{Residual: 1}
	zeros.Pad(p.Spec.Rank)
	if p.truthRank() != nil || p.source.denseTruth() != nil {
		record.Error = new(1.0)
	}
	return &Result{
		Status: abwrgd.Cancelled, Verdict: Verdict{Code: diagnosis.Unfinished, Message: "was cancelled before it began"},
		Error: record.Error, Residual: record.Residual, Trace: []Record{record}, Spec: p.Spec, Notes: p.Notes, NoteDetails: p.NoteDetails,
		Advice: []Advice{}, Misses: []Miss{}, Tucker: zeros, Modes: p.source.Modes, Labels: p.source.Labels,
	}
}

func (r *Run) notes() []Note {
	p := r.problem
	notes := slices.Clone(p.Plan.NoteDetails)
	if kernel.Norm(p.y) == 0 {
		notes = slices.Insert(notes, 0, fault.Notef("all-zero", nil, "Every measurement is zero, so the answer is the tensor of zeros."))
	}
	if p.HasTruth() && p.unseen == nil && !r.spec.findsRank() {
		notes = append(notes, fault.Notef("nothing-held-back", nil, "The solver saw every known entry, so none is left to measure an error on. Lower p to hold some back."))
	}
	if estimate := r.Estimate(); estimate != nil && estimate.Structured {
		notes = append(notes, fault.Notef("structured-gaps", nil,
			"The gaps come in runs or blocks, so values were held out in the same shapes. The estimate of the error may still be low."))
	}
	if len(r.Smoothed()) > 0 {
		if bridged := r.bridges().Bridged; bridged != nil {
			notes = append(notes, fault.Notef("filled-from-neighbours", fault.Details{"slices": bridged.Slices},
				"The known entries alone do not determine %s. Smoothing has filled them from their neighbours.", bridged.Describe(r.names())))
		}
	}
	if small := r.smallSlices(); small != nil {
		notes = append(notes, fault.Notef("mixed-scales", fault.Details{"slices": small.Slices},
			"The slices differ widely in scale, and the error is that of the large ones. It says nothing about %s. "+
				"For variables in their own units, use fill.", small.Describe(r.names())))
	}
	if spikes := r.spikes(); spikes != nil {
		notes = append(notes, fault.Notef("spikes", fault.Details{"positions": spikes},
			"The data stands far out from the rest at %s. If that is a fault, mark it as missing.", r.describeEntries(spikes)))
	}
	return notes
}
