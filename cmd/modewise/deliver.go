package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"io"
	"strings"

	"github.com/modewise/modewise/internal/assess/diagnosis"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/tensorio"
)

// deliver tries every output, so that one that fails does not lose the run.
func (job *solveJob) deliver(c console, result *experiment.Result, data *tensorio.Data) error {
	var errs []error
	write := func(path string, content func(io.Writer) error) {
		if result.Status == abwrgd.Cancelled && exists(path) {
			other := unusedName(path, "interrupted")
			c.say("note", "%s stays as it is, since the run did not finish. The last iterate goes to %s.", nameOf(path), nameOf(other))
			path = other
		}
		errs = append(errs, writeWhole(path, content))
	}
	for _, path := range job.outputs {
		write(path, func(w io.Writer) error { return result.Write(w, formatOf(path), job.full) })
	}
	for _, path := range job.filled {
		write(path, func(w io.Writer) error { return result.WriteFilled(w, formatOf(path), data) })
	}
	errs = append(errs, c.printResult(result))
	c.sumUp(result)
	// Gaps that are left empty need no warning, but further advice is about the fit of the rest.
	onlyUnfillable := result.Verdict.Code == diagnosis.Unfillable && len(result.Advice) == 1
	if job.filled != nil && !result.Verdict.Success && !onlyUnfillable {
		c.say("warning", "The run is no success, so do not rely on the values that were filled in.")
	}
	return errors.Join(errs...)
}

// sumUp says in words what the run came to.
func (c console) sumUp(result *experiment.Result) {
	c.note(result.NoteDetails)
	c.say("verdict", "%s %s", result.Spec.Method, result.Verdict.Message)
	if e := result.Estimate; e != nil {
		c.say("estimate", "on %d held-out values, the relative error is %.3g and the RMSE %.3g; the mean's relative error is %.3g",
			e.HeldOut, e.Error, e.RMSE, e.Baseline)
	}
	names := array.Names{Modes: result.Modes, Labels: result.Labels}
	for _, miss := range result.Misses {
		place := make([]string, len(miss.Index))
		for k, i := range miss.Index {
			place[k] = names.Label(k, i)
		}
		c.say("miss", "(%s) is %.6g, and the fit gives %.6g", strings.Join(place, ", "), miss.Value, miss.Fitted)
	}
	for _, advice := range result.Advice {
		c.say("advice", "%s", advice.Message)
		if advice.Fix != nil {
			// A spec is made of numbers and text, so it always has a JSON form.
			spec, _ := json.Marshal(advice.Fix.Spec)
			c.say("fix", "%s: %s", advice.Fix.Label, spec)
		}
	}
}

// printResult writes the trace an entry at a time, since its text can be many times the size of the run.
func (c console) printResult(result *experiment.Result) error {
	head, err := json.Marshal(struct {
		*experiment.Result
		Trace []experiment.Record `json:"trace,omitempty"`
	}{Result: result})
	if err != nil {
		return failure{err}
	}
	// The buffer keeps a fault for Flush.
	out := bufio.NewWriter(c.out)
	_, _ = out.Write(printableJSON(head[:len(head)-1]))
	_, _ = out.WriteString(`,"trace":[`)
	for i, record := range result.Trace {
		text, err := json.Marshal(record)
		if err != nil {
			return failure{err}
		}
		if i > 0 {
			_ = out.WriteByte(',')
		}
		_, _ = out.Write(text)
	}
	_, _ = out.WriteString("]}\n")
	if err := out.Flush(); err != nil {
		return failure{err}
	}
	return nil
}

func (c console) printJSON(value any) error {
	text, err := json.Marshal(value)
	if err != nil {
		return failure{err}
	}
	return c.print(append(printableJSON(text), '\n'))
}
