// Package tensorio reads tensors and measurements from the files that people
// have, and writes results for Python, MATLAB and spreadsheets.
//
// [Read] takes NumPy's .npy and .npz, MATLAB's .mat up to v7, .tns in the
// FROSTT and Tensor Toolbox forms, long and wide tables as text or .xlsx, PNG,
// JPEG and GIF images, and any of these packed by gzip. It checks every size
// against the file and a memory budget before it allocates. What it had to
// decide, it reports in [Data.Notes]; what it cannot decide is an error that
// names the cause. [Stack] joins several files into one tensor.
//
// [WriteResult], [WriteFilled] and [WriteBundle] write files that Read opens again.
package tensorio

import (
	"fmt"
	"slices"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/table"
	"github.com/modewise/modewise/pkg/tensor"
)

// Data is what a file holds. Exactly one of Tensor and Bundle is set.
type Data struct {
	// Tensor may be of any order. NaN marks a missing entry; no entry is infinite.
	Tensor *tensor.Dense
	Bundle *Bundle
	// Name is the array's or the sheet's name within the file, or "".
	Name string
	// Modes names each mode, where the file does.
	Modes []string
	// Labels names each index of each mode, where the file does. A mode that has none has an empty list.
	Labels [][]string
	// Picture is true for row × column × colour (× frame), with values from 0 to 1.
	Picture bool
	// Notes says what the reader decided, in words for the user.
	Notes []string
	// NoteDetails holds the same notes, each with a fixed code and the values that it mentions.
	NoteDetails []Note
	// ValueName is the header of a table's values, or "".
	ValueName string
	// Arrays and Sheets list all that could be chosen, if there is a choice.
	Arrays []ArrayInfo
	Sheets []string
	// Result is set beside Tensor where the file is a stored result. It is as [ReadResult] gives it.
	Result *Result
	// Time is the axis of times, where the file has one.
	Time *Time
	// Variables is the mode, from 0, whose slices the file presents as variables, as a table's named columns are.
	Variables *int
	// Excluded, unless nil, has an element for each entry. It is true at the missing ones that are not to be filled:
	// a cell such as "<0.3", or a region that a mask leaves out.
	Excluded []bool
	// Table tells the fronts how a table's cells were understood. Its methods are no part of this package's API.
	Table *table.Table
	// Parts are the slices that a stack was made of.
	Parts []*Data

	placements []placement
	original   *original
}

// Note is a message with its Code and Details.
type Note = fault.Note

// Options settles what a file leaves open. The zero value suits most files.
type Options struct {
	// Array names the array to take from a .npz or .mat file.
	Array string
	// Unlisted says what the entries that a file leaves out are: "zero" or "missing".
	// By default they are zeros in a sparse file and missing in a table.
	Unlisted string
	// Budget is the memory that reading may take, in bytes, up to 2 GiB. That is also what 0 stands for.
	Budget int64
	// Mask names an array of the same file that is true where an entry is known, or with "~" before it, missing.
	Mask string
	// Sheet names the sheet to take from a workbook.
	Sheet string
	// Layout settles how a table is read: "long", "wide", or "matrix" for one with no labels.
	Layout string
	// Values names a long table's column of values, by its header or its number from 1.
	Values string
	// MaxSide is the most pixels along a picture's side, up to 256. 0 stands for 64.
	MaxSide int
	// Transparent says what a picture's transparent pixels are: "white", which is the default, or "missing".
	Transparent string
	// Table gives the roles of a table's columns and rows.
	Table *TableOptions
}

func (o Options) check() error {
	if !slices.Contains([]string{"", array.Zero, array.Missing}, o.Unlisted) {
		return fault.Errorf("bad-option", fault.Details{"option": "unlisted"}, `unlisted must be "zero" or "missing", not %s`, array.Quote(o.Unlisted))
	}
	if !slices.Contains([]string{"", "white", array.Missing}, o.Transparent) {
		return fault.Errorf("bad-option", fault.Details{"option": "transparent"}, `transparent must be "white" or "missing", not %s`, array.Quote(o.Transparent))
	}
	if !slices.Contains([]string{"", table.Long, table.Wide, table.Matrix}, o.Layout) {
		return fault.Errorf("bad-option", fault.Details{"option": "layout"}, `layout must be "long", "wide" or "matrix", not %s`, array.Quote(o.Layout))
	}
	return nil
}

// Read decodes a file. Its content tells the format; fileName only breaks ties and goes into messages.
// A file with several arrays that could be meant gives a [*ChoiceError].
func Read(content []byte, fileName string, options Options) (*Data, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	session := array.NewSession(options.Budget, options.Unlisted)
	data, err := decode(content, fileName, options, session)
	if err == nil && data.Tensor != nil {
		err = array.RefuseInfinity(data.Tensor)
	}
	if err != nil {
		return nil, cannotRead(fileName, err)
	}
	data.setNotes(session.Notes)
	data.MarkMissing()
	return data, nil
}

func cannotRead(fileName string, err error) error {
	if fileName == "" {
		return fmt.Errorf("cannot read the file: %w", err)
	}
	return fmt.Errorf("cannot read %s: %w", array.Quote(fileName), err)
}

// MarkMissing turns the entries that hold one of the codes, such as -9999, into gaps.
// The notes then say how many there were, and point out any value left that looks like such a code.
func (d *Data) MarkMissing(codes ...float64) {
	s := &array.Session{Notes: slices.DeleteFunc(slices.Clone(d.NoteDetails), isMissingOffer)}
	switch {
	case d.Tensor != nil:
		s.MarkMissing(d.Tensor, codes)
		d.markCells(codes)
		if !d.Picture && d.Result == nil {
			s.OfferMissing(d.Tensor, codes, d.Variables)
		}
	case len(codes) > 0:
		s.Notef("option-unused", fault.Details{"option": "missing"}, `A bundle has no gaps to mark, so "missing" was not used.`)
	}
	d.setNotes(s.Notes)
}

// markCells tells the tables behind the tensor which of their cells are now gaps.
func (d *Data) markCells(codes []float64) {
	if d.Table != nil {
		d.Table.MarkMissing(codes)
	}
	for _, p := range d.placements {
		if len(codes) > 0 {
			p.part.MarkMissing(codes...)
			p.copyInto(d)
		}
	}
}

func isMissingOffer(note Note) bool { return note.Code == array.MissingOffer }

func (d *Data) setNotes(notes []Note) {
	d.Notes, d.NoteDetails = nil, notes
	if len(notes) > 0 {
		d.Notes = fault.Messages(notes)
	}
}

func (d *Data) names() array.Names { return array.Names{Modes: d.Modes, Labels: d.Labels} }
