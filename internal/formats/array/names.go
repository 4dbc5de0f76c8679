package array

import (
	"strconv"

	"github.com/modewise/modewise/internal/base/fault"
)

// Names are what a file calls a tensor's modes and their indices. Either may be nil, and so may a mode's labels.
type Names struct {
	Modes  []string
	Labels [][]string
}

// Mode is the name of mode k, or else its number from 1.
func (n Names) Mode(k int) string {
	if k < len(n.Modes) && n.Modes[k] != "" {
		return n.Modes[k]
	}
	return "mode " + strconv.Itoa(k+1)
}

// Labelled reports whether mode k has labels of its own.
func (n Names) Labelled(k int) bool { return k < len(n.Labels) && len(n.Labels[k]) > 0 }

// Label is the label of index i in mode k, or else its number from 1.
func (n Names) Label(k, i int) string {
	if n.Labelled(k) {
		return n.Labels[k][i]
	}
	return strconv.Itoa(i + 1)
}

// Check refuses names that belong to another shape.
func (n Names) Check(shape []int) error {
	fits := (len(n.Modes) == 0 || len(n.Modes) == len(shape)) && (len(n.Labels) == 0 || len(n.Labels) == len(shape))
	for k := 0; fits && k < len(n.Labels); k++ {
		fits = !n.Labelled(k) || len(n.Labels[k]) == shape[k]
	}
	if !fits {
		return fault.Errorf("shape-mismatch", fault.Details{"shape": shape},
			"the mode names and labels do not fit a %s tensor: give those of the data that it came from", ShapeText(shape))
	}
	return nil
}
