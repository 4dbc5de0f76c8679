package main

import (
	"errors"
	"fmt"
	"io"
	"sync/atomic"
	"time"

	"github.com/modewise/modewise/internal/base/limits"
	stages "github.com/modewise/modewise/internal/base/progress"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

// inputs are what solve has read.
type inputs struct {
	spec  experiment.Spec
	data  *tensorio.Data
	start *tensor.Tucker
}

func solve(c console, args []string) error {
	job, err := parseSolve(c, args)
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
	defer stages.Watch(w.watch)()

	in := &inputs{}
	run, err := job.setUp(c, w, in)
	if errors.Is(err, errInterrupted) {
		return fmt.Errorf("%w before the first iterate, so there is no result", errInterrupted)
	} else if err != nil {
		return err
	}
	result := iterate(w, run)
	if err := job.deliver(c, result, in.data); err != nil || result.Status != abwrgd.Cancelled {
		return err
	}
	return fmt.Errorf("%w; the result holds the last iterate", errInterrupted)
}

// setUp does all that comes before iterate 0.
func (job *solveJob) setUp(c console, w *waiter, in *inputs) (*experiment.Run, error) {
	if err := w.await("reading", func() error { return job.read(c, in) }); err != nil {
		return nil, err
	}
	if in.data != nil {
		c.note(in.data.NoteDetails)
	}
	var problem *experiment.Problem
	err := w.await("planning", func() error {
		plan, err := experiment.NewPlan(in.spec, in.data, *job.budget)
		if err == nil {
			err = job.checkFormats(plan.Spec.Shape, in.data)
		}
		if err == nil {
			problem = plan.Draw()
		}
		return err
	})
	if err == nil {
		job.warnOfUnusedFlags(c, problem.Plan.Spec.Method)
	}
	if err == nil && job.noTruth {
		warnOfGuessableTruth(c, problem.Plan.Spec)
	}
	if err == nil && job.bundle != "" {
		err = writeWhole(job.bundle, func(file io.Writer) error {
			return problem.WriteBundle(untilDone{w.ctx, file}, experiment.BundleOptions{NoTruth: job.noTruth})
		})
	}
	if err != nil {
		return nil, err
	}
	var run *experiment.Run
	if err := w.await(string(stages.Starting), func() (err error) {
		run, err = problem.StartFrom(problem.Plan.Spec, in.start)
		return err
	}); err != nil {
		return nil, err
	}
	return run, nil
}

func (job *solveJob) read(c console, in *inputs) error {
	text, err := c.read(job.spec, limits.MaxSpecBytes)
	if err != nil {
		return err
	}
	spec, err := experiment.ParseSpec(text)
	if err != nil {
		return fmt.Errorf("%s: %w", nameOf(job.spec), err)
	}
	in.spec = job.withFlags(spec)
	if job.start != "" {
		content, err := c.read(job.start, limits.MaxFileBytes)
		if err != nil {
			return err
		}
		earlier, err := tensorio.ReadResult(content, baseName(job.start), *job.budget)
		if err != nil {
			return err
		}
		in.start = earlier.Tucker
	}
	if job.data != nil {
		in.data, err = c.readStack(job.data, *job.reading, *job.budget)
	}
	return err
}

// iterate steps until the run ends or is interrupted. A step cannot be stopped, so the result is kept
// after each slow one, and now and then, for an interrupt to fall back on.
func iterate(w *waiter, run *experiment.Run) *experiment.Result {
	const slow, keptFor = grace / 8, 10 * time.Second
	var kept atomic.Pointer[experiment.Result]
	kept.Store(run.Result())
	err := w.await("iteration 0", func() error {
		began := time.Now()
		for toldAt, keptAt := began, began; w.ctx.Err() == nil && run.Step(); began = time.Now() {
			if time.Since(began) > slow || began.Sub(keptAt) > keptFor {
				kept.Store(run.Result())
				keptAt = began
			}
			if time.Since(toldAt) > slow {
				now := run.Current()
				w.tell("iteration", fmt.Sprintf(" %d, residual %.2e", now.Iteration, now.Residual))
				toldAt = time.Now()
			}
		}
		return nil
	})
	if err != nil {
		return kept.Load()
	}
	return run.Result()
}
