package tensorio

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"math"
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
}

// scalarFields open every row of a trace. The norms and the weights follow.
var scalarFields = []string{"iteration", "error", "residual", "seconds", "alpha"}

// traceBlocks returns how many norms, and how many weights, a row has room for.
func traceBlocks(trace []Step) int {
	blocks := 0
	for _, step := range trace {
		blocks = max(blocks, len(step.Norms), len(step.Weights))
	}
	return blocks
}

func traceHeader(trace []Step) []string {
	header, blocks := append([]string{}, scalarFields...), traceBlocks(trace)
	for _, name := range []string{"norm", "weight"} {
		for block := range blocks {
			if block == 0 {
				header = append(header, name+"_core")
			} else {
				header = append(header, name+"_"+strconv.Itoa(block))
			}
		}
	}
	return header
}

// row lays the step out under traceHeader, with NaN for what it lacks.
func (s Step) row(blocks int) []float64 {
	row := []float64{float64(s.Iteration), s.Error, s.Residual, s.Seconds, s.Alpha}
	for _, values := range [][]float64{s.Norms, s.Weights} {
		row = append(row, values...)
		for range blocks - len(values) {
			row = append(row, math.NaN())
		}
	}
	return row
}

// writeTraceCSV writes fixed names and finite numbers only, so a spreadsheet finds no formula to run.
func writeTraceCSV(w io.Writer, trace []Step) error {
	out, blocks := bufio.NewWriter(w), traceBlocks(trace)
	if _, err := fmt.Fprintln(out, strings.Join(traceHeader(trace), ",")); err != nil {
		return err
	}
	for _, step := range trace {
		line := strconv.AppendInt(nil, int64(step.Iteration), 10)
		for _, v := range step.row(blocks)[1:] {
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
	blocks := traceBlocks(trace)
	descr := "[('iteration', '<i8')"
	for _, name := range scalarFields[1:] {
		descr += fmt.Sprintf(", ('%s', '<f8')", name)
	}
	descr += fmt.Sprintf(", ('norms', '<f8', (%d,)), ('weights', '<f8', (%[1]d,))]", blocks)
	archive.Add("trace", descr, []int{len(trace)}, func(w io.Writer) error {
		var stored []byte
		for _, step := range trace {
			stored = binary.LittleEndian.AppendUint64(stored[:0], uint64(step.Iteration))
			for _, v := range step.row(blocks)[1:] {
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
	blocks := traceBlocks(trace)
	var fields []matfile.Field
	at := 0
	add := func(name string, width int) {
		columns := tensor.New(len(trace), width)
		for i, step := range trace {
			copy(columns.Data[i*width:], step.row(blocks)[at:at+width])
		}
		fields = append(fields, matfile.Field{Name: name, Value: matfile.Dense(columns)})
		at += width
	}
	for _, name := range scalarFields {
		add(name, 1)
	}
	add("norms", blocks)
	add("weights", blocks)
	return matfile.Struct(fields)
}
