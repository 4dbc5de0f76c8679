package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"time"

	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/study/sweep"
	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/tensorio"
)

const sweepUsage = `SWEEP.json [flags]

Runs the trials of a sweep file, appends each to the results as it ends, and
prints a table. The same command resumes after an interruption, and runs only
what is new after trials, values or series were added to the file.

  modewise sweep site/experiments/sweeps/sors.json
  modewise sweep ranks.json --data scan.npy
  modewise sweep big.json --shard "$SLURM_ARRAY_TASK_ID/50"
`

// sweepJob is what the command line asks of sweep.
type sweepJob struct {
	path, out       string
	shard           shard
	workers, rounds *int
	budget          *int64
	// dataWords are the flags that chose and read the data.
	dataWords string
}

func runSweep(c console, args []string) (err error) {
	f := newFlags("sweep", sweepUsage)
	job := sweepJob{
		shard:   shard{1, 1},
		workers: f.count("workers", runtime.GOMAXPROCS(0), "run at most `N` trials at once (default: one for each core)"),
		rounds:  f.count("trials", limits.MaxSweepTrials, "run only the first `N` trials of each point, for a first look"),
		budget:  f.memory("that the trials in progress may take together"),
	}
	f.StringVar(&job.out, "out", "", "the results `FILE` (default: SWEEP.jsonl or SWEEP-i-of-n.jsonl, in this folder)")
	f.Func("shard", "run only part `i/n` of the trials, with i from 1 to n", job.shard.set)
	dataSet := newFlags("sweep", "")
	dataPath := dataSet.String("data", "", "the `FILE` of the tensor to measure (default: the one that the sweep's key data names)")
	options := dataSet.dataFlags()
	dataSet.VisitAll(func(each *flag.Flag) {
		f.Func(each.Name, each.Usage, func(value string) error {
			job.dataWords += fmt.Sprintf(" --%s %s", each.Name, shellWord(value))
			return each.Value.Set(value)
		})
	})
	quiet := f.Bool("quiet", false, "show no progress and no table")
	if job.path, err = f.parseOne(c, args, "a sweep file"); err != nil {
		return err
	}
	if *quiet {
		c.out, c.log = io.Discard, io.Discard
	}
	if job.out == "" && job.path != standardInput {
		job.out = job.defaultOut()
	}
	if job.out == "" || job.out == standardInput {
		return errors.New("name the results file with --out")
	}
	text, err := c.read(job.path, limits.MaxSpecBytes)
	if err != nil {
		return err
	}
	file, err := sweep.Parse(text)
	if err == nil && *dataPath != "" {
		file, err = file.WithData(filepath.Base(nameOf(*dataPath)))
	}
	if err != nil {
		return fmt.Errorf("%s: %w", nameOf(job.path), err)
	}
	var data *tensorio.Data
	if file.Data != "" {
		if *dataPath == "" {
			*dataPath = beside(job.path, file.Data)
		}
		if data, err = c.readData(*dataPath, *options, *job.budget); err != nil {
			return err
		}
	}
	planned, err := experiment.ParseDataSweep(file.Text, data, *job.budget)
	if err != nil {
		return fmt.Errorf("%s: %w", nameOf(job.path), err)
	}
	if err := checkOutput(job.out, job.path, *dataPath); err != nil {
		return err
	}
	for _, note := range planned.Notes() {
		c.say("note", "%s", note)
	}
	return job.run(c, planned)
}

// beside finds a file that another names.
func beside(path, name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(filepath.Dir(path), name)
}

func (job sweepJob) defaultOut() string {
	name := strings.TrimSuffix(filepath.Base(job.path), filepath.Ext(job.path))
	if job.shard.count > 1 {
		name += fmt.Sprintf("-%d-of-%d", job.shard.index, job.shard.count)
	}
	return name + ".jsonl"
}

// command goes in the header: it makes these results, or resumes them.
func (job sweepJob) command() string {
	command := fmt.Sprintf("modewise sweep %s --out %s --workers %d", shellWord(job.path), shellWord(job.out), *job.workers)
	if job.shard.count > 1 {
		command += fmt.Sprintf(" --shard %d/%d", job.shard.index, job.shard.count)
	}
	if *job.budget != limits.DefaultBudget {
		command += fmt.Sprintf(" --memory %gGB", float64(*job.budget)/1e9)
	}
	return command + job.dataWords
}

func (job sweepJob) run(c console, planned *experiment.Sweep) error {
	ctx, stop := interruptible()
	defer stop()
	file, err := sweep.ParseHeader(planned.Header())
	if err != nil {
		return failure{err}
	}
	machine := fmt.Sprintf("%s/%s, %d cores, %s", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), runtime.Version())
	results, err := openJournal(c, job.out, file.HeaderLine(job.command(), machine))
	if err != nil {
		return err
	}
	// Left alone, the collector lets the matrices of finished trials pile up to twice the budget.
	const ownBytes = 256 << 20
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(*job.budget + ownBytes))

	trials := file.Shard(job.shard.index-1, job.shard.count, *job.rounds)
	pending := func(yield func(sweep.Trial) bool) {
		trials(func(trial sweep.Trial) bool { return results.Finished(trial) || yield(trial) })
	}
	bar, status := newProgress(trials, results.Finished), newStatusLine(c)
	status.addLine(fmt.Sprintf("%d of %d trials to run; the results go to %s", bar.total-bar.done, bar.total, nameOf(job.out)), bar.details())
	err = pool{
		workers: *job.workers, budget: float64(*job.budget), bytes: planned.MemoryBytes, run: planned.Run,
		finished: func(trial sweep.Trial, lines []byte, took time.Duration) error {
			bar.finish(trial, took)
			return results.record(lines)
		},
		tick: func() {
			if status.due() {
				status.show(bar.String(), bar.details())
			}
		},
	}.drain(ctx, pending)
	status.clear()
	status.addLine(bar.String(), bar.details())
	if closeErr := results.close(); closeErr != nil {
		return closeErr
	}
	if ctx.Err() != nil && bar.done < bar.total {
		return fmt.Errorf("%w; the finished trials are in %s, and the same command resumes", errInterrupted, job.out)
	}
	if err != nil && ctx.Err() == nil {
		return err
	}
	return printSummary(c, &results.Results, summaryTable)
}
