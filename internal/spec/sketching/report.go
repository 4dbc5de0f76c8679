package sketching

import (
	"bytes"
	"slices"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/tucker/sketch"
	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

// Report describes a stored sketch, in the same words for the command and the JS API.
type Report struct {
	Shape        []int `json:"shape"`
	Rank         []int `json:"rank"`
	Seed         int64 `json:"seed"`
	Measurements int   `json:"measurements"`
	Checks       int   `json:"checks"`
	// Size is that of the file, and TensorBytes that of the measured slices as float64.
	Size        int     `json:"size"`
	TensorBytes float64 `json:"tensorBytes"`
	// Slices were measured, and Missing were not.
	Slices      []sketch.Span `json:"slices"`
	Missing     []sketch.Span `json:"missing"`
	Notes       []string      `json:"notes"`
	NoteDetails []fault.Note  `json:"noteDetails"`
}

// Store gives a sketch's file, and a report with these notes.
func Store(s *sketch.Sketch, notes []fault.Note) ([]byte, Report, error) {
	var file bytes.Buffer
	err := tensorio.WriteBundle(&file, tensorio.SketchBundle(s))
	return file.Bytes(), Describe(s, file.Len(), slices.Concat(notes, s.Notes())), err
}

// Describe reports on a sketch whose file has this size.
func Describe(s *sketch.Sketch, size int, notes []fault.Note) Report {
	report := Report{
		Shape: s.Shape, Rank: s.Rank, Seed: s.Seed, Measurements: s.Measurements, Checks: s.Checks, Size: size,
		Slices: s.Spans, Missing: s.Missing(), Notes: fault.Messages(notes), NoteDetails: append([]fault.Note{}, notes...),
	}
	for _, span := range s.Spans {
		report.TensorBytes += 8 * float64(span[1]-span[0]) * float64(tensor.Size(s.Shape[1:]))
	}
	return report
}
