//go:build js && wasm

package main

import (
	"errors"
	"time"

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
	Run          int     `json:"run"`
	Count        int     `json:"count"`
	Milliseconds float64 `json:"milliseconds"`
	Iterate      bool    `json:"iterate"`
	Known        int     `json:"known"`
	sliceAt
}

func init() {
	handle("run.start", startRun)
	handleRun("run.step", step)
	handleRun("run.result", runResult)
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
			return nil, errors.New("the run is closed")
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

// progress is the API's Progress, with the iterate where it is asked for.
type progress struct {
	Run     int                 `json:"run"`
	Steps   []experiment.Record `json:"steps"`
	Current experiment.Record   `json:"current"`
	Status  *abwrgd.Status      `json:"status"`
	Iterate *jsTucker           `json:"iterate,omitempty"`
}

func (run *heldRun) progress(withIterate bool) progress {
	trace := run.Trace()
	reply := progress{Run: run.id, Steps: append([]experiment.Record{}, trace[run.sent:]...), Current: run.Current()}
	run.sent = len(trace)
	if status := run.Status(); status != "" {
		reply.Status = &status
	}
	if withIterate {
		reply.Iterate = tuckerToJS(run.Iterate())
	}
	return reply
}

type startRequest struct {
	Spec    experiment.Spec `json:"spec"`
	Iterate bool            `json:"iterate"`
}

func startRun(r startRequest) (progress, error) {
	if held.problem == nil {
		return progress{}, errNoProblem
	}
	makeRoom(held.plan.MemoryBytes)
	started, err := held.problem.Start(r.Spec)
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
		if !run.Step() || time.Since(began).Seconds()*1000 >= r.Milliseconds {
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
