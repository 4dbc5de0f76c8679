package tensorio

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/formats/matfile"
	"github.com/modewise/modewise/internal/formats/npy"
	"github.com/modewise/modewise/pkg/tensor"
)

// Step is one iterate of a run, and the step taken from it.
type Step struct {
	Iteration int
	// Error is NaN with no truth.
	Error, Residual, Seconds float64
	// Alpha is NaN where no step was taken.
	Alpha float64
	// Norms and Weights have a number for the core and then for each factor, or none.
	Norms, Weights []float64
	// HeldOut and Baseline are the errors of the fit and of the mean on held-out measurements, or nil.
	HeldOut, Baseline *float64
}

// traceColumns is what a row of a trace has: its scalars, then so many norms, and as many weights.
type traceColumns struct {
	scalars []string
	blocks  int
	heldOut bool
}

func columnsOf(trace []Step) traceColumns {
	c := traceColumns{scalars: []string{"iteration", "error", "residual", "seconds", "alpha"}}
	for _, step := range trace {
		c.blocks, c.heldOut = max(c.blocks, len(step.Norms), len(step.Weights)), c.heldOut || step.HeldOut != nil
	}
	if c.heldOut {
		c.scalars = append(c.scalars, "held_out", "baseline")
	}
	return c
}

func (c traceColumns) header() []string {
	header := slices.Clone(c.scalars)
	for _, name := range []string{"norm", "weight"} {
		for block := range c.blocks {
			if block == 0 {
				header = append(header, name+"_core")
			} else {
				header = append(header, name+"_"+strconv.Itoa(block))
			}
		}
	}
	return header
}

// row lays a step out under the header, with NaN for what it lacks.
func (c traceColumns) row(s Step) []float64 {
	row := append(make([]float64, 0, len(c.scalars)+2*c.blocks), float64(s.Iteration), s.Error, s.Residual, s.Seconds, s.Alpha)
	if c.heldOut {
		absent := math.NaN()
		row = append(row, *cmp.Or(s.HeldOut, &absent), *cmp.Or(s.Baseline, &absent))
	}
	for _, values := range [][]float64{s.Norms, s.Weights} {
		row = append(row, values...)
		for range c.blocks - len(values) {
			row = append(row, math.NaN())
		}
	}
	return row
}

// writeTraceCSV writes fixed names and finite numbers only, so a spreadsheet finds no formula to run.
func writeTraceCSV(w io.Writer, trace []Step) error {
	out, c := bufio.NewWriter(w), columnsOf(trace)
	if _, err := fmt.Fprintln(out, strings.Join(c.header(), ",")); err != nil {
		return err
	}
	for _, step := range trace {
		line := strconv.AppendInt(nil, int64(step.Iteration), 10)
		for _, v := range c.row(step)[1:] {
			line = append(line, ',')
			if !math.IsNaN(v) && !math.IsInf(v, 0) {
				line = strconv.AppendFloat(line, v, 'g', -1, 64)
			}
		}
		if _, err := out.Write(append(line, '\n')); err != nil {
			return err
		}
	}
	return out.Flush()
}

// addTraceRecords adds the trace as a structured array, so that trace["error"] is a curve.
func addTraceRecords(archive *npy.Writer, trace []Step) {
	c := columnsOf(trace)
	descr := "[('iteration', '<i8')"
	for _, name := range c.scalars[1:] {
		descr += fmt.Sprintf(", ('%s', '<f8')", name)
	}
	descr += fmt.Sprintf(", ('norms', '<f8', (%d,)), ('weights', '<f8', (%[1]d,))]", c.blocks)
	archive.Add("trace", descr, []int{len(trace)}, func(w io.Writer) error {
		var stored []byte
		for _, step := range trace {
			stored = binary.LittleEndian.AppendUint64(stored[:0], uint64(step.Iteration))
			for _, v := range c.row(step)[1:] {
				stored = binary.LittleEndian.AppendUint64(stored, math.Float64bits(v))
			}
			if _, err := w.Write(stored); err != nil {
				return err
			}
		}
		return nil
	})
}

// traceStruct returns the trace as a struct whose fields have a row for each iterate.
func traceStruct(trace []Step) matfile.Value {
	c := columnsOf(trace)
	var fields []matfile.Field
	at := 0
	add := func(name string, width int) {
		columns := tensor.New(len(trace), width)
		for i, step := range trace {
			copy(columns.Data[i*width:], c.row(step)[at:at+width])
		}
		fields = append(fields, matfile.Field{Name: name, Value: matfile.Dense(columns)})
		at += width
	}
	for _, name := range c.scalars {
		add(name, 1)
	}
	add("norms", c.blocks)
	add("weights", c.blocks)
	return matfile.Struct(fields)
}
