package fill

// OneUnit, as Options.Variables, says that all entries are in the same unit.
const OneUnit = -1

// Options are all optional.
type Options struct {
	// Variables is the mode, from 0, whose slices are in different units, or OneUnit. If nil, it is found.
	Variables *int
	// Time is the axis of times, where one is known.
	Time *Time
	// Labels names the indices of each mode, and Name the values. They name the report's variables.
	Labels [][]string
	Name   string
	// Bounds limit all fills. A variable with no negative value has the Min 0, unless one is given.
	Bounds
	// BoundsOf overrides Bounds for the variables with these names.
	BoundsOf map[string]Bounds
	// MaxGap leaves runs of more gaps than this along time empty. 0 means no limit.
	MaxGap int
	// Leave, unless nil, has an element for each entry. It is true where a gap is to stay empty.
	Leave []bool
	// Seed chooses what is held out.
	Seed uint64
	// Budget is the memory that filling may take, in bytes. 0 stands for the default.
	Budget int64
	// OnProgress, unless nil, is called often, and on the caller's goroutine.
	OnProgress func(Progress)
}

// Bounds are the least and the greatest value of a fill. Either may be nil.
type Bounds struct {
	Min *float64 `json:"min,omitempty"`
	Max *float64 `json:"max,omitempty"`
}

// Time is a mode whose indices are times.
type Time struct {
	Mode int
	// At gives the time of each index, in any order and with no repeats. If nil, they are evenly spaced.
	At []float64
	// Dated tells that At counts seconds, so that days, weeks and years have a meaning.
	Dated bool
}

// Progress tells how far the work has come.
type Progress struct {
	// Done rises from 0 to 1.
	Done float64
	// Stage is "first-guess", "scale", "validation" or "final".
	Stage string
	// Guess is set where there is a better fill than at the last call. It is the caller's to keep.
	Guess []float64
}
