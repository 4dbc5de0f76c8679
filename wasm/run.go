//go:build js && wasm

package main

import (
	"time"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/tensor"
)

type heldRun struct {
	*experiment.Run
	id   int
	sent int // the records that JavaScript has
}

// runRequest serves every call on a run; each reads the fields that it needs.
type runRequest struct {
	Run          int       `json:"run"`
	Count        int       `json:"count"`
	Milliseconds float64   `json:"milliseconds"`
	Iterate      bool      `json:"iterate"`
	Known        int       `json:"known"`
	Weights      []float64 `json:"weights"`
	StepScale    *float64  `json:"stepScale"`
	sliceAt
}

func init() {
	handle("run.start", startRun)
	handleRun("run.step", step)
	handleRun("run.result", runResult)
	handleRun("run.norms", func(run *heldRun, _ runRequest) ([]float64, error) { return run.Norms() })
	handleRun("run.slice", func(run *heldRun, r runRequest) (*jsTensor, error) {
		slice, err := run.Slice(r.Modes, r.Index)
		return toJS(slice), err
	})
	handleRun("run.close", func(run *heldRun, _ runRequest) (none, error) {
		run.Close()
		delete(held.runs, run.id)
		return none{}, nil
	})
}

func handleRun[Reply any](name string, function func(*heldRun, runRequest) (Reply, error)) {
	handle(name, func(r runRequest) (any, error) {
		run, ok := held.runs[r.Run]
		if !ok {
			return nil, fault.Errorf("closed", nil, "the run is closed")
		}
		return function(run, r)
	})
}

// jsTucker is the core and factors of the API's Result.
type jsTucker struct {
	Core    *jsTensor   `json:"core"`
	Factors []*jsTensor `json:"factors"`
}

func tuckerToJS(t *tensor.Tucker) *jsTucker {
	converted := &jsTucker{Core: toJS(t.Core)}
	for _, factor := range t.Factors {
		converted.Factors = append(converted.Factors, toJS(factor))
	}
	return converted
}

// tucker returns nil for nil, and leaves a part nil that is missing, for the problem to refuse.
func (t *jsTucker) tucker() *tensor.Tucker {
	if t == nil {
		return nil
	}
	dense := func(part *jsTensor) *tensor.Dense {
		if part == nil {
			return nil
		}
		return part.dense()
	}
	converted := &tensor.Tucker{Core: dense(t.Core)}
	for _, factor := range t.Factors {
		converted.Factors = append(converted.Factors, dense(factor))
	}
	return converted
}

// iterate is what JavaScript needs of a run to make its result, should it be cancelled.
type iterate struct {
	*jsTucker
	Unfillable *experiment.Unfillable `json:"unfillable,omitempty"`
	Estimate   *experiment.Estimate   `json:"estimate,omitempty"`
	Smoothed   []int                  `json:"smoothed,omitzero"`
}

// progress is the API's Progress, with the iterate where it is asked for.
type progress struct {
	Run     int                 `json:"run"`
	Steps   []experiment.Record `json:"steps"`
	Current experiment.Record   `json:"current"`
	Status  *abwrgd.Status      `json:"status"`
	Verdict experiment.Verdict  `json:"verdict"`
	Goal    *float64            `json:"goal"`
	Iterate *iterate            `json:"iterate,omitempty"`
}

func (run *heldRun) progress(withIterate bool) progress {
	trace := run.Trace()
	reply := progress{Run: run.id, Steps: append([]experiment.Record{}, trace[run.sent:]...), Current: run.Current(), Verdict: run.Verdict(), Goal: run.Goal()}
	run.sent = len(trace)
	if status := run.Status(); status != "" {
		reply.Status = &status
	}
	if withIterate {
		reply.Iterate = &iterate{tuckerToJS(run.Iterate()), run.Unfillable(), run.Estimate(), run.Smoothed()}
	}
	return reply
}

type startRequest struct {
	Spec    experiment.Spec `json:"spec"`
	Start   *jsTucker       `json:"start"`
	Iterate bool            `json:"iterate"`
}

func startRun(r startRequest) (progress, error) {
	if held.problem == nil {
		return progress{}, errNoProblem
	}
	makeRoom(held.plan.MemoryBytes)
	started, err := held.problem.StartFrom(r.Spec, r.Start.tucker())
	if err != nil {
		return progress{}, err
	}
	held.started++
	run := &heldRun{Run: started, id: held.started}
	held.runs[run.id] = run
	return run.progress(r.Iterate), nil
}

// step takes at least one of the steps, however little time it is given.
func step(run *heldRun, r runRequest) (progress, error) {
	began := time.Now()
	for range r.Count {
		running, err := run.StepWith(r.Weights, r.StepScale)
		if err != nil {
			return progress{}, err
		}
		if !running || time.Since(began).Seconds()*1000 >= r.Milliseconds {
			break
		}
	}
	return run.progress(r.Iterate), nil
}

type jsResult struct {
	*experiment.Result
	*jsTucker
}

// runResult leaves out the start of the trace, which the caller knows.
func runResult(run *heldRun, r runRequest) (jsResult, error) {
	result := run.Result()
	result.Trace = append([]experiment.Record{}, result.Trace[r.Known:]...)
	return jsResult{result, tuckerToJS(result.Tucker)}, nil
}
