package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/limits"
	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/tensorio"
)

const solveUsage = `SPEC.json [flags]

Runs the spec, and prints the result as JSON, less its core and factors.
With - for SPEC.json, the spec comes from standard input.
An interrupt ends the run, and keeps the last iterate with status "cancelled".

  echo '{"rank": 3, "method": "auto"}' | modewise solve - --data scan.npy --out result.npz
`

// solveJob is what the command line asks of solve.
type solveJob struct {
	spec, data, bundle string
	outputs            []string
	full               bool
	reading            *tensorio.Options
	budget             *int64
}

func solve(c console, args []string) (err error) {
	f := newFlags("solve", solveUsage)
	job := solveJob{reading: f.dataFlags(), budget: f.memory("that the run may take")}
	f.StringVar(&job.data, "data", "", "a `FILE` with the tensor to measure and recover, or a measurement bundle")
	f.Func("out", "write the result to `FILE`.npz or .mat, or its trace to .csv; may be repeated", func(path string) error {
		job.outputs = append(job.outputs, path)
		return nil
	})
	f.BoolVar(&job.full, "full", false, "put the expanded tensor in the result file too")
	f.StringVar(&job.bundle, "bundle", "", "write the operator and measurements to `FILE`.npz, as a bundle")
	quiet := f.Bool("quiet", false, "show no progress, notes or advice")
	if job.spec, err = f.parseOne(c, args, "a spec file, or - for standard input"); err != nil {
		return err
	}
	if *quiet {
		c.log = io.Discard
	}
	if err := job.check(); err != nil {
		return err
	}
	plan, err := job.plan(c)
	if err != nil {
		return err
	}
	return job.run(c, plan.Draw())
}

func formatOf(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

func (job solveJob) check() error {
	holdsTensor := func(path string) bool { return formatOf(path) != "csv" }
	switch {
	case job.spec == standardInput && job.data == standardInput:
		return errors.New("standard input can bring the spec or the data, but not both")
	case job.data == "" && *job.reading != (tensorio.Options{}):
		return errors.New("--array and --unlisted say how to read --data, which is not given")
	case job.full && !slices.ContainsFunc(job.outputs, holdsTensor):
		return errors.New("--full needs --out with a .npz or .mat file")
	case job.bundle != "" && formatOf(job.bundle) != "npz":
		return fmt.Errorf("--bundle %s: the name must end in .npz", job.bundle)
	}
	for _, path := range job.outputs {
		if !slices.Contains([]string{"npz", "mat", "csv"}, formatOf(path)) {
			return fmt.Errorf("--out %s: the name must end in .npz, .mat or .csv", path)
		}
		if filepath.Clean(path) == filepath.Clean(job.bundle) {
			return fmt.Errorf("--out and --bundle both name %s; choose two names", path)
		}
		if err := checkOutput(path, job.spec, job.data); err != nil {
			return err
		}
	}
	if job.bundle == "" {
		return nil
	}
	return checkOutput(job.bundle, job.spec, job.data)
}

func (job solveJob) plan(c console) (*experiment.Plan, error) {
	text, err := c.read(job.spec, limits.MaxSpecBytes)
	if err != nil {
		return nil, err
	}
	spec, err := experiment.ParseSpec(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", nameOf(job.spec), err)
	}
	var data *tensorio.Data
	if job.data != "" {
		if data, err = c.readData(job.data, *job.reading, *job.budget); err != nil {
			return nil, err
		}
		c.note(data.Notes)
	}
	return experiment.NewPlan(spec, data, *job.budget)
}

func (job solveJob) run(c console, problem *experiment.Problem) error {
	ctx, stop := interruptible()
	defer stop()
	if job.bundle != "" {
		bundle, err := problem.Bundle()
		if err != nil {
			return err
		}
		if err := writeWhole(job.bundle, func(w io.Writer) error { return tensorio.WriteBundle(w, bundle) }); err != nil {
			return err
		}
	}
	run, err := problem.Start(problem.Plan.Spec)
	if err != nil {
		return err
	}
	defer run.Close()
	status := newStatusLine(c.log)
	for ctx.Err() == nil && run.Step() {
		if status.due() {
			now := run.Current()
			status.show(fmt.Sprintf("iteration %d, residual %.2e", now.Iteration, now.Residual))
		}
	}
	status.clear()
	if err := job.deliver(c, run.Result()); err != nil {
		return err
	}
	if run.Status() == "" {
		return fmt.Errorf("%w; the result holds the last iterate", errInterrupted)
	}
	return nil
}

// deliver tries every output, so that one that fails does not lose the run.
func (job solveJob) deliver(c console, result *experiment.Result) error {
	var errs []error
	for _, path := range job.outputs {
		errs = append(errs, writeWhole(path, func(w io.Writer) error { return result.Write(w, formatOf(path), job.full) }))
	}
	c.note(result.Notes)
	for _, advice := range result.Advice {
		fmt.Fprintln(c.log, "advice:", advice.Message)
	}
	return errors.Join(append(errs, c.printJSON(result))...)
}

func (c console) note(notes []string) {
	for _, note := range notes {
		fmt.Fprintln(c.log, "note:", note)
	}
}

func (c console) printJSON(value any) error {
	text, err := json.Marshal(value)
	if err != nil {
		return failure{err}
	}
	return c.print(append(text, '\n'))
}
