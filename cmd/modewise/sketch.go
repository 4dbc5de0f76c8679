package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/npy"
	"github.com/modewise/modewise/internal/spec/sketching"
	"github.com/modewise/modewise/internal/tucker/sketch"
)

const sketchUsage = `FILE... --size SIZE --out SKETCH.npz [flags]

Measures a tensor of order 3 or more as it goes by, and stores the few numbers
from which "modewise solve --data SKETCH.npz" recovers it. A .npy file may have
any size, and - reads one from standard input. Several files are stacked as
slices. Sketches of parts add up with "modewise merge".
`

const zipMagic = "PK\x03\x04"

func runSketch(c console, args []string) error {
	f := newFlags("sketch", sketchUsage)
	var options sketching.Options
	f.Func("size", "the `SIZE` of the sketch's file, such as 640kB", func(text string) (err error) {
		options.Size, err = limits.ParseBytes(text)
		return err
	})
	f.sizes(&options.Rank, "rank", "the `RANK` to make room for: one number, or one for each mode (default: it follows from the size)")
	f.sizes(&options.Shape, "shape", "the `SIZES` of the whole tensor, such as 600,500,500, where the files hold a part of it")
	f.IntVar(&options.Offset, "offset", 0, "the part begins at slice `N` of the first mode, counted from 0")
	f.Int64Var(&options.Seed, "seed", catalogue.DefaultSeed, "the seed `N` of the operator (default 1)")
	out, quiet := f.String("out", "", "the `FILE` to store the sketch in"), f.Bool("quiet", false, "print only the report and errors")
	how, budget := f.dataFlags(), f.memory("that sketching may take")
	paths, err := f.parse(c, args, "a .npy file, or a file for each slice")
	if err != nil {
		return err
	}
	if options.Size == 0 || *out == "" {
		return f.misuse("give the sketch's --size and its file, --out")
	}
	if err := checkSketchOutput(*out, paths); err != nil {
		return err
	}
	if *quiet {
		c.log = io.Discard
	}
	if options.Budget = *budget; len(paths) > 1 {
		options.Stacked = len(paths)
	}
	// The few large buffers hold no pointers, so collecting often costs nothing, and keeps the peak low.
	defer debug.SetGCPercent(debug.SetGCPercent(10))
	ctx, stop := interruptible()
	defer stop()
	w := c.newWaiter(ctx)
	var taken *sketch.Sketch
	var job *sketching.Job
	if err := w.await("sketching", func() (err error) {
		if job, err = sketching.Start(options); err != nil {
			return err
		}
		for _, path := range paths {
			if err := c.feed(job, w, path, *how); err != nil {
				return fmt.Errorf("cannot sketch %s: %w", nameOf(path), cause(err))
			}
		}
		taken, err = job.Finish()
		return err
	}); err != nil {
		return err
	}
	return c.storeSketch(taken, *out, job.Notes)
}

// sizes adds a flag that takes whole numbers with commas between them.
func (f flags) sizes(values *[]int, name, usage string) {
	f.Func(name, usage, func(text string) error {
		*values = nil
		for word := range strings.SplitSeq(text, ",") {
			value, err := strconv.Atoi(strings.TrimSpace(word))
			if err != nil || value < 1 {
				return errors.New("give whole numbers from 1 up, with commas between them")
			}
			*values = append(*values, value)
		}
		return nil
	})
}

func checkSketchOutput(out string, inputs []string) error {
	if formatOf(out) != "npz" {
		return fault.Errorf("bad-option", fault.Details{"option": "out"}, "a sketch is a .npz file: give --out with a name such as sketch.npz")
	}
	return checkOutput(out, inputs...)
}

// beginsWith is false for a pipe, which could not give its start again.
func beginsWith(path, magic string) bool {
	if !isPlainFile(path) {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	start := make([]byte, len(magic))
	_, err = io.ReadFull(file, start)
	return err == nil && string(start) == magic
}

func isPlainFile(path string) bool {
	info, err := os.Stat(path)
	return path != standardInput && err == nil && info.Mode().IsRegular()
}

// feed streams a .npy file or a pipe. A file of another format, or one with options for reading, is read whole.
func (c console) feed(job *sketching.Job, w *waiter, path string, how reading) error {
	if how.isSet() || (isPlainFile(path) && !beginsWith(path, npy.Magic)) {
		data, err := c.readData(path, how, job.Budget)
		if err != nil {
			return err
		}
		if data.Tensor == nil {
			return fault.Errorf("bad-tensor", nil, "it holds measurements already: give it to solve")
		}
		job.Note(data.NoteDetails...)
		defer func() { w.watch("sketching", job.Done()) }()
		return job.AddTensor(data.Tensor)
	}
	source := c.in
	if path != standardInput {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		source = file
	}
	// A piece stays in the cache until it is decoded.
	piece := make([]byte, 1<<18)
	for w.ctx.Err() == nil {
		count, readErr := source.Read(piece)
		if _, err := job.Write(piece[:count]); err != nil {
			return err
		}
		if errors.Is(readErr, io.EOF) {
			return job.EndFile()
		} else if readErr != nil {
			return readErr
		}
		w.watch("sketching", job.Done())
	}
	return errInterrupted
}

func (c console) mergeSketches(paths []string, out string) error {
	if err := checkSketchOutput(out, paths); err != nil {
		return err
	}
	var sum sketch.Sum
	for _, path := range paths {
		data, err := c.readData(path, reading{}, limits.DefaultBudget)
		if err != nil {
			return err
		}
		if data.Bundle == nil || data.Bundle.Sketch == nil {
			return fault.Errorf("sketch-mismatch", fault.Details{"file": path}, `%s is no sketch: make one of it with "modewise sketch"`, nameOf(path))
		}
		if err := sum.Add(data.Bundle.Sketch, nameOf(path)); err != nil {
			return err
		}
	}
	return c.storeSketch(sum.Total(), out, nil)
}

func (c console) storeSketch(s *sketch.Sketch, out string, notes []fault.Note) error {
	file, report, err := sketching.Store(s, notes)
	if err == nil {
		err = writeWhole(out, func(w io.Writer) error {
			_, err := w.Write(file)
			return err
		})
	}
	if err != nil {
		return err
	}
	c.note(report.NoteDetails)
	c.say("sketch", "%s → %s, with room for rank %s", limits.Bytes(report.TensorBytes), limits.Bytes(float64(len(file))), list(s.Rank, "%d", ", "))
	return c.printJSON(report)
}
