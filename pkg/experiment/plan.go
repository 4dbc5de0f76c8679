package experiment

import (
	"cmp"

	"github.com/modewise/modewise/internal/assess/diagnosis"
	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/spec/bundling"
	"github.com/modewise/modewise/internal/spec/sizing"
	"github.com/modewise/modewise/internal/tucker/synthetic"
	"github.com/modewise/modewise/pkg/tensorio"
)

// Plan is what a spec would build. Its fields are for reading.
type Plan struct {
	// Spec has every default filled in, and no key that does not apply to its problem.
	Spec Spec `json:"spec"`
	// Notes says what was decided for the user, and what cannot work. NoteDetails says the same with codes.
	Notes       []string `json:"notes"`
	NoteDetails []Note   `json:"noteDetails"`
	// Goal is the error that counts as recovery. It is nil where no such line can be drawn beforehand.
	Goal             *float64 `json:"goal"`
	Entries          int64    `json:"entries"`
	DegreesOfFreedom int      `json:"degreesOfFreedom"`
	Measurements     int      `json:"measurements"`
	Groups           []Group  `json:"groups"`
	OperatorBytes    float64  `json:"operatorBytes"`
	// DenseBytes is the size of a float64 matrix of Measurements × Entries.
	DenseBytes float64 `json:"denseBytes"`
	// MemoryBytes is the estimated peak for the problem and one run.
	MemoryBytes float64 `json:"memoryBytes"`

	source source
	design *sizing.Design
	budget float64
}

// Note has a fixed Code, a Message for the user, and the Details that the message mentions.
type Note = fault.Note

// Group is one first-stage matrix, with the modes that it measures.
type Group struct {
	Modes []int `json:"modes"`
	Rows  int   `json:"rows"`
	Cols  int   `json:"cols"`
}

// NewPlan checks a spec against its data, which may be nil, and fills in the
// defaults. It allocates nothing large, and refuses a spec that would need
// more bytes than the budget; 0 stands for 2 GiB.
func NewPlan(spec Spec, data *tensorio.Data, budget int64) (*Plan, error) {
	if err := spec.check(); err != nil {
		return nil, asSpecError(err)
	}
	source, err := inspect(data)
	if err != nil {
		return nil, asSpecError(err)
	}
	if spec, err = source.withStoredSolver(spec); err != nil {
		return nil, err
	}
	plan, err := newPlan(spec, source, float64(cmp.Or(budget, limits.DefaultBudget)))
	return plan, asSpecError(err)
}

func newPlan(spec Spec, source source, budget float64) (*Plan, error) {
	p, err := sizePlan(spec, source, budget)
	if err != nil {
		return nil, err
	}
	if p.MemoryBytes > budget {
		return nil, p.overBudget(spec)
	}
	if p.Spec.TargetError > 0 || source.generated() {
		p.Goal = new(diagnosis.Goal(p.Spec.TargetError, 1))
	}
	p.addNotes()
	return p, nil
}

// sizePlan finds the sizes and the memory, which may pass the budget.
func sizePlan(spec Spec, source source, budget float64) (*Plan, error) {
	p := &Plan{Spec: spec.clone(), Groups: []Group{}, source: source, budget: budget}
	if err := p.Spec.resolve(source); err != nil {
		return nil, err
	}
	if err := p.sizeOperator(); err != nil {
		return nil, err
	}
	layout := p.footprint()
	p.resolveTuning(&p.Spec, budget-layout.Bytes())
	p.Entries, p.DegreesOfFreedom, p.Measurements = int64(p.design.Entries()), p.design.Freedom(), p.design.Measurements
	p.OperatorBytes, p.DenseBytes = layout.StoredBytes(), 8*float64(p.Measurements)*float64(p.Entries)
	p.MemoryBytes = layout.Bytes() + p.runBytes(p.Spec)
	return p, nil
}

func (p *Plan) sizeOperator() (err error) {
	target := sizing.Target{Shape: p.Spec.Shape, Rank: p.Spec.Rank, TakesAllKnown: p.Spec.findsRank()}
	target.Known = target.Entries() - p.source.missing
	if bundle := p.source.Bundle; bundle != nil {
		p.design, err = bundling.Describe(bundle, target)
	} else {
		p.design, err = sizing.New(p.Spec.Operator.request(), target)
	}
	if err != nil {
		return err
	}
	p.Spec.Operator = operatorOf(p.design.Request)
	for _, group := range p.design.Groups {
		p.Groups = append(p.Groups, Group(group))
	}
	return nil
}

func (o Operator) request() sizing.Request {
	return sizing.Request{Kind: o.Kind, Ensemble: o.Ensemble, Q: o.Q, M: o.M, P: o.P}
}

func operatorOf(r sizing.Request) Operator {
	return Operator{Kind: r.Kind, Ensemble: r.Ensemble, Q: r.Q, M: r.M, P: r.P}
}

func (p *Plan) addNotes() {
	notes := append([]Note{}, p.design.Notes...)
	if p.design.Given && p.Spec.Noise > 0 {
		p.Spec.Noise = 0
		notes = append(notes, fault.Notef("noise-ignored", nil, "A bundle's measurements are used as they are, so no noise is added."))
	}
	notes = append(notes, diagnosis.Warnings(p.design, !p.Spec.findsRank() || p.source.generated())...)
	if p.source.Tensor != nil && int64(p.Measurements) >= p.Entries {
		notes = append(notes, fault.Notef("no-compression", fault.Details{"measurements": p.Measurements, "entries": p.Entries},
			"Nothing is compressed: %d measurements are taken of %d entries.", p.Measurements, p.Entries))
	}
	p.NoteDetails, p.Notes = notes, fault.Messages(notes)
}

// truthRank is the rank at which a Tucker truth is held, or nil if there is none.
func (p *Plan) truthRank() []int {
	switch bundle := p.source.Bundle; {
	case bundle != nil && bundle.TruthTucker != nil:
		return bundle.TruthTucker.Core.Shape
	case !p.source.generated():
		return nil
	case p.Spec.Truth.Kind == catalogue.PictureTruth:
		return synthetic.PictureRank
	case p.Spec.Truth.Rank != nil:
		return p.Spec.Truth.Rank
	}
	return p.Spec.Rank
}
