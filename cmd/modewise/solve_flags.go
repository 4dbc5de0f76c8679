package main

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/formats/picture"
	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/tensorio"
)

const solveUsage = `SPEC.json [flags]

Runs the spec, and prints the result as JSON, less its core and factors.
With - for SPEC.json, the spec comes from standard input.
An interrupt ends the run, and keeps the last iterate with status "cancelled".
It then replaces no file: it writes NAME.interrupted.npz beside NAME.npz.

  echo '{"method": "self-tuning"}' | modewise solve - --data plate.csv --filled filled.csv
`

// solveJob is what the command line asks of solve.
type solveJob struct {
	spec, start, bundle   string
	data, outputs, filled []string
	full, noTruth, quiet  bool
	// solver holds the keys that flags set over the spec's.
	solver  experiment.Spec
	reading *reading
	budget  *int64
}

func parseSolve(c console, args []string) (job *solveJob, err error) {
	f := newFlags("solve", solveUsage)
	job = &solveJob{reading: f.dataFlags(), budget: f.memory("that the run may take")}
	f.repeated(&job.data, "data", "a `FILE` with the tensor to recover, or a measurement bundle; several are stacked as slices")
	f.repeated(&job.outputs, "out", "write the result to `FILE`.npz or .mat, its trace to .csv, or its picture to .png or .gif; may be repeated")
	f.repeated(&job.filled, "filled", "write the data with its gaps filled to `FILE`.csv, .npy, .png or .gif; may be repeated")
	f.BoolVar(&job.full, "full", false, "put the expanded tensor in the result file too")
	f.StringVar(&job.bundle, "bundle", "", "write the operator and measurements to `FILE`.npz, as a bundle")
	f.BoolVar(&job.noTruth, "no-truth", false, "leave the answer out of the bundle")
	f.StringVar(&job.start, "start", "", "go on from the `RESULT` in a .npz or .mat file; or spectral or random, for the spec's start")
	f.StringVar(&job.solver.Method, "method", "", "the `NAME` of the method, in place of the spec's")
	f.StringVar(&job.solver.Weights, "weights", "", "a `FORMULA` in place of the spec's weights")
	f.StringVar((*string)(&job.solver.StepScale), "step-scale", "", "a number or a `FORMULA` in place of the spec's stepScale")
	maxRank := f.count("max-rank", 0, "cap the rank that self-tuning finds at `N`")
	noSmoothing := f.Bool("no-smoothing", false, "keep self-tuning from smoothing along any mode")
	f.BoolVar(&job.quiet, "quiet", false, "show no progress, notes, verdict or advice")
	if job.spec, err = f.parseOne(c, args, "a spec file, or - for standard input"); err != nil {
		return nil, err
	}
	if job.solver.MaxRank = *maxRank; *noSmoothing {
		job.solver.Smoothing = new(false)
	}
	if job.start == catalogue.RandomStart || job.start == catalogue.SpectralStart {
		job.solver.Start, job.start = job.start, ""
	}
	return job, job.check()
}

// withFlags lays the flags' solver keys over a spec.
func (job *solveJob) withFlags(spec experiment.Spec) experiment.Spec {
	set := job.solver
	spec.Method, spec.Start = cmp.Or(set.Method, spec.Method), cmp.Or(set.Start, spec.Start)
	spec.Weights, spec.StepScale = cmp.Or(set.Weights, spec.Weights), cmp.Or(set.StepScale, spec.StepScale)
	spec.MaxRank, spec.Smoothing = cmp.Or(set.MaxRank, spec.MaxRank), cmp.Or(set.Smoothing, spec.Smoothing)
	return spec
}

// warnOfUnusedFlags speaks up where a spec's key would be ignored in silence, since a flag was typed for this very run.
func (job *solveJob) warnOfUnusedFlags(c console, method string) {
	set := job.solver
	for _, one := range []struct {
		flag, key string
		given     bool
	}{
		{"--weights", "weights", set.Weights != ""},
		{"--step-scale", "stepScale", set.StepScale != ""},
		{"--start", "start", set.Start != ""},
		{"--max-rank", "maxRank", set.MaxRank != 0},
		{"--no-smoothing", "smoothing", set.Smoothing != nil},
	} {
		if one.given && !catalogue.Methods.Named(method).Uses(one.key) {
			c.say("warning", "%s does not apply to %s, and has no effect.", one.flag, method)
		}
	}
}

func warnOfGuessableTruth(c console, spec experiment.Spec) {
	const guessableBelow = 1e12
	switch {
	case spec.Truth.Kind == catalogue.PictureTruth:
		c.say("warning", "The picture is the same for every seed, so anyone can draw it. For homework, use a random truth.")
	case spec.Truth.Kind == catalogue.RandomTruth && *spec.Seed < guessableBelow:
		c.say("warning", "Whoever guesses the seed %d can draw the truth. For homework, give the spec a random seed of 15 digits.", *spec.Seed)
	}
}

func formatOf(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

func (job *solveJob) check() error {
	inputs := append([]string{job.spec, job.start}, job.data...)
	holdsTensor := func(path string) bool { return formatOf(path) == "npz" || formatOf(path) == "mat" }
	switch first := slices.Index(inputs, standardInput); {
	case first >= 0 && slices.Contains(inputs[first+1:], standardInput):
		return errors.New("standard input can bring the spec or a file, but not both")
	case job.data == nil && job.reading.isSet():
		return errors.New("flags such as --array and --missing say how to read --data, which is not given")
	case job.data == nil && job.filled != nil:
		return errors.New("--filled fills the gaps of --data, which is not given")
	case job.full && !slices.ContainsFunc(job.outputs, holdsTensor):
		return errors.New("--full needs --out with a .npz or .mat file")
	case job.noTruth && job.bundle == "":
		return errors.New("--no-truth needs --bundle")
	}
	flagOf := map[string]string{}
	for _, output := range []struct {
		flag, endings string
		paths         []string
	}{
		{"--out", ".npz, .mat or .csv, or for a picture in .png or .gif", job.outputs},
		{"--filled", ".csv or .npy, or for a picture in .png or .gif", job.filled},
		{"--bundle", ".npz", slices.DeleteFunc([]string{job.bundle}, func(path string) bool { return path == "" })},
	} {
		for _, path := range output.paths {
			if !slices.Contains(strings.Fields(strings.ReplaceAll(output.endings, ",", "")), "."+formatOf(path)) {
				return fmt.Errorf("%s %s: the name must end in %s", output.flag, nameOf(path), output.endings)
			}
			if other, taken := flagOf[destination(path)]; taken && other != output.flag {
				return fmt.Errorf("%s and %s both name %s; choose two names", other, output.flag, nameOf(path))
			}
			flagOf[destination(path)] = output.flag
			if err := checkOutput(path, inputs...); err != nil {
				return err
			}
		}
	}
	return nil
}

// checkFormats finds out before the run, and not after, whether the outputs suit the problem.
func (job *solveJob) checkFormats(shape []int, data *tensorio.Data) error {
	if job.filled != nil && data.Tensor == nil {
		return errors.New("--filled needs a tensor, and --data is a measurement bundle: use --out")
	}
	for _, path := range slices.Concat(job.outputs, job.filled) {
		if format := formatOf(path); format == "png" || format == "gif" {
			if err := picture.CheckShape(format, shape); err != nil {
				return fmt.Errorf("cannot write %s: %w", nameOf(path), err)
			}
		}
	}
	return nil
}
