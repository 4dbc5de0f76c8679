//go:build js && wasm && !lean

package main

// Filling gaps, and writing the filled file.

import (
	"context"
	"io"
	"slices"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/study/filling"
	"github.com/modewise/modewise/pkg/fill"
	"github.com/modewise/modewise/pkg/tensorio"
)

func init() {
	handle("fill", fillGaps)
	handle("fill.export", exportFills)
}

type fillRequest struct {
	Data     described        `json:"data"`
	Settings filling.Settings `json:"settings"`
}

// jsFilled is the API's Filled.
type jsFilled struct {
	Values     *jsTensor   `json:"values"`
	Low        *jsTensor   `json:"low"`
	High       *jsTensor   `json:"high"`
	Report     fill.Report `json:"report"`
	Validation struct {
		Positions floats `json:"positions"`
		Fills     floats `json:"fills"`
	} `json:"validation"`
}

func fillGaps(r fillRequest) (*jsFilled, error) {
	const copies = 10 // roughly what the guesses hold at once
	makeRoom(copies * 8 * float64(len(r.Data.Data)))
	result, err := filling.Fill(context.Background(), r.Data.data(), r.Settings, budget, func(p fill.Progress) {
		reportProgress(p.Stage, p.Done, p.Guess)
	})
	if err != nil {
		return nil, err
	}
	filled := &jsFilled{Values: toJS(result.Values), Low: toJS(result.Low), High: toJS(result.High), Report: result.Report}
	filled.Validation.Fills = result.Validation.Fills
	for _, position := range result.Validation.Positions {
		filled.Validation.Positions = append(filled.Validation.Positions, float64(position))
	}
	return filled, nil
}

type fillsRequest struct {
	Data described `json:"data"`
	Name string    `json:"name"`
	// Files are read again, since a worker keeps nothing between calls. Stacked tells a stack of one from a file.
	Files   []readRequest `json:"files"`
	Stacked bool          `json:"stacked"`
	Values  jsTensor      `json:"values"`
	Low     floats        `json:"low"`
	High    floats        `json:"high"`
	Report  *fill.Report  `json:"report"`
	Format  string        `json:"format"`
	AddRows bool          `json:"addRows"`
}

func exportFills(r fillsRequest) (placeholder, error) {
	makeRoom(4 * 8 * float64(len(r.Data.Data)))
	output := filling.Output{Data: r.Data.data(), Filled: tensorio.Filled{Values: r.Values.Data, Low: r.Low, High: r.High, AddRows: r.AddRows}}
	output.Data.Name = r.Name
	if r.Report != nil {
		output.Report = filling.ReportRows(*r.Report)
	}
	var parts []*tensorio.Data
	for _, file := range r.Files {
		part, err := file.data()
		if err != nil {
			return placeholder{}, err
		}
		parts, output.FileNames, output.Data = append(parts, part), append(output.FileNames, file.Name), part
	}
	if r.Stacked {
		var err error
		if output.Data, err = tensorio.Stack(parts, output.FileNames); err != nil {
			return placeholder{}, err
		}
	}
	if shape := output.Data.Tensor.Shape; !slices.Equal(shape, r.Values.Shape) {
		return placeholder{}, fault.Errorf("shape-mismatch", fault.Details{"shape": shape},
			"the fills are %s, but the data are %s: give the fills that were found for these data", array.ShapeText(r.Values.Shape), array.ShapeText(shape))
	}
	return stream(func(w io.Writer) error { return output.Write(w, r.Format) })
}
