//go:build js && wasm && !lean

package main

// Files in: the calls that give a FileTensor or a Bundle.

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/fitting/gaps"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/table"
	"github.com/modewise/modewise/internal/spec/sketching"
	"github.com/modewise/modewise/internal/study/filling"
	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

func init() {
	readBundle = func(content blob) (*tensorio.Data, error) {
		return tensorio.Read(content, "bundle.npz", tensorio.Options{Budget: budget})
	}
	handle("read", read)
	handle("read.array", readArray)
	handle("stack", stack)
	handle("analyze", analyze)
}

// described is a tensor with all that its file said about it.
type described struct {
	jsTensor
	Modes     []string       `json:"modes,omitempty"`
	Labels    [][]string     `json:"labels,omitempty"`
	ValueName string         `json:"valueName"`
	Picture   bool           `json:"picture"`
	Time      *tensorio.Time `json:"time,omitempty"`
	Variables *int           `json:"variables,omitempty"`
	// Excluded has a byte for each entry, or none.
	Excluded blob `json:"excluded,omitempty"`
}

func withNames(data *tensorio.Data) described {
	d := described{*toJS(data.Tensor), data.Modes, data.Labels, data.ValueName, data.Picture, data.Time, data.Variables, nil}
	if data.Excluded != nil {
		d.Excluded = make(blob, len(data.Excluded))
	}
	for flat, excluded := range data.Excluded {
		if excluded {
			d.Excluded[flat] = 1
		}
	}
	return d
}

func (d described) data() *tensorio.Data {
	data := &tensorio.Data{
		Tensor: d.dense(), Modes: d.Modes, Labels: d.Labels, ValueName: d.ValueName, Picture: d.Picture, Time: d.Time, Variables: d.Variables,
	}
	for _, excluded := range d.Excluded {
		data.Excluded = append(data.Excluded, excluded != 0)
	}
	return data
}

type noted struct {
	Notes       []string     `json:"notes"`
	NoteDetails []fault.Note `json:"noteDetails"`
}

func notesOf(data *tensorio.Data) noted {
	return noted{fault.Messages(data.NoteDetails), append([]fault.Note{}, data.NoteDetails...)}
}

// fileTensor is the API's FileTensor.
type fileTensor struct {
	described
	noted
	Name    string      `json:"name"`
	Arrays  []choosable `json:"arrays"`
	Missing int         `json:"missing"`
	Ending  string      `json:"ending"`
	Absent  int         `json:"absent"`
	// Source is the file's content, where it is needed to write the file back.
	Source blob        `json:"source,omitempty"`
	Table  *table.View `json:"table,omitempty"`
	// These are a stored result's.
	*jsTucker
	Unfillable *gaps.Unfillable `json:"unfillable,omitempty"`
}

type choosable struct {
	Name    string        `json:"name"`
	Shape   []int         `json:"shape"`
	Options array.Options `json:"options"`
}

func newFileTensor(data *tensorio.Data) *fileTensor {
	t := &fileTensor{
		described: withNames(data),
		noted:     notesOf(data), Name: data.Name, Arrays: []choosable{}, Absent: filling.Absent(data), Ending: strings.TrimPrefix(cmp.Or(data.Extension(), ".zip"), "."),
	}
	for _, value := range data.Tensor.Data {
		if math.IsNaN(value) {
			t.Missing++
		}
	}
	for _, a := range data.Arrays {
		t.Arrays = append(t.Arrays, choosable{a.Name, a.Shape, array.Options{"array": a.Name}})
	}
	for _, name := range data.Sheets {
		t.Arrays = append(t.Arrays, choosable{name, nil, array.Options{"sheet": name}})
	}
	if data.Table != nil {
		t.Table = data.Table.FirstRows()
	}
	if r := data.Result; r != nil {
		t.jsTucker, t.Unfillable = tuckerToJS(r.Tucker), r.Unfillable
	}
	return t
}

// jsBundle is the API's Bundle.
type jsBundle struct {
	noted
	Bundle       bool            `json:"bundle"`
	Shape        []int           `json:"shape"`
	Rank         []int           `json:"rank"`
	Measurements int             `json:"measurements"`
	HasTruth     bool            `json:"hasTruth"`
	Bytes        blob            `json:"bytes"`
	Spec         json.RawMessage `json:"spec,omitempty"`
}

// readRequest is a file with the API's ReadOptions.
type readRequest struct {
	Bytes       blob   `json:"bytes"`
	Name        string `json:"name"`
	Array       string `json:"array"`
	Unlisted    string `json:"unlisted"`
	Missing     list   `json:"missing"`
	Mask        string `json:"mask"`
	Layout      string `json:"layout"`
	Sheet       string `json:"sheet"`
	MaxSide     int    `json:"maxSide"`
	Transparent string `json:"transparent"`
	Labels      list   `json:"labels"`
	Values      list   `json:"values"`
	Time        list   `json:"time"`
	Header      []int  `json:"header"`
	Skip        []int  `json:"skip"`
	Keep        []int  `json:"keep"`
	Decimal     string `json:"decimal"`
	Dates       string `json:"dates"`
}

// list is a string, a number, or a list of either. An empty string is as none given.
type list []string

func (l *list) UnmarshalJSON(encoded []byte) error {
	var given any
	if err := json.Unmarshal(encoded, &given); err != nil || given == nil || given == "" {
		return err
	}
	items, isList := given.([]any)
	if *l = (list{}); !isList {
		items = []any{given}
	}
	for _, item := range items {
		switch item := item.(type) {
		case string:
			*l = append(*l, item)
		case float64:
			*l = append(*l, array.NumberText(item))
		default:
			return fault.Errorf("bad-argument", nil, "columns and missing values are given as strings or numbers, not as %s", encoded)
		}
	}
	return nil
}

// data reads the file.
func (r readRequest) data() (*tensorio.Data, error) {
	makeRoom(float64(len(r.Bytes)))
	codes, texts := table.SplitMissing(r.Missing)
	data, err := tensorio.Read(r.Bytes, r.Name, tensorio.Options{
		Array: r.Array, Unlisted: r.Unlisted, Mask: r.Mask, Layout: r.Layout, Sheet: r.Sheet, MaxSide: r.MaxSide,
		Transparent: r.Transparent, Budget: budget,
		Table: &tensorio.TableOptions{
			Labels: r.Labels, Values: r.Values, Time: r.Time, Header: r.Header, Skip: r.Skip, Keep: r.Keep,
			Missing: texts, Decimal: r.Decimal, Dates: r.Dates,
		},
	})
	if err == nil && len(codes) > 0 {
		data.MarkMissing(codes...)
	}
	return data, err
}

func read(r readRequest) (any, error) {
	data, err := r.data()
	if err != nil {
		return nil, err
	}
	if b := data.Bundle; b != nil && b.Sketch != nil {
		return newSketch(r.Bytes, sketching.Describe(b.Sketch, len(r.Bytes), data.NoteDetails)), nil
	} else if b != nil {
		return jsBundle{notesOf(data), true, b.Shape, b.Rank, len(b.Y), b.Truth != nil || b.TruthTucker != nil, r.Bytes, json.RawMessage(b.Spec)}, nil
	}
	t := newFileTensor(data)
	if t.Ending != "npy" {
		t.Source = r.Bytes
	}
	return t, nil
}

// arrayRequest is an array that JavaScript took out of an HDF5 or NetCDF file, as it was stored.
type arrayRequest struct {
	described
	FileName string `json:"fileName"`
	Name     string `json:"name"`
	// Reversed is set for MATLAB, which stores its axes last first.
	Reversed bool `json:"reversed"`
	Mask     *struct {
		jsTensor
		Name    string `json:"name"`
		Negated bool   `json:"negated"`
	} `json:"mask"`
	// Masks names the arrays to offer.
	Masks   []string `json:"masks"`
	Missing list     `json:"missing"`
}

func readArray(r arrayRequest) (*fileTensor, error) {
	upright := func(t jsTensor) *tensor.Dense {
		if r.Reversed {
			return array.Transposed(t.dense())
		}
		return t.dense()
	}
	makeRoom(16 * float64(len(r.Data)))
	data, s := r.data(), array.NewSession(budget, "")
	data.Tensor, data.Name = upright(r.jsTensor), r.Name
	var err error
	if r.Mask == nil {
		s.OfferMasks(r.Masks)
	} else {
		data.Excluded, err = s.ApplyMask(data.Tensor, upright(r.Mask.jsTensor), r.Mask.Name, r.Mask.Negated)
	}
	if err == nil {
		err = array.RefuseInfinity(data.Tensor)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", array.Quote(r.FileName), err)
	}
	codes, _ := table.SplitMissing(r.Missing)
	data.NoteDetails = s.Notes
	data.MarkMissing(codes...)
	return newFileTensor(data), nil
}

type stackRequest struct {
	Tensors []described `json:"tensors"`
	Labels  []string    `json:"labels"`
}

func stack(r stackRequest) (*fileTensor, error) {
	parts, bytes := make([]*tensorio.Data, len(r.Tensors)), 0
	for i, t := range r.Tensors {
		parts[i], bytes = t.data(), bytes+8*len(t.Data)
	}
	makeRoom(float64(2 * bytes))
	data, err := tensorio.Stack(parts, r.Labels)
	if err != nil {
		return nil, err
	}
	return newFileTensor(data), nil
}

type analyzeRequest struct {
	Tensor jsTensor `json:"tensor"`
	Rank   []int    `json:"rank"`
}

func analyze(r analyzeRequest) (*experiment.Analysis, error) {
	makeRoom(3 * 8 * float64(len(r.Tensor.Data))) // the tensor, its scaled copy, and their products with the factors
	return experiment.AnalyzeWithin(r.Tensor.dense(), r.Rank, budget)
}
