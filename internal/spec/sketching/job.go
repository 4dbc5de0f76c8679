package sketching

import (
	"cmp"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/tucker/sketch"
	"github.com/modewise/modewise/pkg/tensor"
)

// Options say what sketch to take, and of what.
type Options struct {
	// Size is that of the sketch's file, in bytes.
	Size int64
	// Rank may be nil, or one number for all modes.
	Rank []int
	Seed int64
	// Shape is the whole tensor's, where the arrays hold only its slices from Offset on. With nil, one array is the tensor.
	Shape  []int
	Offset int
	// Stacked is the number of arrays, where each is one slice. It stands in for a Shape that is nil.
	Stacked int
	// Budget is the memory that the job may take. 0 stands for the default.
	Budget int64
	// Keep is the number of true slices to set aside.
	Keep int
}

// Job sketches arrays that follow one another along the first mode. It is of no use after an error.
type Job struct {
	Options
	// Design is set by the first array.
	Design sketch.Design
	Notes  []fault.Note

	pass *sketch.Pass
	// next is the slice at which the next array begins.
	next int
	file file
	// kept takes keptBytes once all its slices have come.
	kept      []Kept
	keptBytes float64
}

// Start begins a job.
func Start(options Options) (*Job, error) {
	j := &Job{Options: options, next: options.Offset}
	j.Budget = cmp.Or(j.Budget, limits.DefaultBudget)
	switch {
	case j.Shape == nil && j.Offset != 0:
		return nil, badOption("shape", "a part with an offset needs the shape of the whole tensor too")
	case j.Shape == nil:
		return j, nil
	}
	if err := j.prepare(j.Shape); err != nil {
		return nil, err
	}
	if j.Offset < 0 || j.Offset >= j.Shape[0] {
		return nil, badOption("offset", "the offset is %d, but the first mode has the slices 0 to %d", j.Offset, j.Shape[0]-1)
	}
	return j, nil
}

func (j *Job) prepare(shape []int) (err error) {
	if j.Design, err = NewDesign(shape, j.Size, j.Rank, j.Seed); err != nil {
		return err
	}
	j.kept, j.keptBytes = placeKept(j.Design, j.Keep)
	if needed := j.neededBytes(); needed > float64(j.Budget) {
		return fault.Errorf("over-budget", fault.Details{"needed": math.Ceil(needed), "budget": j.Budget},
			"sketching a %s tensor into %s needs %s, and the memory budget is %s: raise the budget, or lower the size",
			array.ShapeText(shape), limits.Bytes(float64(j.Size)), limits.Bytes(needed), limits.Bytes(float64(j.Budget)))
	}
	if entries := tensor.Size(shape); j.Design.Measurements == entries {
		j.Note(fault.Notef("no-compression", fault.Details{"measurements": entries, "entries": entries},
			"Nothing is compressed: this size has room for all %d entries.", entries))
	}
	j.pass = sketch.NewPass(j.Design)
	return nil
}

// Note keeps the first note of each code, since every file of a stack may raise the same.
func (j *Job) Note(notes ...fault.Note) {
	for _, note := range notes {
		if !slices.ContainsFunc(j.Notes, func(kept fault.Note) bool { return kept.Code == note.Code }) {
			j.Notes = append(j.Notes, note)
		}
	}
}

// neededBytes counts the pass, the kept slices, and the row that is being read.
func (j *Job) neededBytes() float64 {
	_, cols := j.Design.Matrix()
	return j.Design.PassBytes() + j.keptBytes + 8*float64(cols)
}

// place gives the rows of the tensor that the next array holds.
func (j *Job) place(shape []int) (first, count int, err error) {
	if j.pass == nil {
		whole := shape
		if j.Stacked > 0 {
			whole = append([]int{j.Stacked}, shape...)
		}
		if err := j.prepare(whole); err != nil {
			return 0, 0, err
		}
	}
	whole, held := j.Design.Shape, 1
	switch isStack := j.Shape == nil && j.Stacked > 0; {
	case slices.Equal(shape, whole[1:]):
	case !isStack && len(shape) == len(whole) && slices.Equal(shape[1:], whole[1:]) && shape[0] > 0:
		held = shape[0]
	default:
		return 0, 0, fault.Errorf("other-shape", nil, "it is %s, but the slices of the %s tensor are %s",
			array.ShapeText(shape), array.ShapeText(whole), array.ShapeText(whole[1:]))
	}
	if j.next+held > whole[0] {
		return 0, 0, fault.Errorf("other-shape", nil, "it would hold %s, but the first mode ends at %d: check the shape and the offset",
			sketch.Describe([]sketch.Span{{j.next, j.next + held}}), whole[0]-1)
	}
	first, j.next = j.next*j.Design.RowsInSlice(), j.next+held
	return first, held * j.Design.RowsInSlice(), nil
}

// AddRow adds values to one row of the tensor as a matrix, whose sizes the design gives.
func (j *Job) AddRow(row int, values []float64) error {
	if j.pass.Add(row, values) {
		for i := range j.kept {
			if j.kept[i].row == row {
				j.kept[i].add(j.Design, values)
			}
		}
		return nil
	}
	at := slices.IndexFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
	if at < 0 {
		return fault.Errorf("bad-tensor", nil, "its values are so large that their sums overflow: scale them down")
	}
	index, flat := make([]int, len(j.Design.Shape)), row*len(values)+at
	for k, n := range slices.Backward(j.Design.Shape) {
		index[k], flat = flat%n, flat/n
	}
	if math.IsInf(values[at], 0) {
		return fault.Errorf("infinite", fault.Details{"entry": index}, "entry %s (counting from 0) is infinite: replace each infinity with a number", limits.List(index))
	}
	return fault.Errorf("sketch-gaps", fault.Details{"entry": index},
		"entry %s (counting from 0) is missing (NaN), and a sketch mixes every entry into every measurement: fill the gaps first", limits.List(index))
}

// AddTensor adds the next array from memory.
func (j *Job) AddTensor(t *tensor.Dense) error {
	first, count, err := j.place(t.Shape)
	for i := 0; i < count && err == nil; i++ {
		cols := len(t.Data) / count
		err = j.AddRow(first+i, t.Data[i*cols:][:cols])
	}
	return err
}

// Finish ends the job.
func (j *Job) Finish() (*sketch.Sketch, error) {
	if err := j.EndFile(); err != nil {
		return nil, err
	}
	if j.next == j.Offset {
		return nil, fault.Errorf("empty", nil, "it is empty")
	}
	j.file = file{}
	return j.pass.Finish(sketch.Span{j.Offset, j.next}), nil
}
