package matfile

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
)

const (
	flagLogical = 0x200
	flagComplex = 0x800
	// nodeBytes is about what a parsed array takes, apart from its names.
	nodeBytes = 500
)

// node is a MATLAB array whose numbers have been located but not read.
type node struct {
	class, flags uint32
	name         string
	shape        []int
	count        int64
	// data is the numbers; in a sparse matrix, the row indices, the column starts and the numbers.
	data []element
	// small holds the numbers of a short array, in column-major order. Sizes are needed while listing.
	small     []float64
	className string
	fields    []string
	// children holds the cells, or each struct's fields in turn.
	children []*node
	// damage is set on a variable that could not be parsed.
	damage *array.Refusal
}

// Detect reports whether content opens as a MAT-file of version 5 or later.
func Detect(content []byte) bool {
	// Text has no zero byte, and the version does.
	return len(content) >= headerBytes && slices.Contains(
		[]string{"\x00\x01IM", "\x01\x00MI", "\x00\x02IM", "\x02\x00MI"}, string(content[headerBytes-4:headerBytes]))
}

type parser struct {
	session *array.Session
	nodes   int64
	// nested counts the bytes within structs and cells, which listing has to inflate.
	nested  int64
	damaged bool
}

// parse returns the variables of a file that Detect accepts.
func parse(content []byte, session *array.Session) ([]*node, error) {
	s := &stream{order: binary.LittleEndian}
	if content[headerBytes-1] == 'I' {
		s.order = binary.BigEndian
	}
	if s.order.Uint16(content[headerBytes-4:]) == version73 {
		return nil, fault.Errorf("hdf5", fault.Details{"format": "mat"},
			"it is a MATLAB v7.3 file, which is HDF5 inside: save it with -v7, as in save('data.mat', 'X', '-v7')")
	}
	p := &parser{session: session}
	var variables []*node
	for rest := content[headerBytes:]; len(rest) > 0; {
		if len(rest) < tagBytes {
			return nil, array.Truncated("a variable", tagBytes, int64(len(rest)))
		}
		kind, size := s.order.Uint32(rest), int64(s.order.Uint32(rest[4:]))
		if held := int64(len(rest)) - tagBytes; size > held {
			return nil, array.Truncated("a variable", size, held)
		}
		whole := span{stream: s, variable: &variable{stored: rest[:tagBytes+size]}, end: tagBytes + size}
		if kind == typeCompressed {
			whole.variable, whole.end = &variable{stored: rest[tagBytes:][:size], compressed: true}, math.MaxInt64
		}
		e, err := whole.next()
		if err != nil {
			return nil, err
		}
		if !array.Inflatable(uint64(size), uint64(e.size())) {
			return nil, fault.Errorf("damaged", nil, "a variable claims %d bytes, more than its %d compressed ones can hold: the file is damaged", e.size(), size)
		}
		n, err := p.variable(e)
		if err != nil {
			return nil, err
		}
		// The one variable with no name is MATLAB's private store of class instances.
		if n.name != "" {
			variables = append(variables, n)
		}
		rest = rest[tagBytes+size:]
	}
	return variables, nil
}

// variable keeps damage within one named variable from stopping the others.
func (p *parser) variable(e element) (*node, error) {
	n, err := p.matrix(e, 0)
	if err == nil || n == nil || n.name == "" {
		return n, err
	}
	found := fault.Describe(err)
	if found.Code != "damaged" && found.Code != "truncated" {
		return nil, err
	}
	n.damage = &array.Refusal{Code: found.Code, Reason: "cannot be read, since " + found.Message}
	if !p.damaged {
		p.session.Notef("variable-damaged", fault.Details{"array": n.name}, "The variable %s is damaged, and was passed over.", array.Quote(n.name))
	}
	p.damaged = true
	return n, nil
}

func (p *parser) matrix(e element, depth int) (*node, error) {
	if e.kind != typeMatrix {
		return nil, errMalformed
	}
	if depth > limits.MaxNesting {
		return nil, fault.Errorf("too-large", fault.Details{"most": limits.MaxNesting},
			"structs and cells are nested more than %d deep: save the tensor as a variable of its own", limits.MaxNesting)
	}
	if p.nodes++; p.nodes > limits.MaxArrays {
		return nil, fault.Errorf("too-large", fault.Details{"most": limits.MaxArrays},
			"the file holds more than %d arrays and cells: save the tensor alone", limits.MaxArrays)
	}
	if err := p.session.ReserveList(nodeBytes); err != nil {
		return nil, err
	}
	n := &node{class: classDouble, shape: []int{0, 0}}
	if e.size() == 0 {
		return n, nil
	}
	body := &e.span
	err := p.header(n, body)
	switch {
	case err != nil:
	case n.class == classCell || n.class == classStruct || n.class == classObject:
		err = p.container(n, body, depth)
	case n.class == classOpaque:
		n.className = p.opaqueClass(body)
	case n.class == classSparse:
		err = n.locate(body, 3)
	case n.class == classChar || n.numeric():
		err = n.numbers(body)
	}
	return n, err
}

// opaqueClass reads the class's name, which follows that of its type system. It is "" if it is not there.
func (p *parser) opaqueClass(body *span) string {
	if _, err := p.read(body); err != nil {
		return ""
	}
	name, _ := p.read(body)
	return identifier(name)
}

// read takes a small element, which is kept, out of the budget.
func (p *parser) read(body *span) ([]byte, error) {
	data, err := body.nextBytes()
	if err != nil {
		return nil, err
	}
	return data, p.session.ReserveList(2 * len(data))
}

func (p *parser) header(n *node, body *span) error {
	flags, err := p.read(body)
	if err != nil {
		return err
	}
	if len(flags) < 4 {
		return errMalformed
	}
	n.flags = body.order.Uint32(flags)
	n.class = n.flags & 0xff
	if n.class != classOpaque {
		sizes, err := p.read(body)
		if err != nil {
			return err
		}
		if len(sizes) < 8 || len(sizes)%4 != 0 {
			return errMalformed
		}
		n.shape = nil
		for size := range slices.Chunk(sizes, 4) {
			n.shape = append(n.shape, int(int32(body.order.Uint32(size))))
		}
		if n.count, err = array.Count(n.shape); err != nil {
			return err
		}
	}
	name, err := p.read(body)
	n.name = identifier(name)
	return err
}

func identifier(stored []byte) string {
	stored, _, _ = bytes.Cut(stored, []byte{0})
	return strings.ToValidUTF8(string(stored), "\uFFFD")
}

func (n *node) numeric() bool { return n.class >= classDouble && n.class <= classUint64 }

func (n *node) locate(body *span, elements int) error {
	for range elements {
		e, err := body.next()
		if err != nil {
			return err
		}
		n.data = append(n.data, e)
	}
	return nil
}

func (n *node) numbers(body *span) error {
	if n.count == 0 {
		return nil
	}
	if err := n.locate(body, 1); err != nil {
		return err
	}
	held, err := n.data[0].count()
	switch {
	case err != nil:
		return err
	case n.numeric() && held != n.count:
		return fault.Errorf("truncated", fault.Details{"needed": n.count, "held": held},
			"the file is truncated or damaged: a %s array needs %d numbers, but has %d; save it again",
			array.ShapeText(n.shape), n.count, held)
	case held > limits.MaxFileOrder:
		return nil
	}
	n.small = make([]float64, 0, held)
	return n.data[0].each(int(held), func(v float64) { n.small = append(n.small, v) })
}

func (p *parser) container(n *node, body *span, depth int) error {
	if depth == 0 {
		if p.nested += body.size(); p.nested > limits.MaxUnpackedBytes {
			return fault.Errorf("too-large", fault.Details{"most": limits.MaxUnpackedBytes},
				"its structs and cells unpack to %s, and the limit is %s: save the tensor alone",
				limits.Bytes(float64(p.nested)), limits.Bytes(limits.MaxUnpackedBytes))
		}
	}
	children := float64(n.count)
	if n.class != classCell {
		if err := p.fieldNames(n, body); err != nil {
			return err
		}
		children *= float64(len(n.fields))
	}
	if children*tagBytes > float64(body.size()) {
		return errMalformed
	}
	// A long list of labels beside the tensor should not stop the tensor from being read.
	if children > limits.MaxArrays/2 || children > 100 && float64(p.nodes)+children > limits.MaxArrays*9/10 {
		p.session.Notef("not-searched", nil, "A struct or cell array with very many parts was not searched for tensors.")
		return nil
	}
	for range int(children) {
		e, err := body.next()
		if err != nil {
			return err
		}
		child, err := p.matrix(e, depth+1)
		if err != nil {
			return err
		}
		n.children = append(n.children, child)
	}
	return nil
}

func (p *parser) fieldNames(n *node, body *span) error {
	if n.class == classObject {
		name, err := p.read(body)
		if err != nil {
			return err
		}
		n.className = identifier(name)
	}
	width, err := p.read(body)
	if err != nil {
		return err
	}
	names, err := p.read(body)
	if err != nil || len(names) == 0 {
		return err
	}
	if len(width) != 4 || int32(body.order.Uint32(width)) <= 0 {
		return errMalformed
	}
	for name := range slices.Chunk(names, int(body.order.Uint32(width))) {
		const stringBytes = 32
		if err := p.session.ReserveList(stringBytes); err != nil {
			return err
		}
		n.fields = append(n.fields, identifier(name))
	}
	return nil
}
