package main

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/modewise/modewise/internal/limits"
	"github.com/modewise/modewise/pkg/tensorio"
)

// dataFlags adds the flags that settle how a data file is read.
func (f flags) dataFlags() *tensorio.Options {
	var options tensorio.Options
	f.StringVar(&options.Array, "array", "", "the `NAME` of the array to take from a file that holds several")
	f.StringVar(&options.Unlisted, "unlisted", "", "`zero|missing`: what the entries that a sparse file or a table leaves out are")
	return &options
}

func (c console) readData(path string, options tensorio.Options, budget int64) (*tensorio.Data, error) {
	content, err := c.read(path, limits.MaxFileBytes)
	if err != nil {
		return nil, err
	}
	options.Budget = budget
	data, err := tensorio.Read(content, filepath.Base(nameOf(path)), options)
	if choice, ok := errors.AsType[*tensorio.ChoiceError](err); ok {
		return nil, fmt.Errorf("%w\nFor example, add: --array %q", err, choice.Arrays[0].Name)
	}
	return data, err
}
