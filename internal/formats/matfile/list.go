package matfile

import (
	"fmt"
	"unicode/utf16"

	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/pkg/tensor"
)

// List returns the arrays of a file that Detect accepts. Those within structs
// and cells are named as MATLAB would reach them: "scan(2).frames{1}".
func List(content []byte, s *array.Session) ([]*array.Array, error) {
	variables, err := parse(content, s)
	if err != nil {
		return nil, err
	}
	var arrays []*array.Array
	uses := map[string]int{}
	var walk func(n *node, path string) error
	walk = func(n *node, path string) error {
		if err := s.ReserveList(len(path)); err != nil {
			return err
		}
		if a := n.describe(); a != nil {
			// MATLAB cuts long field names short, which can make them equal.
			if a.Name = path; uses[path] > 0 {
				a.Name = fmt.Sprintf("%s #%d", path, uses[path]+1)
			}
			uses[path]++
			arrays = append(arrays, a)
			return nil
		}
		for i, child := range n.children {
			if err := walk(child, path+n.accessor(i)); err != nil {
				return err
			}
		}
		return nil
	}
	for _, n := range variables {
		if err := walk(n, n.name); err != nil {
			return nil, err
		}
	}
	return arrays, nil
}

// accessor returns what MATLAB writes after a container's name to reach its child i.
func (n *node) accessor(i int) string {
	switch {
	case n.class == classCell:
		return fmt.Sprintf("{%d}", i+1)
	case n.count == 1:
		return "." + n.fields[i]
	}
	return fmt.Sprintf("(%d).%s", i/len(n.fields)+1, n.fields[i%len(n.fields)])
}

// describe returns nil for a container that is not a tensor itself.
func (n *node) describe() *array.Array {
	a := &array.Array{Shape: n.shape, Logical: n.flags&flagLogical != 0}
	switch {
	case n.damage != nil:
		// It counts as a tensor, so that it is not passed over for its axis.
		a.Refusal, a.Order = n.damage, max(len(n.shape), 2)
	case n.class == classObject:
		return n.describeObject()
	case n.class == classOpaque && isToolboxClass(n.className):
		a.Refusal, a.Order = opaqueRefusal(n.className), unknownOrder
	case n.class == classCell || n.class == classStruct:
		return nil
	case n.class == classChar:
		a.Refusal = array.Text
		a.Text = n.text
	case !n.numeric() && n.class != classSparse:
		a.Refusal = &array.Refusal{
			Code:   "unsupported-class",
			Reason: "is a MATLAB table, string, function or class instance, which only MATLAB can open: save its numbers as a plain array",
		}
	case n.count == 0:
		a.Refusal = array.Empty
	case n.flags&flagComplex != 0:
		a.Refusal, a.Order = array.Complex, order(n.shape)
	case n.class == classSparse:
		a.Load, a.Order = n.loadSparse, order(n.shape)
	default:
		a.Load, a.Order = n.load, order(n.shape)
	}
	return a
}

// order undoes MATLAB's padding of numbers and vectors into matrices.
func order(shape []int) int {
	if len(shape) != 2 {
		return len(shape)
	}
	return min(shape[0]-1, 1) + min(shape[1]-1, 1)
}

// text reads the characters as UTF-16, of which ASCII is the usual part.
func (n *node) text() (string, error) {
	if n.count == 0 {
		return "", nil
	}
	var units []uint16
	held, _ := n.data[0].count() // checked when it was parsed
	err := n.data[0].each(int(min(held, limits.MaxListBytes/4)), func(unit float64) { units = append(units, uint16(int64(unit))) })
	return string(utf16.Decode(units)), err
}

func (n *node) load(s *array.Session) (*tensor.Dense, error) { return n.loadAs(s, n.shape) }

// loadAs reads the array's numbers into a shape with as many entries.
func (n *node) loadAs(s *array.Session, shape []int) (*tensor.Dense, error) {
	t, err := s.New(shape)
	if err != nil || n.count == 0 {
		return t, err
	}
	data := n.data[0]
	if err := data.each(len(t.Data), array.Filler(t, true)); err != nil {
		return nil, err
	}
	return t, data.verify(data.variable)
}

// loadSparse reads a matrix that is stored by compressed columns.
func (n *node) loadSparse(s *array.Session) (*tensor.Dense, error) {
	if len(n.shape) != 2 {
		return nil, errMalformed
	}
	height, width := n.shape[0], n.shape[1]
	matrix, err := s.NewSparse(n.shape)
	if err != nil {
		return nil, err
	}
	starts, err := n.data[1].vector(s, width+1)
	if err != nil {
		return nil, err
	}
	if starts[0] != 0 || !within(starts[width], 0, int(n.count)) {
		return nil, errMalformed
	}
	rows, err := n.data[0].vector(s, int(starts[width]))
	if err != nil {
		return nil, err
	}
	at, column, sound := 0, 0, true
	place := func(value float64) {
		for float64(at) >= starts[column+1] {
			column++
		}
		sound = sound && within(rows[at], 0, height-1) && matrix.Set(int(rows[at])*width+column, value)
		at++
	}
	// MATLAB mislabels the type of a logical matrix's values, which are all true.
	if n.flags&flagLogical != 0 {
		for range rows {
			place(1)
		}
	} else if err := n.data[2].each(len(rows), place); err != nil {
		return nil, err
	}
	if !sound {
		return nil, errMalformed
	}
	return matrix.Finish(array.Zero), n.data[2].verify(n.data[2].variable)
}

// vector reads the element's first count numbers.
func (e element) vector(s *array.Session, count int) ([]float64, error) {
	if held, err := e.count(); err != nil || int64(count) > held {
		return nil, errMalformed
	}
	t, err := s.New([]int{count})
	if err != nil {
		return nil, err
	}
	return t.Data, e.each(count, array.Filler(t, false))
}

// within reports whether v is a whole number from low to high.
func within(v float64, low, high int) bool {
	return v >= float64(low) && v <= float64(high) && v == float64(int(v))
}
