//go:build js && wasm && !lean

package main

// A sketch is begun, fed a piece at a time, and finished. Its counterpart is site/api/sketch.js.

import (
	"encoding/json"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/spec/sketching"
	"github.com/modewise/modewise/internal/study/figures"
	"github.com/modewise/modewise/internal/tucker/synthetic"
)

func init() {
	handle("sketch.begin", beginSketch)
	handle("sketch.write", withJob(writeToSketch))
	handle("sketch.film", withJob(addFrames))
	handle("sketch.finish", withJob(finishSketch))
	handle("figure.sketch", sketchFigure)
}

type sketchJob struct {
	*sketching.Job
	film *synthetic.Film
}

func withJob[Request, Reply any](function func(*sketchJob, Request) (Reply, error)) func(Request) (Reply, error) {
	return func(r Request) (reply Reply, err error) {
		job, isBegun := held.job.(*sketchJob)
		if !isBegun {
			return reply, fault.Errorf("closed", nil, "no sketch has been begun")
		}
		// Further pieces may be on their way, and must not be taken for what follows a fault.
		if reply, err = function(job, r); err != nil {
			held.job = nil
		}
		return reply, err
	}
}

// byteSize is a number of bytes, or a text such as "640kB".
type byteSize int64

func (s *byteSize) UnmarshalJSON(encoded []byte) error {
	text := string(encoded) + "B"
	_ = json.Unmarshal(encoded, &text) // a number leaves the text as it is
	bytes, err := limits.ParseBytes(text)
	if err != nil {
		return fault.Errorf("bad-option", fault.Details{"option": "size"}, "the size %s is neither a number of bytes nor a text such as \"640kB\"", encoded)
	}
	*s = byteSize(bytes)
	return nil
}

type sketchRequest struct {
	Size    byteSize `json:"size"`
	Rank    []int    `json:"rank"`
	Seed    int64    `json:"seed"`
	Shape   []int    `json:"shape"`
	Offset  int      `json:"offset"`
	Stacked int      `json:"stacked"`
	Keep    int      `json:"keepSlices"`
}

func beginSketch(r sketchRequest) (none, error) {
	makeRoom(large)
	job, err := sketching.Start(sketching.Options{
		Size: int64(r.Size), Rank: r.Rank, Seed: r.Seed, Shape: r.Shape, Offset: r.Offset, Stacked: r.Stacked, Keep: r.Keep, Budget: budget,
	})
	if err == nil {
		held = holding{job: &sketchJob{Job: job}}
	}
	return none{}, err
}

type writeRequest struct {
	Bytes passing `json:"bytes"`
	// Ends is set on a file's last piece.
	Ends bool `json:"ends"`
}

// writeToSketch replies with the share that is done.
func writeToSketch(job *sketchJob, r writeRequest) (float64, error) {
	_, err := job.Write(r.Bytes)
	if err == nil && r.Ends {
		err = job.EndFile()
	}
	return job.Done(), err
}

type framesRequest struct {
	First int     `json:"first"`
	End   int     `json:"end"`
	Noise float64 `json:"noise"`
}

// addFrames feeds the playground's generated film, which has the sketch's shape.
func addFrames(job *sketchJob, r framesRequest) (done float64, err error) {
	if job.film == nil {
		job.film = synthetic.NewFilm([3]int(job.Shape), r.Noise)
	}
	for i := r.First; i < r.End && err == nil; i++ {
		err = job.AddTensor(job.film.Frame(i))
	}
	return job.Done(), err
}

// jsSketch is the API's Sketch.
type jsSketch struct {
	sketching.Report
	Bundle   bool        `json:"bundle"`
	Sketch   bool        `json:"sketch"`
	HasTruth bool        `json:"hasTruth"`
	Bytes    blob        `json:"bytes"`
	Kept     []keptSlice `json:"kept"`
}

type keptSlice struct {
	sliceAt
	*jsTensor
}

func newSketch(file []byte, report sketching.Report) jsSketch {
	return jsSketch{Report: report, Bundle: true, Sketch: true, Bytes: file, Kept: []keptSlice{}}
}

func finishSketch(job *sketchJob, _ none) (jsSketch, error) {
	taken, err := job.Finish()
	if err != nil {
		return jsSketch{}, err
	}
	file, report, err := sketching.Store(taken, job.Notes)
	reply := newSketch(file, report)
	for _, kept := range job.Kept() {
		reply.Kept = append(reply.Kept, keptSlice{sliceAt{kept.Modes, kept.Index}, toJS(kept.Values)})
	}
	return reply, err
}

type sketchedFigure struct {
	figures.Sketched
	Sketch jsSketch `json:"sketch"`
}

func sketchFigure(r figures.SketchRequest) (sketchedFigure, error) {
	sketched, err := figures.SketchFilm(r)
	return sketchedFigure{sketched, newSketch(sketched.File, sketched.Report)}, err
}
