// Package limits states every bound on what Modewise accepts.
//
// Running out of memory is fatal in Go, so sizes are checked against these
// bounds before anything is allocated.
package limits

import (
	"fmt"
	"math"
	"strings"
)

const (
	// MinOrder and MaxOrder bound the number of modes.
	MinOrder = 2
	MaxOrder = 8
	// MaxSize bounds the size of one mode.
	MaxSize = 1_000_000
	// MaxEntries bounds the product of the sizes, so that a flat index is exact in JavaScript.
	MaxEntries = 1<<53 - 1
	// MaxSeed is the largest integer that JavaScript holds exactly.
	MaxSeed = 1<<53 - 1
	// MaxMeasurements bounds m and p.
	MaxMeasurements = 1 << 30
	// MaxIterations bounds the length of a run.
	MaxIterations = 1_000_000
	// MaxSpecBytes bounds the text of a spec or a sweep file.
	MaxSpecBytes = 1 << 20
	// MaxFileBytes bounds a data file as it is stored.
	MaxFileBytes = 1 << 30
	// MaxUnpackedBytes bounds a data file once it is inflated and held as float64.
	MaxUnpackedBytes = 1 << 31
	// MaxNesting bounds structs and cells within one another in a MATLAB file.
	MaxNesting = 32
	// MaxSweepTrials bounds the solves of one sweep.
	MaxSweepTrials = 1_000_000
	// MaxSweepPoints bounds the settings of one sweep, each of which is planned before any is run.
	MaxSweepPoints = 10_000
	// MaxResultsBytes bounds the results of a sweep as they are stored.
	MaxResultsBytes = 1 << 29
	// DefaultBudget is the memory that one problem may take unless the caller says otherwise.
	DefaultBudget = 2 << 30
)

// Product multiplies sizes. It reports false if one is negative or the product passes MaxEntries.
func Product(sizes []int) (int64, bool) {
	product := int64(1)
	for _, size := range sizes {
		if size < 0 || (size > 0 && product > MaxEntries/int64(size)) {
			return 0, false
		}
		product *= int64(size)
	}
	return product, true
}

// Bytes writes an amount of memory for a message, in decimal units: "7 MB", "1.3 GB", "123 GB".
func Bytes(amount float64) string {
	units := []string{"bytes", "kB", "MB", "GB", "TB", "PB", "EB"}
	unit := 0
	for amount >= 999.5 && unit < len(units)-1 {
		amount /= 1000
		unit++
	}
	if amount < 10 {
		return fmt.Sprintf("%g %s", math.Round(amount*10)/10, units[unit])
	}
	return fmt.Sprintf("%.0f %s", amount, units[unit])
}

// List writes sizes for a message, as they stand in a spec: "[20, 20, 3]".
func List(sizes []int) string { return strings.ReplaceAll(fmt.Sprint(sizes), " ", ", ") }
