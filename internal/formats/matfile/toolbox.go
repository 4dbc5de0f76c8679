package matfile

import (
	"slices"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/pkg/tensor"
)

// loader reads a Tensor Toolbox object.
type loader = func(*array.Session) (*tensor.Dense, error)

// unknownOrder ranks a tensor that cannot be looked into, so that it is not passed over for a matrix beside it.
const unknownOrder = 3

func isToolboxClass(name string) bool {
	return slices.Contains([]string{"tensor", "sptensor", "ktensor", "ttensor", "tenmat", "sptenmat", "symtensor", "symktensor", "sumtensor"}, name)
}

// asPlainArray is the MATLAB expression that turns X, of a Toolbox class, into numbers.
func asPlainArray(class string) string {
	switch class {
	case "tenmat":
		return "double(tensor(X))"
	case "sptenmat":
		return "double(sptensor(X))"
	case "symktensor":
		return "double(full(full(X)))"
	}
	return "double(full(X))"
}

func opaqueRefusal(class string) *array.Refusal {
	cure := "save " + asPlainArray(class) + " instead"
	if class == "sptensor" {
		cure += ", or write it with export_data(X, 'X.tns')"
	}
	return &array.Refusal{Code: "unsupported-class", Reason: "is a Tensor Toolbox " + class + " that is stored in a form that only MATLAB can open: " + cure}
}

// describeObject reads Tensor Toolbox's classes as tensors. It returns nil
// for an object of any other class, which is then searched like a struct.
func (n *node) describeObject() *array.Array {
	if n.count != 1 {
		return nil
	}
	var shape []int
	var load loader
	switch n.className {
	case "tensor":
		shape, load = n.denseObject()
	case "sptensor":
		shape, load = n.sparseObject()
	case "ktensor":
		shape, load = n.kruskalObject()
	case "ttensor":
		shape, load = n.tuckerObject()
	default:
		if !isToolboxClass(n.className) {
			return nil
		}
		reason := "is a Tensor Toolbox " + n.className + ", a class that is not read: save " + asPlainArray(n.className) + " instead"
		return &array.Array{Order: unknownOrder, Refusal: &array.Refusal{Code: "unsupported-class", Reason: reason}}
	}
	a := &array.Array{Shape: shape, Order: len(shape)}
	switch {
	case n.holdsComplex():
		a.Refusal = array.Complex
	case len(shape) == 0 || slices.Contains(shape, 0):
		a.Refusal, a.Order = &array.Refusal{Code: "damaged", Reason: "is an empty or damaged " + n.className + ": save double(X) instead"}, 0
	case load == nil:
		a.Refusal = &array.Refusal{Code: "damaged", Reason: "is a " + n.className + " whose parts do not fit together: save double(X) instead"}
	default:
		a.Load = load
	}
	return a
}

func (n *node) holdsComplex() bool {
	return n.flags&flagComplex != 0 || slices.ContainsFunc(n.children, (*node).holdsComplex)
}

// field returns a field of a single struct. An absent one has no class.
func (n *node) field(name string) *node {
	if at := slices.Index(n.fields, name); at >= 0 && at < len(n.children) {
		return n.children[at]
	}
	return &node{}
}

// declaredShape reads the field "size", and is nil if that makes no sense.
func (n *node) declaredShape() []int {
	var shape []int
	for _, size := range n.field("size").small {
		if !within(size, 0, limits.MaxEntries) {
			return nil
		}
		shape = append(shape, int(size))
	}
	return shape
}

func (n *node) denseObject() ([]int, loader) {
	shape, data := n.declaredShape(), n.field("data")
	if count, ok := limits.Product(shape); !ok || !data.numeric() || count != data.count {
		return shape, nil
	}
	return shape, func(s *array.Session) (*tensor.Dense, error) { return data.loadAs(s, shape) }
}

func (n *node) sparseObject() ([]int, loader) {
	shape, subs, vals := n.declaredShape(), n.field("subs"), n.field("vals")
	if !subs.numeric() || !vals.numeric() ||
		vals.count > 0 && !slices.Equal(subs.shape, []int{int(vals.count), len(shape)}) {
		return shape, nil
	}
	return shape, func(s *array.Session) (*tensor.Dense, error) {
		t, err := s.NewSparse(shape)
		if err != nil {
			return nil, err
		}
		subscripts, err := subs.load(s)
		if err != nil {
			return nil, err
		}
		values, err := vals.load(s)
		if err != nil {
			return nil, err
		}
		for i, value := range values.Data {
			index, flat := subscripts.Data[i*len(shape):][:len(shape)], 0
			for k, size := range shape {
				if !within(index[k], 1, size) {
					return nil, fault.Errorf("bad-index", nil, "the subscripts %v lie outside the size %s", index, array.ShapeText(shape))
				}
				flat = flat*size + int(index[k]) - 1
			}
			if !t.Set(flat, value) {
				return nil, fault.Errorf("repeated-entry", nil, "the subscripts %v are listed twice: keep one value for each entry", index)
			}
		}
		return t.Finish(array.Zero), nil
	}
}

// factorShape returns the row counts of the cell "u", and is nil unless that holds matrices.
func (n *node) factorShape() []int {
	var shape []int
	for _, factor := range n.field("u").children {
		if a := factor.describe(); a == nil || factor.class == classObject || len(a.Shape) != 2 || len(shape) == limits.MaxFileOrder {
			return nil
		}
		shape = append(shape, factor.shape[0])
	}
	return shape
}

// loadFactored reads the given field and the factors.
func (n *node) loadFactored(s *array.Session, centre *array.Array) (*tensor.Tucker, error) {
	core, err := centre.Dense(s)
	if err != nil {
		return nil, err
	}
	t := &tensor.Tucker{Core: core}
	for _, child := range n.field("u").children {
		factor, err := child.describe().Dense(s)
		if err != nil {
			return nil, err
		}
		t.Factors = append(t.Factors, factor)
	}
	s.Notef("expanded", nil, "The %s was expanded to the tensor that it stands for.", n.className)
	return t, nil
}

func (n *node) kruskalObject() ([]int, loader) {
	shape, lambda := n.factorShape(), n.field("lambda")
	if !lambda.numeric() {
		return shape, nil
	}
	return shape, func(s *array.Session) (*tensor.Dense, error) {
		t, err := n.loadFactored(s, lambda.describe())
		if err != nil {
			return nil, err
		}
		return s.ExpandKruskal(t.Core.Data, t.Factors)
	}
}

func (n *node) tuckerObject() ([]int, loader) {
	shape, core := n.factorShape(), n.field("core").describe()
	if core == nil {
		return shape, nil
	}
	return shape, func(s *array.Session) (*tensor.Dense, error) {
		t, err := n.loadFactored(s, core)
		if err != nil {
			return nil, err
		}
		return s.Expand(t)
	}
}
