package tensorio

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/npy"
	"github.com/modewise/modewise/pkg/tensor"
)

// The project's own files carry the arrays "format" and "version".
const (
	formatPrefix  = "modewise-"
	bundleFormat  = formatPrefix + "bundle"
	resultFormat  = formatPrefix + "result"
	formatVersion = 1
)

// store reads the arrays of a bundle or a result by name. Each is handed out
// once, and an absent one is nil. The first error is kept in err.
type store struct {
	arrays  map[string]*array.Array
	session *array.Session
	err     error
}

func (s *store) has(name string) bool { return s.arrays[name] != nil }

// failf refuses the array of this name.
func (s *store) failf(name, format string, args ...any) {
	if s.err == nil {
		s.err = fault.Errorf("bad-array", fault.Details{"array": name}, format, args...)
	}
}

func (s *store) hasTucker() bool {
	return s.has("core") && (s.has("factor_1") && !s.has("factor_0") || s.has("factors{1}"))
}

// format tells a bundle or a result by its stamp, or else by its arrays. It is "" for any other file.
func (s *store) format() (string, error) {
	format := s.text("format")
	if s.err != nil {
		return "", s.err
	}
	if format == "" && !s.has("y") && !s.hasTucker() {
		s.respell()
	}
	switch {
	case strings.HasPrefix(format, formatPrefix):
		delete(s.arrays, "format")
	case s.has("y") && (s.has("first_1") || s.has("second_signs") || s.has("second_rows") ||
		s.has("shape") && (s.has("second") || s.has("entries") || s.has("rank"))):
		format = bundleFormat
	case s.hasTucker():
		// Somebody's own decomposition, whose "version" would not be ours.
		if s.ownTucker() {
			return resultFormat, nil
		}
		return "", nil
	default:
		return "", nil
	}
	version := s.integers("version")
	switch {
	case s.err != nil:
	case len(version) > 1 || len(version) == 1 && version[0] < 1:
		s.failf("version", `"version" must be one whole number from 1`)
	case len(version) == 1 && version[0] > formatVersion:
		s.err = fault.Errorf("newer-version", fault.Details{"version": version[0]},
			"it is a %s of version %d, and this release reads up to version %d: open it with a newer Modewise",
			strings.TrimPrefix(format, formatPrefix), version[0], formatVersion)
	case format != bundleFormat && format != resultFormat && format != sketchFormat:
		s.err = fault.Errorf("newer-version", nil, "its format %s is unknown to this release: open it with a newer Modewise", array.Quote(format))
	}
	return format, s.err
}

// ownTucker reports whether the core has the highest order to itself, so that no data tensor is passed over.
func (s *store) ownTucker() bool {
	for name, a := range s.arrays {
		if name != "core" && !strings.HasPrefix(name, "factor") && a.Order >= s.arrays["core"].Order {
			return false
		}
	}
	return true
}

func (s *store) dense(name string) *tensor.Dense {
	a := s.arrays[name]
	if a == nil || s.err != nil {
		return nil
	}
	delete(s.arrays, name)
	var t *tensor.Dense
	if t, s.err = a.Dense(s.session); s.err != nil {
		return nil
	}
	return t
}

// text leaves the array in the store. It is "" for one that is no string.
func (s *store) text(name string) (text string) {
	if a := s.arrays[name]; a != nil && a.Text != nil && s.err == nil {
		if text, s.err = a.Text(); s.err == nil {
			s.err = s.session.Reserve(float64(len(text)), strconv.Quote(name))
		}
	}
	return text
}

// texts reads so many strings: NumPy's vector, or else MATLAB's cells, which pattern names. It is nil if they are not there.
func (s *store) texts(name, pattern string, count int) (texts []string) {
	if a := s.arrays[name]; a != nil && a.Texts != nil && a.Shape[0] == count && s.err == nil {
		texts, s.err = a.Texts(s.session)
		return texts
	}
	for i := range count {
		cell := fmt.Sprintf(pattern, i+1)
		if !s.has(cell) || s.arrays[cell].Text == nil {
			return nil
		}
		texts = append(texts, s.text(cell))
	}
	return texts
}

// vector also takes a single row or column.
func (s *store) vector(name string) []float64 {
	t := s.dense(name)
	if t == nil {
		return nil
	}
	if len(t.Shape) > 2 || len(t.Shape) == 2 && t.Shape[0] > 1 && t.Shape[1] > 1 {
		s.failf(name, "%q is %s, but must be a vector: flatten it in row-major order", name, array.ShapeText(t.Shape))
	}
	return t.Data
}

func (s *store) integers(name string) []int {
	values := s.vector(name)
	if values == nil || s.err != nil {
		return nil
	}
	if s.err = s.session.Reserve(8*float64(len(values)), strconv.Quote(name)); s.err != nil {
		return nil
	}
	integers := make([]int, len(values))
	for i, v := range values {
		if v != math.Trunc(v) || math.Abs(v) > limits.MaxEntries {
			s.failf(name, "%q must hold whole numbers, but holds %g", name, v)
			return nil
		}
		integers[i] = int(v)
	}
	return integers
}

// numbered reads the arrays that pattern names with 1, 2, and so on.
func (s *store) numbered(pattern string) []*tensor.Dense {
	var all []*tensor.Dense
	for s.err == nil && len(all) < limits.MaxFileOrder && s.has(fmt.Sprintf(pattern, len(all)+1)) {
		all = append(all, s.dense(fmt.Sprintf(pattern, len(all)+1)))
	}
	for k := range limits.MaxFileOrder {
		if name := fmt.Sprintf(pattern, k); s.has(name) {
			s.failf(name, "%q is out of sequence: number these arrays %q, %q and so on, with no gap",
				name, fmt.Sprintf(pattern, 1), fmt.Sprintf(pattern, 2))
		}
	}
	return all
}

// newArchive starts a .npz file with its stamp.
func newArchive(w io.Writer, format string) *npy.Writer {
	archive := npy.NewWriter(w)
	archive.Text("format", format)
	archive.Integers("version", nil, []int{formatVersion})
	return archive
}

func addDense(archive *npy.Writer, name string, t *tensor.Dense) {
	if t != nil {
		archive.Floats(name, t.Shape, array.Whole(t.Data))
	}
}

func addNumbered(archive *npy.Writer, pattern string, all []*tensor.Dense) {
	for k, t := range all {
		addDense(archive, fmt.Sprintf(pattern, k+1), t)
	}
}

// prepare refuses a file that Read would not take back, and sizes a buffer once so that it need not double.
func prepare(w io.Writer, numbers float64, what, cure string) error {
	const headers = 1 << 16
	size := 8*numbers + headers
	if size > limits.MaxFileBytes {
		return fault.Errorf("too-large", fault.Details{"size": min(size, math.MaxFloat64), "most": limits.MaxFileBytes},
			"%s would take %s, and a file may take %s: %s", what, limits.Bytes(size), limits.Bytes(limits.MaxFileBytes), cure)
	}
	if buffer, ok := w.(interface{ Grow(n int) }); ok {
		buffer.Grow(int(size))
	}
	return nil
}

// numbersIn counts the entries of tensors, of which any may be nil.
func numbersIn(tensors ...*tensor.Dense) float64 {
	count := 0
	for _, t := range tensors {
		if t != nil {
			count += len(t.Data)
		}
	}
	return float64(count)
}
