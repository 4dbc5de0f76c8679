package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	stages "github.com/modewise/modewise/internal/base/progress"
	"github.com/modewise/modewise/internal/study/filling"
	"github.com/modewise/modewise/pkg/fill"
	"github.com/modewise/modewise/pkg/tensorio"
)

const fillUsage = `FILE... --out FILE [flags]

Fills the gaps, and prints a report as JSON: for each variable, the error to
expect and whether to trust it. Known values stay as they are. Several files
are filled together, and go to a folder. Modes are numbered from 0.

  modewise fill sensors.csv --out filled.csv --intervals intervals.csv
`

var errNothingFilled = fault.Errorf("nothing-filled", nil, "none of the gaps could be filled")

// fillJob is what the command line asks of fill.
type fillJob struct {
	files                []string
	out, intervals, axes string
	cells                string
	addRows, quiet       bool
	settings             filling.Settings
	reading              *reading
	budget               *int64
}

func parseFill(c console, args []string) (job *fillJob, err error) {
	f := newFlags("fill", fillUsage)
	job = &fillJob{reading: f.dataFlags(), budget: f.memory("that filling may take")}
	set := &job.settings
	f.StringVar(&job.out, "out", "", "write the input with its gaps filled to `FILE`; a .npy gets the tensor")
	f.StringVar(&job.intervals, "intervals", "", "write the 90% intervals to `FILE`.npz, or to .csv with a row for each fill")
	f.StringVar(&job.cells, "cells", "", "write the row, column, value and interval of a table's filled cells to `FILE`.npz")
	f.StringVar((*string)(&set.Variables), "variables", "", "the `MODE` whose slices are in different units, or none (default: found)")
	f.StringVar((*string)(&set.TimeMode), "time-mode", "", "the `MODE` of an array that is time, or none")
	f.StringVar(&job.axes, "axes", "", "a JSON `FILE` that gives an array its modes' names, labels and times")
	f.Func("min", "the least `VALUE` of a fill, or NAME=VALUE for one variable; may be repeated", func(text string) error {
		return job.setBound(text, func(b *fill.Bounds, value float64) { b.Min = &value })
	})
	f.Func("max", "the greatest `VALUE` of a fill, likewise", func(text string) error {
		return job.setBound(text, func(b *fill.Bounds, value float64) { b.Max = &value })
	})
	maxGap := f.count("max-gap", 0, "leave runs of more than `N` gaps along time empty")
	f.Uint64Var(&set.Seed, "seed", 0, "the `NUMBER` that chooses which known values are held out as a test")
	f.BoolVar(&job.addRows, "add-rows", false, "give a table rows for the times and entries that it does not list")
	f.BoolVar(&job.quiet, "quiet", false, "show no progress, notes or warnings")
	if job.files, err = f.parse(c, args, "a data file"); err != nil {
		return nil, err
	}
	job.reading.Transparent = cmp.Or(job.reading.Transparent, "missing")
	job.reading.MaxSide = cmp.Or(job.reading.MaxSide, limits.MaxPictureSide)
	if set.MaxGap = *maxGap; job.out == "" {
		return nil, f.misuse("give --out, with the name of the filled file")
	}
	return job, nil
}

func (job *fillJob) setBound(text string, set func(*fill.Bounds, float64)) error {
	at := strings.LastIndexByte(text, '=')
	value, err := strconv.ParseFloat(text[at+1:], 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return errors.New("give a number, or a variable's name with one, such as pH=14")
	}
	if at < 0 {
		set(&job.settings.Bounds, value)
		return nil
	}
	if job.settings.BoundsOf == nil {
		job.settings.BoundsOf = map[string]fill.Bounds{}
	}
	bounds := job.settings.BoundsOf[text[:at]]
	set(&bounds, value)
	job.settings.BoundsOf[text[:at]] = bounds
	return nil
}

func fillGaps(c console, args []string) error {
	job, err := parseFill(c, args)
	if err != nil {
		return err
	}
	if job.quiet {
		c.log = io.Discard
	}
	defer limitMemory(*job.budget)()
	ctx, stop := interruptible()
	defer stop()
	w := c.newWaiter(ctx)

	var data *tensorio.Data
	var targets []target
	if err := w.await("reading", func() (err error) {
		if data, err = c.readStack(job.files, *job.reading, *job.budget); err == nil {
			err = c.applyAxes(job.axes, data)
		}
		if err == nil {
			targets, err = job.targets(data)
		}
		return err
	}); err != nil {
		return err
	}
	c.note(data.NoteDetails)
	var result *fill.Result
	err = w.await("first-guess", func() (err error) {
		result, err = filling.Fill(ctx, data, job.settings, *job.budget, func(p fill.Progress) { w.watch(stages.Stage(p.Stage), p.Done) })
		return err
	})
	if ctx.Err() != nil {
		return fmt.Errorf("%w, so no file was written", errInterrupted)
	} else if err != nil {
		return err
	}
	return job.deliver(c, data, result, targets)
}

// target is a file to write.
type target struct {
	path, format string
	// part, unless nil, is the place in the stack of the one file that it holds.
	part *int
}

// textEndings stand for each other, since a table of text keeps its separator under any name.
var textEndings = []string{"csv", "tsv", "txt", "tab", "dat"}

// targets finds out before the work, and not after, what is to be written and whether it can be.
func (job *fillJob) targets(data *tensorio.Data) ([]target, error) {
	var targets []target
	wanted, own := formatOf(job.out), formatOf(data.Extension())
	info, err := os.Stat(job.out)
	switch isFolder := wanted == "" || err == nil && info.IsDir(); {
	case data.Parts != nil && isFolder:
		if err := os.MkdirAll(job.out, 0o777); err != nil {
			return nil, fmt.Errorf("cannot make the folder %s: %w", nameOf(job.out), cause(err))
		}
		for i, name := range filling.PartNames(data, job.files) {
			targets = append(targets, target{filepath.Join(job.out, name), filling.Original, &i})
		}
	case wanted == own, data.Parts != nil && wanted == "zip", data.Table != nil && slices.Contains(textEndings, wanted) && !strings.HasPrefix(own, "xl"):
		targets = []target{{job.out, filling.Original, nil}}
	case wanted == "npy", wanted == "npz", wanted == "csv":
		targets = []target{{job.out, wanted, nil}}
	case data.Parts != nil:
		return nil, fmt.Errorf("--out %s: for several files, give a folder, or a name that ends in .zip, or in .npy for the tensor", nameOf(job.out))
	default:
		return nil, fmt.Errorf("--out %s: the name must end in .%s for this input, or in .npy, .npz or .csv", nameOf(job.out), own)
	}
	if job.intervals != "" {
		if ending := formatOf(job.intervals); ending != "npz" && ending != "csv" {
			return nil, fmt.Errorf("--intervals %s: the name must end in .npz or .csv", nameOf(job.intervals))
		}
		if slices.ContainsFunc(targets, func(t target) bool { return destination(t.path) == destination(job.intervals) }) {
			return nil, fmt.Errorf("--out and --intervals both name %s; choose two names", nameOf(job.intervals))
		}
		targets = append(targets, target{job.intervals, "intervals-" + formatOf(job.intervals), nil})
	}
	if job.cells != "" {
		if data.Table == nil || formatOf(job.cells) != "npz" || slices.ContainsFunc(targets, func(t target) bool { return destination(t.path) == destination(job.cells) }) {
			return nil, fmt.Errorf("--cells %s: the input must be one table, and this a .npz that no other flag names", nameOf(job.cells))
		}
		targets = append(targets, target{job.cells, filling.Cells, nil})
	}
	for _, t := range targets {
		if err := checkOutput(t.path, append([]string{job.axes}, job.files...)...); err != nil {
			return nil, err
		}
	}
	return targets, nil
}

// deliver tries every output, so that one that fails does not lose the work.
func (job *fillJob) deliver(c console, data *tensorio.Data, result *fill.Result, targets []target) error {
	report := result.Report
	whole := filling.Output{Data: data, FileNames: job.files, Filled: tensorio.Filled{
		Values: result.Values.Data, Low: result.Low.Data, High: result.High.Data, Report: filling.ReportRows(report), AddRows: job.addRows,
	}}
	var errs []error
	for _, t := range targets {
		output := whole
		if t.part != nil {
			output = whole.Part(*t.part)
		}
		errs = append(errs, writeWhole(t.path, func(w io.Writer) error { return output.Write(w, t.format) }))
	}
	errs = append(errs, c.printJSON(report))
	c.sumUpFill(report)
	if absent := filling.Absent(data); absent > 0 && !job.addRows && targets[0].format == filling.Original {
		c.say("warning", "%d of the gaps have no row in the table, so they are not in %s. --add-rows adds their rows.", absent, nameOf(job.out))
	}
	if lacking := filling.Unplaced(data); lacking > 0 && targets[0].format == filling.Original {
		c.say("warning", "%d of the gaps lie in rows or columns that their file lacks, so only --intervals or a .npy holds their fills.", lacking)
	}
	if err := errors.Join(errs...); err != nil || report.Gaps == 0 || report.Filled > 0 {
		return err
	}
	return errNothingFilled
}

func (c console) sumUpFill(report fill.Report) {
	for _, note := range report.Notes {
		c.sayNote("note", fault.Note{Code: note.Code, Message: note.Message})
	}
	c.say("filled", "%d of %d gaps", report.Filled, report.Gaps)
	for _, left := range report.Left {
		c.say("left", "%d. %s", left.Count, left.Message)
	}
	const mostListed = 12
	listed := 0
	for _, v := range report.Variables {
		switch {
		case v.Filled == 0:
		case !v.Trusted:
			c.say("warning", "Do not rely on the fills of %q. %s", v.Name, v.Warning)
		case v.RMSE != nil && v.Baseline != nil && listed < mostListed:
			listed++
			c.say("estimate", "%q is good to ±%.3g (RMSE); the best plain guess, to ±%.3g", v.Name, *v.RMSE, *v.Baseline)
		}
	}
}
