// Package tensorio reads tensors and measurements from the files that people
// have, and writes results for Python and MATLAB.
//
// [Read] takes NumPy's .npy and .npz, MATLAB's .mat up to v7, .tns in the
// FROSTT and Tensor Toolbox forms, long tables, PNG, JPEG and GIF images, and
// any of these packed by gzip. It checks every size against the file and a
// memory budget before it allocates. What it had to decide, it reports in
// [Data.Notes]; what it cannot decide is an error that names the cause.
//
// [WriteResult] and [WriteBundle] write files that Read opens again.
package tensorio

import (
	"fmt"
	"math"

	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/limits"
	"github.com/modewise/modewise/pkg/tensor"
)

// Data is what a file holds. Exactly one of Tensor and Bundle is set.
type Data struct {
	// Tensor may be of any order. NaN marks a missing entry; no entry is infinite.
	Tensor *tensor.Dense
	Bundle *Bundle
	// Name is the array's name within the file, or "".
	Name string
	// Modes names each mode, where the file does.
	Modes []string
	// Labels names each index of each mode, where the file does.
	Labels [][]string
	// Picture is true for row × column × colour (× frame), with values from 0 to 1.
	Picture bool
	// Notes says what the reader decided, in words for the user.
	Notes []string
}

// Options settles what a file leaves open. The zero value suits most files.
type Options struct {
	// Array names the array to take from a .npz or .mat file.
	Array string
	// Unlisted says what the entries that a file leaves out are: "zero" or "missing".
	// By default they are zeros in a sparse file and missing in a table.
	Unlisted string
	// Budget is the memory that reading may take, in bytes, up to 2 GiB. That is also what 0 stands for.
	Budget int64
}

// Read decodes a file. Its content tells the format; fileName only breaks ties and goes into messages.
// A file with several arrays that could be meant gives a [*ChoiceError].
func Read(content []byte, fileName string, options Options) (*Data, error) {
	switch options.Unlisted {
	case "", array.Zero, array.Missing:
	default:
		return nil, fmt.Errorf(`unlisted must be "zero" or "missing", not %s`, array.Quote(options.Unlisted))
	}
	if options.Budget <= 0 {
		options.Budget = limits.DefaultBudget
	}
	session := array.NewSession(options.Budget, options.Unlisted)
	data, err := decode(content, fileName, options.Array, session)
	if err == nil && data.Tensor != nil {
		err = refuseInfinity(data.Tensor)
	}
	if err != nil {
		if fileName == "" {
			return nil, fmt.Errorf("cannot read the file: %w", err)
		}
		return nil, fmt.Errorf("cannot read %s: %w", array.Quote(fileName), err)
	}
	data.Notes = session.Notes
	return data, nil
}

func refuseInfinity(t *tensor.Dense) error {
	for flat, v := range t.Data {
		if !math.IsInf(v, 0) {
			continue
		}
		index := make([]int, len(t.Shape))
		for k := len(index) - 1; k >= 0; k-- {
			index[k], flat = flat%t.Shape[k], flat/t.Shape[k]
		}
		return fmt.Errorf("entry %v (counting from 0) is infinite: replace each infinity with a number, or with NaN to mark it as missing", index)
	}
	return nil
}
